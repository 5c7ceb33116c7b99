// docs/format.md, "Tile bounds": which tile of a base holds which cells.

#pragma once

#include <array>
#include <map>
#include <string_view>

#include "tests/reference/decoder/arc.h"

namespace tilegraph::reference {

enum class RangeType { kTile, kGrid };

// The ranges of one side by their first cells. Each runs up to the next.
using Ranges = std::map<Arc, RangeType>;

// Those of the out-arcs, and those of the in-arcs.
std::array<Ranges, 2> DecodeTileBounds(std::string_view value);

// The first cell of the tile that holds `cell`. A grid is cut every 2^`grid` rows.
Arc StartOfTile(const Ranges& ranges, unsigned grid, Arc cell);

}  // namespace tilegraph::reference
