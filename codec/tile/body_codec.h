// The interface behind which all tile codecs stand. A body is a non-empty set of arcs.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/result.h"
#include "tilegraph/types.h"

namespace tilegraph::codec {

inline constexpr VertexId kMaxVertexId = UINT64_MAX;

// A codec's bytes, and the number of arcs that they hold.
struct Payload {
  std::string_view bytes;
  uint64_t arcs = 0;
};

// The first `limit` targets of `source` from `first` to `last`. The limit is at least 1.
struct RowWindow {
  VertexId source = 0;
  VertexId first = 0;
  VertexId last = kMaxVertexId;
  size_t limit = SIZE_MAX;
};

// Exactly `index` targets of a row are below `column`.
struct RowPosition {
  VertexId column = 0;
  uint64_t index = 0;
};

// The size of a body's submatrices.
struct TileShape {
  unsigned rows = 1;
  unsigned columns = 1;
};

// Stateless. Readers take any bytes: they stay within bounds and report what is malformed.
class BodyCodec {
 public:
  virtual ~BodyCodec() = default;

  // Appends the payload for `arcs`, which are ascending, distinct and not empty.
  virtual void Encode(std::span<const Edge> arcs, std::string* out) const = 0;

  // Appends all arcs, ascending.
  virtual Result Decode(const Payload& payload, std::vector<Edge>* arcs) const = 0;

  // Appends the arcs of the rows from `first` to `last`, ascending.
  virtual Result DecodeRows(const Payload& payload, VertexId first, VertexId last,
                            std::vector<Edge>* arcs) const;

  // Appends the targets in the window, ascending.
  virtual Result ReadRow(const Payload& payload, const RowWindow& window,
                         std::vector<VertexId>* targets) const = 0;

  virtual Result Contains(const Payload& payload, Edge arc, bool* present) const = 0;
  virtual Result Degree(const Payload& payload, VertexId source, uint64_t* degree) const = 0;

  // Finds a position at or before the row's target number `index`, without decoding the targets
  // before that position. `index` is less than the row's degree.
  virtual Result SeekInRow(const Payload& /*payload*/, VertexId /*source*/, uint64_t /*index*/,
                           RowPosition* position) const {
    *position = {};
    return {};
  }

  // 1 x 1 for a codec without submatrices.
  virtual Result Shape(const Payload& /*payload*/, TileShape* shape) const {
    *shape = {};
    return {};
  }

  // Whether a query costs much less than Decode().
  virtual bool seekable() const = 0;
};

// Null for a number that names no codec.
const BodyCodec* FindBodyCodec(Codec codec);

}  // namespace tilegraph::codec
