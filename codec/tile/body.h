// A body with the number of its codec: a set of arcs that decodes from its own bytes.

#pragma once

#include <optional>

#include "codec/tile/body_codec.h"

namespace tilegraph::codec {

// Points into the bytes that it was parsed from. The queries are those of BodyCodec.
class Body {
 public:
  // `arcs` are ascending and distinct, and may be empty.
  static void Encode(std::span<const Edge> arcs, Codec codec, std::string* out);

  // Takes a body off the front of `input`, without decoding it.
  Result Parse(std::string_view* input);

  // Appends the bytes that Parse() took.
  void CopyTo(std::string* out) const;

  bool empty() const { return payload_.arcs == 0; }
  uint64_t arcs() const { return payload_.arcs; }
  const Payload& payload() const { return payload_; }
  std::optional<Codec> codec() const { return empty() ? std::nullopt : std::optional(codec_); }
  bool seekable() const { return empty() || reader_->seekable(); }

  Result Decode(std::vector<Edge>* arcs) const {
    return empty() ? Result() : reader_->Decode(payload_, arcs);
  }

  Result DecodeRows(VertexId first, VertexId last, std::vector<Edge>* arcs) const {
    if (first == 0 && last == kMaxVertexId) return Decode(arcs);
    return empty() ? Result() : reader_->DecodeRows(payload_, first, last, arcs);
  }

  Result ReadRow(const RowWindow& window, std::vector<VertexId>* targets) const {
    return empty() ? Result() : reader_->ReadRow(payload_, window, targets);
  }

  Result Contains(Edge arc, bool* present) const {
    *present = false;
    return empty() ? Result() : reader_->Contains(payload_, arc, present);
  }

  Result Degree(VertexId source, uint64_t* degree) const {
    *degree = 0;
    return empty() ? Result() : reader_->Degree(payload_, source, degree);
  }

  Result SeekInRow(VertexId source, uint64_t index, RowPosition* position) const {
    *position = {};
    return empty() ? Result() : reader_->SeekInRow(payload_, source, index, position);
  }

  Result Shape(TileShape* shape) const {
    *shape = {};
    return empty() ? Result() : reader_->Shape(payload_, shape);
  }

  // Erases the changes that would leave this body as it is. They are ascending and distinct.
  Result DropIdleChanges(std::vector<EdgeChange>* changes) const;

 private:
  Codec codec_ = Codec::kRaw;
  const BodyCodec* reader_ = nullptr;
  Payload payload_;
};

}  // namespace tilegraph::codec
