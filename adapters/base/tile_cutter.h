// Cuts the arcs of one direction into tiles while they stream by.

#pragma once

#include <functional>
#include <span>
#include <vector>

#include "tilegraph/bulk_loader.h"

namespace tilegraph {

// Tiles end at the first row end after `tile_arcs` arcs. A much longer row stands alone, so that
// queries on its neighbours do not read it, and one of more than `hub_tile_arcs` is cut.
class TileCutter {
 public:
  using TileSink = std::function<rocksdb::Status(std::vector<Edge> arcs)>;

  TileCutter(const LoadOptions& options, TileSink sink);

  // The arcs are ascending and distinct. Call it once.
  rocksdb::Status CutAll(EdgeCursor* arcs);

 private:
  rocksdb::Status Add(std::span<const Edge> arcs);
  rocksdb::Status StartRow(VertexId row);
  rocksdb::Status ExtendRow(std::span<const Edge> arcs);

  // Makes a tile of the first `count` open arcs, after the held one.
  rocksdb::Status Cut(size_t count);

  const size_t tile_arcs_;
  const size_t hub_tile_arcs_;
  const size_t long_row_arcs_;
  const TileSink sink_;

  std::vector<Edge> held_;  // A full tile, kept back in case only a few arcs follow it.
  std::vector<Edge> open_;
  size_t row_begin_ = 0;   // In `open_`.
  uint64_t row_arcs_ = 0;  // Including those of the row that were cut off.
  VertexId row_ = 0;
};

}  // namespace tilegraph
