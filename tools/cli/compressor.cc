#include "tools/cli/compressor.h"

#include <archive.h>
#include <archive_entry.h>

#include <new>

namespace tilegraph::tools {
namespace {

la_ssize_t AppendCompressed(archive* /*writer*/, void* ready, const void* data, size_t size) {
  try {
    static_cast<std::string*>(ready)->append(static_cast<const char*>(data), size);
    return static_cast<la_ssize_t>(size);
  } catch (const std::bad_alloc&) {
    return -1;
  }
}

}  // namespace

Status Compressor::Start(std::string_view extension) {
  archive_.reset(archive_write_new(), archive_write_free);
  const std::shared_ptr<archive_entry> entry(archive_entry_new(), archive_entry_free);
  if (!archive_ || !entry) throw std::bad_alloc();
  archive* const writer = archive_.get();
  const auto add_filter = extension == "gz"    ? archive_write_add_filter_gzip
                          : extension == "bz2" ? archive_write_add_filter_bzip2
                          : extension == "xz"  ? archive_write_add_filter_xz
                                               : archive_write_add_filter_zstd;
  // A warning means that libarchive would run another program.
  if (add_filter(writer) != ARCHIVE_OK) return Failure();
  // Without a time in it, one graph always gives the same bytes.
  if (extension == "gz") archive_write_set_filter_option(writer, "gzip", "timestamp", nullptr);
  archive_entry_set_filetype(entry.get(), AE_IFREG);
  const bool started =
      archive_write_set_format_raw(writer) == ARCHIVE_OK &&
      archive_write_set_bytes_in_last_block(writer, 1) == ARCHIVE_OK &&
      archive_write_open(writer, &ready_, nullptr, AppendCompressed, nullptr) == ARCHIVE_OK &&
      archive_write_header(writer, entry.get()) == ARCHIVE_OK;
  return started ? Status::OK() : Failure();
}

Status Compressor::Compress(std::string* bytes, bool is_last) {
  if (!bytes->empty() && archive_write_data(archive_.get(), bytes->data(), bytes->size()) < 0) {
    return Failure();
  }
  if (is_last && archive_write_close(archive_.get()) != ARCHIVE_OK) return Failure();
  bytes->swap(ready_);
  ready_.clear();
  return Status::OK();
}

Status Compressor::Failure() const {
  const char* const cause = archive_error_string(archive_.get());
  return Status::IOError("cannot compress", cause != nullptr ? OneLine(cause) : "");
}

}  // namespace tilegraph::tools
