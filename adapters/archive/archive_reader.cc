#include <utility>

#include <fmt/core.h>

#include "codec/archive/archive_decoder.h"
#include "plugin/status.h"
#include "tilegraph/archive.h"

namespace tilegraph {
namespace {

static_assert(kArchiveMagicBytes == codec::kArchiveMagic.size());

class SourceArchiveReader final : public ArchiveReader {
 public:
  SourceArchiveReader(ByteSource source, const UnpackLimits& limits)
      : decoder_(
            [this, source = std::move(source)](char* buffer, size_t capacity) {
              size_t size = 0;
              status_ = source({buffer, capacity}, &size);
              return status_.ok() ? size : 0;
            },
            limits) {}

  rocksdb::Status Begin() { return Keep(decoder_.Start()); }

  const ArchiveHeader& header() const override { return decoder_.header(); }
  std::span<const std::string> names() const override { return decoder_.names(); }

  rocksdb::Status Next(std::span<const Edge>* edges) override {
    *edges = {};
    return status_.ok() ? Keep(decoder_.Next(edges)) : status_;
  }

 private:
  // To the decoder, the source's error looks like the end of the data.
  rocksdb::Status Keep(const codec::Result& result) {
    if (status_.ok() && !result.ok()) {
      status_ = ToStatus(result, fmt::format("archive at byte {}", decoder_.frame_offset()));
    }
    return status_;
  }

  rocksdb::Status status_;
  codec::ArchiveDecoder decoder_;
};

}  // namespace

bool StartsLikeArchive(std::string_view bytes) {
  // No text starts like the first half, so damage to the rest can be reported as such.
  return bytes.starts_with(codec::kArchiveMagic.substr(0, kArchiveMagicBytes / 2));
}

rocksdb::Status ArchiveReader::Open(ByteSource source, const UnpackLimits& limits,
                                    std::unique_ptr<ArchiveReader>* reader) {
  auto opened = std::make_unique<SourceArchiveReader>(std::move(source), limits);
  TILEGRAPH_RETURN_IF_ERROR(opened->Begin());
  *reader = std::move(opened);
  return rocksdb::Status::OK();
}

rocksdb::Status ArchiveReader::Open(std::string_view bytes, const UnpackLimits& limits,
                                    std::unique_ptr<ArchiveReader>* reader) {
  const auto source = [bytes](std::span<char> buffer, size_t* size) mutable {
    *size = bytes.copy(buffer.data(), buffer.size());
    bytes.remove_prefix(*size);
    return rocksdb::Status::OK();
  };
  return Open(source, limits, reader);
}

}  // namespace tilegraph
