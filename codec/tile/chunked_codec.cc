// A body of n arcs has k = ceil(n / chunk_arcs) chunks. The first n mod k of them hold one arc more
// than the others.
//
//   payload := entry* chunk*      an entry for each chunk but the first
//   entry   := fixed64  source, and
//              fixed64  target of the chunk's first arc
//              fixed32  its offset from the first chunk

#include "codec/tile/chunked_codec.h"

#include <algorithm>

#include "codec/bytes.h"

namespace tilegraph::codec {
namespace {

constexpr size_t kChunkEntryBytes = sizeof(Edge) + sizeof(uint32_t);

class ChunkSizes {
 public:
  ChunkSizes(uint64_t arcs, uint64_t chunk_arcs)
      : arcs_(arcs), count_((arcs - 1) / chunk_arcs + 1) {}

  uint64_t count() const { return count_; }
  uint64_t ArcsBefore(uint64_t chunk) const {
    return chunk * (arcs_ / count_) + std::min(chunk, arcs_ % count_);
  }
  uint64_t ArcsIn(uint64_t chunk) const { return ArcsBefore(chunk + 1) - ArcsBefore(chunk); }

 private:
  uint64_t arcs_;
  uint64_t count_;
};

class ChunkIndex : public ChunkSizes {
 public:
  ChunkIndex(const Payload& payload, uint64_t chunk_arcs)
      : ChunkSizes(payload.arcs, chunk_arcs), chunks_(payload.bytes) {}

  Result Parse() {
    return GetBytes(&chunks_, (count() - 1) * kChunkEntryBytes, &entries_)
               ? Result()
               : Result::Corrupt("truncated chunk index");
  }

  // Not for the first chunk.
  Edge FirstArc(uint64_t chunk) const { return LoadFixed<Edge>(Entry(chunk)); }

  // The one that would hold `arc`.
  uint64_t Find(Edge arc) const {
    uint64_t chunk = 0;
    for (uint64_t left = count(); left > 1; left -= left / 2) {
      if (FirstArc(chunk + left / 2) <= arc) chunk += left / 2;
    }
    return chunk;
  }

  Payload At(uint64_t chunk) const {
    const size_t end = chunk + 1 == count() ? chunks_.size() : Offset(chunk + 1);
    const size_t begin = chunk == 0 ? 0 : std::min(Offset(chunk), end);
    return {chunks_.substr(begin, end - begin), ArcsIn(chunk)};
  }

 private:
  const char* Entry(uint64_t chunk) const { return &entries_[(chunk - 1) * kChunkEntryBytes]; }
  size_t Offset(uint64_t chunk) const {
    return std::min<size_t>(LoadFixed<uint32_t>(Entry(chunk) + sizeof(Edge)), chunks_.size());
  }

  std::string_view entries_;
  std::string_view chunks_;
};

}  // namespace

void ChunkedCodec::Encode(std::span<const Edge> arcs, std::string* out) const {
  const ChunkSizes sizes(arcs.size(), chunk_arcs_);
  std::string chunks;
  for (uint64_t i = 0; i < sizes.count(); ++i) {
    const std::span<const Edge> chunk = arcs.subspan(sizes.ArcsBefore(i), sizes.ArcsIn(i));
    if (i > 0) {
      PutFixed(chunk[0], out);
      PutFixed(static_cast<uint32_t>(chunks.size()), out);
    }
    chunk_codec_->Encode(chunk, &chunks);
  }
  out->append(chunks);
}

Result ChunkedCodec::Decode(const Payload& payload, std::vector<Edge>* arcs) const {
  ChunkIndex index(payload, chunk_arcs_);
  TILEGRAPH_RETURN_IF_ERROR(index.Parse());
  for (uint64_t i = 0; i < index.count(); ++i) {
    const size_t first = arcs->size();
    TILEGRAPH_RETURN_IF_ERROR(chunk_codec_->Decode(index.At(i), arcs));
    if (i > 0 && ((*arcs)[first] != index.FirstArc(i) || (*arcs)[first] <= (*arcs)[first - 1])) {
      return Result::Corrupt("chunks out of order");
    }
  }
  return {};
}

Result ChunkedCodec::ReadRow(const Payload& payload, const RowWindow& window,
                             std::vector<VertexId>* targets) const {
  if (payload.arcs <= chunk_arcs_) return chunk_codec_->ReadRow(payload, window, targets);
  ChunkIndex index(payload, chunk_arcs_);
  TILEGRAPH_RETURN_IF_ERROR(index.Parse());
  const uint64_t last = index.Find({window.source, window.last});
  RowWindow rest = window;
  for (uint64_t i = index.Find({window.source, window.first}); i <= last && rest.limit > 0; ++i) {
    const size_t before = targets->size();
    TILEGRAPH_RETURN_IF_ERROR(chunk_codec_->ReadRow(index.At(i), rest, targets));
    if (targets->size() == before) continue;
    if (targets->back() == window.last) break;
    rest.limit -= targets->size() - before;
    rest.first = targets->back() + 1;
  }
  return {};
}

Result ChunkedCodec::Contains(const Payload& payload, Edge arc, bool* present) const {
  if (payload.arcs <= chunk_arcs_) return chunk_codec_->Contains(payload, arc, present);
  ChunkIndex index(payload, chunk_arcs_);
  TILEGRAPH_RETURN_IF_ERROR(index.Parse());
  return chunk_codec_->Contains(index.At(index.Find(arc)), arc, present);
}

Result ChunkedCodec::Degree(const Payload& payload, VertexId source, uint64_t* degree) const {
  if (payload.arcs <= chunk_arcs_) return chunk_codec_->Degree(payload, source, degree);
  ChunkIndex index(payload, chunk_arcs_);
  TILEGRAPH_RETURN_IF_ERROR(index.Parse());
  const uint64_t first = index.Find({source, 0});
  const uint64_t last = index.Find({source, kMaxVertexId});
  TILEGRAPH_RETURN_IF_ERROR(chunk_codec_->Degree(index.At(first), source, degree));
  if (last <= first) return {};
  uint64_t in_last = 0;
  TILEGRAPH_RETURN_IF_ERROR(chunk_codec_->Degree(index.At(last), source, &in_last));
  *degree += index.ArcsBefore(last) - index.ArcsBefore(first + 1) + in_last;
  return {};
}

Result ChunkedCodec::SeekInRow(const Payload& payload, VertexId source, uint64_t target_index,
                               RowPosition* position) const {
  ChunkIndex index(payload, chunk_arcs_);
  TILEGRAPH_RETURN_IF_ERROR(index.Parse());
  uint64_t chunk = index.Find({source, 0});
  const uint64_t last = index.Find({source, kMaxVertexId});
  uint64_t count = 0;  // Of the row's targets in `chunk`.
  if (chunk < last)
    TILEGRAPH_RETURN_IF_ERROR(chunk_codec_->Degree(index.At(chunk), source, &count));
  RowPosition start;
  while (chunk < last && start.index + count <= target_index) {
    start = {index.FirstArc(++chunk).target, start.index + count};
    count = index.ArcsIn(chunk);
  }
  TILEGRAPH_RETURN_IF_ERROR(
      chunk_codec_->SeekInRow(index.At(chunk), source, target_index - start.index, position));
  *position = {std::max(position->column, start.column), start.index + position->index};
  return {};
}

Result ChunkedCodec::Shape(const Payload& payload, TileShape* shape) const {
  ChunkIndex index(payload, chunk_arcs_);
  TILEGRAPH_RETURN_IF_ERROR(index.Parse());
  return chunk_codec_->Shape(index.At(0), shape);
}

}  // namespace tilegraph::codec
