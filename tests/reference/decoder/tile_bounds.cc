#include "tests/reference/decoder/tile_bounds.h"

#include <algorithm>
#include <iterator>

#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

enum RangeTag : uint8_t { kTileFromRow = 0, kGridFromRow = 1, kTileFromCell = 2 };

Ranges ReadRanges(ByteReader* input) {
  Ranges ranges;
  uint64_t row = 0;
  for (uint64_t count = input->Varint(); count > 0; --count) {
    const uint64_t tag = Mode("graph: type of a range", input->U8(), 3);
    Check(tag <= kTileFromCell, "a range has an unknown type");
    row += input->Varint();
    const Arc start{row, tag == kTileFromCell ? input->Varint() : 0};
    if (!ranges.empty()) {
      const auto& [start_before, type_before] = *ranges.rbegin();
      Check(start_before < start, "the ranges are out of order");
      Check(tag != kTileFromCell || type_before != RangeType::kGrid, "a grid ends inside a row");
    }
    ranges[start] = tag == kGridFromRow ? RangeType::kGrid : RangeType::kTile;
  }
  Check(ranges.contains({0, 0}), "no range starts at the first cell");
  return ranges;
}

}  // namespace

std::array<Ranges, 2> DecodeTileBounds(std::string_view value) {
  ByteReader input(value);
  std::array<Ranges, 2> sides{ReadRanges(&input), ReadRanges(&input)};
  input.CheckEnd();
  return sides;
}

Arc StartOfTile(const Ranges& ranges, unsigned grid, Arc cell) {
  const auto& [start, type] = *std::prev(ranges.upper_bound(cell));
  if (type == RangeType::kTile) return start;
  return std::max(start, Arc{cell.source >> grid << grid, 0});
}

}  // namespace tilegraph::reference
