// Answers queries from a tile and the deltas merged onto it, without recoding anything.

#pragma once

#include "codec/tile/value.h"

namespace tilegraph::codec {

class TileReader {
 public:
  // `values` are oldest first: a tile or a bundle, if there is one, then deltas. They must outlive
  // the reader.
  Result Open(std::span<const std::string_view> values, bool verify_checksums);

  // A delta that has nothing under it stands in as the tile.
  const Value& tile() const { return tile_; }
  bool tile_is_stand_in() const { return tile_is_stand_in_; }
  std::span<const std::string_view> deltas() const { return deltas_; }

  // Replaces `targets` with all that the row has from window->first to window->last. The limit only
  // bounds the work: once it is met, window->last is lowered, and the caller asks again for more.
  Result ReadRow(RowWindow* window, std::vector<VertexId>* targets) const;

  Result Contains(Edge arc, bool* present) const;
  Result Degree(VertexId source, uint64_t* degree) const;

  // Replaces `changes` with the net effect of the tail and the deltas, ascending.
  Result NetChanges(std::vector<EdgeChange>* changes) const;

  // Replaces `arcs` with all arcs, ascending.
  Result Decode(std::vector<Edge>* arcs) const;

 private:
  Value tile_;
  bool tile_is_stand_in_ = false;
  std::span<const std::string_view> deltas_;
  std::vector<std::string_view> unbundled_;
};

// Lays `deltas`, oldest first, over `changes`, and leaves the latest change of each arc, ascending.
Result JoinDeltas(std::span<const std::string_view> deltas, std::vector<EdgeChange>* changes);

}  // namespace tilegraph::codec
