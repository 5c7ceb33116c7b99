#include "tools/formats/input/input.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "tools/cli/interrupt.h"

namespace tilegraph::tools {
namespace {

class FileInput final : public Input {
 public:
  FileInput(std::string name, int descriptor, ReadObserver observer)
      : Input(std::move(name)), descriptor_(descriptor), observer_(std::move(observer)) {}
  ~FileInput() override { close(descriptor_); }

 private:
  Status Read(std::span<char> room, size_t* size) override {
    // Waiting in short spells lets the observer cancel.
    constexpr int kSpellMilliseconds = 100;
    for (pollfd wanted = {descriptor_, POLLIN, 0};;) {
      if (poll(&wanted, 1, kSpellMilliseconds) > 0) {
        const ssize_t got = read(descriptor_, room.data(), room.size());
        if (got >= 0) return observer_(*size = static_cast<size_t>(got));
        if (errno != EINTR && errno != EAGAIN) return SystemError("cannot read " + name());
      }
      RETURN_IF_FAILED(observer_(0));
    }
  }

  int descriptor_;
  ReadObserver observer_;
};

class MemoryInput final : public Input {
 public:
  explicit MemoryInput(std::string_view bytes) : Input("input"), rest_(bytes) {}

 private:
  Status Read(std::span<char> room, size_t* size) override {
    *size = rest_.copy(room.data(), room.size());
    rest_.remove_prefix(*size);
    return Status::OK();
  }

  std::string_view rest_;
};

}  // namespace

Status Input::Error(std::string_view problem) const {
  return Status::InvalidArgument(name_, problem);
}

void Input::Fill(size_t bytes) {
  constexpr size_t kLeastRoom = size_t{32} << 10;
  while (end_ - begin_ < bytes && !ended_) {
    if (capacity_ - end_ < kLeastRoom) {
      const size_t unread = end_ - begin_;
      const char* first = buffer_.get() + begin_;
      if (unread < capacity_ / 2) {
        std::copy_n(first, unread, buffer_.get());
      } else {
        capacity_ = std::max(2 * capacity_, 2 * kLeastRoom);
        auto larger = std::make_unique_for_overwrite<char[]>(capacity_);
        std::copy_n(first, unread, larger.get());
        buffer_ = std::move(larger);
      }
      begin_ = 0;
      end_ = unread;
    }
    size_t size = 0;
    status_ = Read({buffer_.get() + end_, capacity_ - end_}, &size);
    // A small compressed file can expand for minutes without a call of its observer.
    if (status_.ok()) status_ = CheckInterrupt();
    end_ += size;
    ended_ = size == 0 || !status_.ok();
  }
}

Status OpenFileInput(const std::string& path, ReadObserver observer,
                     std::unique_ptr<Input>* input) {
  const std::string name = path == "-" ? "standard input" : path;
  // A named pipe would otherwise block until it has a writer.
  const int descriptor = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) return SystemError("cannot read " + name);
  *input = std::make_unique<FileInput>(name, descriptor, std::move(observer));
  return Status::OK();
}

std::unique_ptr<Input> NewMemoryInput(std::string_view bytes) {
  return std::make_unique<MemoryInput>(bytes);
}

}  // namespace tilegraph::tools
