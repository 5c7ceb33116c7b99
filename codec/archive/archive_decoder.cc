#include "codec/archive/archive_decoder.h"

#include <cassert>

#include <fmt/core.h>

#include "codec/archive/manifest.h"
#include "codec/archive/name_block.h"

namespace tilegraph::codec {

Result ArchiveDecoder::Start() {
  TILEGRAPH_RETURN_IF_ERROR(frames_.Next(&type_, &payload_));
  if (type_ != FrameType::kHeader) return Result::Corrupt("the first frame is not the header");
  TILEGRAPH_RETURN_IF_ERROR(DecodeArchiveHeader(payload_, &header_));
  while (true) {
    TILEGRAPH_RETURN_IF_ERROR(frames_.Next(&type_, &payload_));
    if (type_ != FrameType::kNames || header_.ids != IdKind::kName) break;
    TILEGRAPH_RETURN_IF_ERROR(ReadNameBlock());
  }
  frame_waits_ = true;
  return HasRepeatedName(names_) ? Result::Corrupt("two vertices have the same name") : Result();
}

Result ArchiveDecoder::Next(std::span<const Edge>* edges) {
  *edges = {};
  if (ended_) return {};
  if (!std::exchange(frame_waits_, false)) {
    TILEGRAPH_RETURN_IF_ERROR(frames_.Next(&type_, &payload_));
  }
  switch (type_) {
    case FrameType::kPart:
      TILEGRAPH_RETURN_IF_ERROR(ReadPart());
      *edges = part_;
      return {};
    case FrameType::kEnd:
      return ReadEnd();
    case FrameType::kHeader:
    case FrameType::kNames:
      return Result::Corrupt("the frame is out of place");
  }
  return Result::Unsupported(
      fmt::format("frame type {} needs a newer tilegraph", static_cast<unsigned>(type_)));
}

Result ArchiveDecoder::ReadNameBlock() {
  NameBlockShape shape;
  TILEGRAPH_RETURN_IF_ERROR(GetNameBlockShape(&payload_, &shape));
  names_memory_ += shape.memory();
  if (const uint64_t needed = names_memory_ + kFixedPartBytes; needed > limits_.memory_bytes) {
    return NeedsMemory(fmt::format("unpacking the first {} names", names_.size() + shape.names),
                       needed, limits_.memory_bytes);
  }
  return DecodeNameBlock(shape, payload_, &names_);
}

Result ArchiveDecoder::ReadPart() {
  assert(edges_ <= limits_.edges);
  PartHeader part;
  TILEGRAPH_RETURN_IF_ERROR(
      GetPartHeader(header_.kind != GraphKind::kUndirected, &payload_, &part));
  if (part.shape.edges > limits_.edges - edges_) {
    return Result::InvalidArgument(fmt::format("there are at least {} edges, but the limit is {}",
                                               edges_ + part.shape.edges, limits_.edges));
  }
  if (const uint64_t needed = names_memory_ + PartMemory(part.method, part.shape);
      needed > limits_.memory_bytes) {
    return NeedsMemory(fmt::format("unpacking a part of {} edges", part.shape.edges), needed,
                       limits_.memory_bytes);
  }
  if (header_.ids == IdKind::kName && part.shape.last_vertex >= names_.size()) {
    return Result::Corrupt("the part has a vertex without a name");
  }
  const Edge last_before = part_.empty() ? Edge{} : part_.back();
  TILEGRAPH_RETURN_IF_ERROR(DecodePart(part, payload_, &part_));
  assert(!part_.empty());
  if (edges_ > 0 && part_.front() <= last_before) {
    return Result::Corrupt("the part's edges do not come after those before");
  }
  edges_ += part_.size();
  return {};
}

Result ArchiveDecoder::ReadEnd() {
  if (payload_ != EncodeArchiveEnd(edges_, names_.size())) {
    return Result::Corrupt("the totals at the end are not those of the frames");
  }
  if (!frames_.AtEnd()) return Result::Corrupt("there is more data behind this last frame");
  ended_ = true;
  return {};
}

}  // namespace tilegraph::codec
