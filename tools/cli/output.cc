#include "tools/cli/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <filesystem>

namespace tilegraph::tools {
namespace {

constexpr size_t kOutputBufferBytes = size_t{256} << 10;

std::string TemporaryPathFor(const std::string& path) {
  return fmt::format("{}.{}.tmp", path, getpid());
}

std::string DescriptorPath(int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); }

}  // namespace

Output::~Output() {
  if (owns_descriptor_) close(descriptor_);
  if (!temporary_path_.empty()) unlink(temporary_path_.c_str());
}

Status Output::Open(const std::string& path) {
  if (path == "-" || path == "/dev/stdout") return Status::OK();
  name_ = path;
  struct stat old = {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    owns_descriptor_ = descriptor_ >= 0;
    return status_ = owns_descriptor_ ? Status::OK() : WriteError();
  }
  // A rename would replace even a file that is protected against writing.
  if (exists && access(path.c_str(), W_OK) != 0) return status_ = WriteError();
  status_ = OpenAside(path);
  if (status_.ok() && exists) fchmod(descriptor_, old.st_mode & 0777);
  return status_;
}

Status Output::OpenAside(const std::string& path) {
  // Replaces what a symbolic link points to, and not the link.
  std::error_code error;
  const std::filesystem::path target =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
  if (error) return Status::IOError("cannot write " + name_, error.message());
  final_path_ = target;

  // A file without a name leaves nothing behind, however the program ends.
  const bool can_link = access(DescriptorPath(STDERR_FILENO).c_str(), F_OK) == 0;
  descriptor_ =
      can_link ? open(target.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
  if (descriptor_ < 0) {
    const std::string temporary = TemporaryPathFor(final_path_);
    descriptor_ = open(temporary.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor_ < 0) return WriteError();
    temporary_path_ = temporary;
  }
  owns_descriptor_ = true;
  return Status::OK();
}

Status Output::Compress(std::string_view extension) {
  compressor_ = std::make_unique<Compressor>();
  return status_ = compressor_->Start(extension);
}

void Output::Write(std::string_view bytes) {
  while (!bytes.empty() && status_.ok()) {
    const std::string_view piece = bytes.substr(0, kOutputBufferBytes);
    buffer_ += piece;
    bytes.remove_prefix(piece.size());
    if (buffer_.size() >= kOutputBufferBytes) status_ = Flush();
  }
}

void Output::WriteEdges(std::span<const Edge> edges, char delimiter) {
  constexpr size_t kMaxDigits = 20;
  constexpr size_t kEdgesAtOnce = 256;
  char text[kEdgesAtOnce * 2 * (kMaxDigits + 1)];
  for (size_t first = 0; first < edges.size(); first += kEdgesAtOnce) {
    char* end = text;
    for (const Edge& edge : edges.subspan(first, std::min(kEdgesAtOnce, edges.size() - first))) {
      end = std::to_chars(end, end + kMaxDigits, edge.source).ptr;
      *end++ = delimiter;
      end = std::to_chars(end, end + kMaxDigits, edge.target).ptr;
      *end++ = '\n';
    }
    Write({text, end});
  }
}

bool Output::is_terminal() const { return isatty(descriptor_) == 1; }

Status Output::Flush() { return WriteBuffer(false); }

Status Output::WriteBuffer(bool is_last) {
  if (compressor_ && status_.ok()) status_ = compressor_->Compress(&buffer_, is_last);
  std::string_view rest = buffer_;
  while (!rest.empty() && status_.ok()) {
    const ssize_t written = write(descriptor_, rest.data(), rest.size());
    if (written >= 0) {
      rest.remove_prefix(static_cast<size_t>(written));
    } else if (errno != EINTR) {
      status_ = WriteError();
    }
  }
  buffer_.clear();
  return status_;
}

Status Output::Commit() {
  if (WriteBuffer(true).ok() && !final_path_.empty()) status_ = MoveIntoPlace();
  return status_;
}

Status Output::MoveIntoPlace() {
  if (fsync(descriptor_) != 0) return WriteError();
  if (temporary_path_.empty()) {
    const std::string temporary = TemporaryPathFor(final_path_);
    if (linkat(AT_FDCWD, DescriptorPath(descriptor_).c_str(), AT_FDCWD, temporary.c_str(),
               AT_SYMLINK_FOLLOW) != 0) {
      return WriteError();
    }
    temporary_path_ = temporary;
  }
  if (rename(temporary_path_.c_str(), final_path_.c_str()) != 0) return WriteError();
  temporary_path_.clear();
  final_path_.clear();
  return Status::OK();
}

Status Output::WriteError() const { return SystemError("cannot write " + name_); }

}  // namespace tilegraph::tools
