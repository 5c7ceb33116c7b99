// Finds the keys of one set of tiles: one direction of a base, or of a graph's live tiles.

#pragma once

#include <string>

#include "adapters/graph/descriptor.h"
#include "adapters/graph/tile_bounds.h"
#include "plugin/keys.h"

namespace tilegraph {

struct TileMap {
  TileSpan Find(Edge cell) const { return bounds.Find(cell); }

  std::string KeyOf(const TileSpan& tile) const {
    std::string key = prefix;
    AppendTileStart(tile.first, &key);
    return key;
  }

  std::string prefix;
  TileBounds bounds;

  // Every tile has a key, so a missing one is lost. Otherwise it is empty.
  bool complete = false;
};

// For messages: graph "g", tile of vertices 5 to 9. The span is in the host's ids.
std::string DescribeTile(std::string_view graph, Section section, Direction side,
                         const TileSpan& span);

}  // namespace tilegraph
