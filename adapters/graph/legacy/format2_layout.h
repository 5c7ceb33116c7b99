// The live tiles of format 2. Each holds consecutive rows, and its number is the first of them.
//
// Release 2.0 gave a graph tiles of either 8 or 64 rows. A batch that it has filled does not say
// which, and may be written at any time. So both sizes are read, whatever the descriptor says.

#pragma once

#include <array>

#include "adapters/graph/tile_map.h"

namespace tilegraph::format2 {

TileMap GetTileMap(std::string_view graph, const Descriptor& descriptor, Direction side);

// The tiles that may hold the row, ascending. They may be the same.
std::array<uint64_t, 2> GetTileNumbers(VertexId row);

// For messages. `numbers` is a span of the tile map.
std::string DescribeTiles(std::string_view graph, Direction side, TileSpan numbers);

}  // namespace tilegraph::format2
