#pragma once

#include <memory>

#include "codec/tile/body_codec.h"

namespace tilegraph::codec {

// Cuts a large body into chunks that another codec codes one by one. That bounds the work of a
// query however large a tile has grown, and lets each part of it have a model of its own.
class ChunkedCodec final : public BodyCodec {
 public:
  // `chunk_arcs`, the most arcs in a chunk, is part of the format.
  ChunkedCodec(std::unique_ptr<BodyCodec> chunk_codec, uint64_t chunk_arcs)
      : chunk_codec_(std::move(chunk_codec)), chunk_arcs_(chunk_arcs) {}

  void Encode(std::span<const Edge> arcs, std::string* out) const override;
  Result Decode(const Payload& payload, std::vector<Edge>* arcs) const override;
  Result ReadRow(const Payload& payload, const RowWindow& window,
                 std::vector<VertexId>* targets) const override;
  Result Contains(const Payload& payload, Edge arc, bool* present) const override;
  Result Degree(const Payload& payload, VertexId source, uint64_t* degree) const override;
  Result SeekInRow(const Payload& payload, VertexId source, uint64_t target_index,
                   RowPosition* position) const override;
  Result Shape(const Payload& payload, TileShape* shape) const override;  // Of the first chunk.
  bool seekable() const override { return chunk_codec_->seekable(); }

 private:
  const std::unique_ptr<BodyCodec> chunk_codec_;
  const uint64_t chunk_arcs_;
};

}  // namespace tilegraph::codec
