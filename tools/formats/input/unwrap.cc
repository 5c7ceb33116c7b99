#include "tools/formats/input/unwrap.h"

#include <archive.h>
#include <archive_entry.h>
#include <fnmatch.h>

#include <algorithm>
#include <new>
#include <optional>

#include <fmt/core.h>

#include "tools/formats/input/gzip.h"

namespace tilegraph::tools {
namespace {

using namespace std::string_view_literals;

struct Wrapping {
  std::string_view name;
  size_t magic_offset;
  std::string_view magic;
  int (*enable)(archive*);  // Null for gzip.
  bool has_members = false;
};

constexpr size_t kTarMagicOffset = 257;
constexpr Wrapping kWrappings[] = {
    {"gzip", 0, "\x1f\x8b", nullptr},
    {"xz", 0, "\xfd\x37zXZ\0"sv, archive_read_support_filter_xz},
    {"zstd", 0, "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd},
    {"zstd", 0, "\x50\x2a\x4d\x18", archive_read_support_filter_zstd},  // As pzstd starts.
    {"zip", 0, "PK\x03\x04", archive_read_support_format_zip_streamable, true},
    {"bzip2", 4, "1AY&SY", archive_read_support_filter_bzip2},
    {"bzip2", 4, "\x17\x72\x45\x38\x50\x90", archive_read_support_filter_bzip2},  // Empty.
    {"tar", kTarMagicOffset, "ustar\0"sv, archive_read_support_format_tar, true},
    {"tar", kTarMagicOffset, "ustar  \0"sv, archive_read_support_format_tar, true},
};

const Wrapping* FindWrapping(Input* input) {
  const std::string_view head = input->Peek(2 * kTarMagicOffset);
  for (const Wrapping& wrapping : kWrappings) {
    const std::string_view rest = head.substr(std::min(head.size(), wrapping.magic_offset));
    if (rest.starts_with(wrapping.magic)) return &wrapping;
  }
  return nullptr;
}

// libarchive, reading one wrapping from an Input. A compressed stream is its only member.
class Unwrapper {
 public:
  Unwrapper(Input* wrapped, const Wrapping& wrapping) : wrapped_(wrapped), wrapping_(wrapping) {
    if (!archive_) throw std::bad_alloc();
  }

  Status Open() {
    // A warning means that libarchive would run another program.
    if (wrapping_.enable(archive_.get()) != ARCHIVE_OK) {
      return wrapped_->Error(fmt::format("this libarchive cannot read {}", wrapping_.name));
    }
    if (!wrapping_.has_members) {
      archive_read_support_format_raw(archive_.get());
      archive_read_support_format_empty(archive_.get());
    }
    const int result = archive_read_open(archive_.get(), wrapped_, nullptr, Supply, nullptr);
    if (result != ARCHIVE_OK) return Failure();
    const bool unfiltered = archive_filter_count(archive_.get()) < 2;
    return unfiltered && !wrapping_.has_members ? Failure() : Status::OK();
  }

  // Null at the end.
  Status NextMember(archive_entry** member) {
    const int result = archive_read_next_header(archive_.get(), member);
    if (result == ARCHIVE_EOF) *member = nullptr;
    return result >= ARCHIVE_WARN && result != ARCHIVE_RETRY ? wrapped_->status() : Failure();
  }

  Status Read(std::span<char> room, size_t* size) {
    const la_ssize_t got = archive_read_data(archive_.get(), room.data(), room.size());
    if (got < 0) return Failure();
    *size = static_cast<size_t>(got);
    return got == 0 ? wrapped_->status() : Status::OK();
  }

 private:
  static la_ssize_t Supply(archive* /*reader*/, void* context, const void** data) {
    auto* input = static_cast<Input*>(context);
    const std::string_view bytes = input->Peek(1);
    input->Skip(bytes.size());
    *data = bytes.data();
    return static_cast<la_ssize_t>(bytes.size());
  }

  Status Failure() const {
    RETURN_IF_FAILED(wrapped_->status());
    const char* cause = archive_error_string(archive_.get());
    return wrapped_->Error(fmt::format("the {} data is damaged or truncated{}", wrapping_.name,
                                       cause != nullptr ? ": " + OneLine(cause) : ""));
  }

  Input* wrapped_;
  const Wrapping& wrapping_;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

class MemberInput final : public Input {
 public:
  MemberInput(std::string name, Unwrapper* from) : Input(std::move(name)), from_(from) {}

 private:
  Status Read(std::span<char> room, size_t* size) override { return from_->Read(room, size); }

  Unwrapper* from_;
};

// What comes with a graph in published archives, or is added by the tool that packed them.
bool IsCompanionFile(const std::string& base_name) {
  for (const char* pattern : {".*", "readme*", "licen[sc]e*", "copying*", "meta.*", "ent.*",
                              "rel.*", "*.md", "*.htm*", "*.pdf", "*.bib", "*.png", "*.jpg"}) {
    if (fnmatch(pattern, base_name.c_str(), FNM_CASEFOLD) == 0) return true;
  }
  return false;
}

Status ReadMembers(Input* input, Unwrapper* unwrapper, const std::string& pattern,
                   const std::function<Status(Input*)>& read) {
  std::optional<std::string> found;
  for (archive_entry* member = nullptr;;) {
    RETURN_IF_FAILED(unwrapper->NextMember(&member));
    if (member == nullptr) break;
    const char* stored_path = archive_entry_pathname(member);
    const std::string path = stored_path != nullptr ? stored_path : "unnamed";
    const std::string base_name = path.substr(path.rfind('/') + 1);
    if (path == "[Content_Types].xml" || path == "mimetype" || path.starts_with("xl/") ||
        path.starts_with("docProps/")) {
      return input->Error("this is an office document; save its edges as CSV");
    }
    const bool wanted = pattern.empty() ? !IsCompanionFile(base_name)
                                        : fnmatch(pattern.c_str(), path.c_str(), FNM_PERIOD) == 0 ||
                                              pattern == base_name;
    if (!wanted || archive_entry_filetype(member) != AE_IFREG) continue;
    if (found && pattern.empty()) {
      return input->Error(
          fmt::format("it holds both {} and {}; --member picks one, and --member '*' all",
                      Excerpt(*found), Excerpt(path)));
    }
    found = path;
    MemberInput content(fmt::format("{}:{}", input->name(), Excerpt(path)), unwrapper);
    RETURN_IF_FAILED(read(&content));
  }
  if (found) return Status::OK();
  return input->Error(pattern.empty() ? "it holds no graph file; --member picks any file in it"
                                      : "nothing in it matches --member " + Excerpt(pattern));
}

Status UnwrapLayers(Input* input, const std::string& pattern,
                    const std::function<Status(Input*)>& read, int layers_left) {
  const Wrapping* wrapping = FindWrapping(input);
  if (wrapping == nullptr) return read(input);
  if (layers_left == 0) return input->Error("it is compressed too many times over");
  const auto read_inner = [&](Input* inner) {
    RETURN_IF_FAILED(UnwrapLayers(inner, pattern, read, layers_left - 1));
    // A checksum is compared only at the very end, which the reader of a tar file does not reach.
    while (!inner->Peek(1).empty()) inner->Skip(inner->Peek(1).size());
    return inner->status();
  };
  if (wrapping->enable == nullptr) return read_inner(NewGzipInput(input).get());

  Unwrapper unwrapper(input, *wrapping);
  RETURN_IF_FAILED(unwrapper.Open());
  if (wrapping->has_members) return ReadMembers(input, &unwrapper, pattern, read_inner);
  archive_entry* stream = nullptr;
  RETURN_IF_FAILED(unwrapper.NextMember(&stream));
  if (stream == nullptr) return Status::OK();
  MemberInput content(input->name(), &unwrapper);
  return read_inner(&content);
}

}  // namespace

Status Unwrap(Input* input, const std::string& member_pattern,
              const std::function<Status(Input*)>& read) {
  constexpr int kMaxLayers = 4;
  return UnwrapLayers(input, member_pattern, read, kMaxLayers);
}

}  // namespace tilegraph::tools
