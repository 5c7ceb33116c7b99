//   bounds := count:varint range*
//   range  := 0x00 row:varint                  one tile
//           | 0x01 row:varint                  the grid, in format 1
//           | 0x02 row:varint column:varint    one tile that starts inside a row
//
// A row is given less the row of the range before. The first range starts at cell (0, 0).

#include "adapters/graph/tile_bounds.h"

#include <algorithm>
#include <cassert>

#include "codec/bytes.h"

namespace tilegraph {
namespace {

enum class RangeMark : uint8_t { kTile = 0, kGrid = 1, kTileInsideRow = 2 };

}  // namespace

bool TileBounds::has_grid() const { return std::ranges::any_of(ranges_, &Range::is_grid); }

void TileBounds::Start(Edge first, bool is_grid) {
  assert(first >= StartOf(ranges_.size() - 1));
  if (first == StartOf(ranges_.size() - 1)) {
    ranges_.back().is_grid = is_grid;
    return;
  }
  first_rows_.push_back(first.source);
  ranges_.push_back({first.target, is_grid});
}

TileSpan TileBounds::Find(Edge cell) const {
  const size_t range = FindRange(cell);
  TileSpan span{StartOf(range), kAllCells.last, range};
  if (range + 1 < ranges_.size()) span.last = CellBefore(StartOf(range + 1));
  if (ranges_[range].is_grid) {
    span.first.source = std::max(span.first.source, cell.source & ~grid_mask_);
    span.last.source = std::min(span.last.source, cell.source | grid_mask_);
  }
  assert(span.first <= cell && cell <= span.last);
  return span;
}

void TileBounds::EncodeTo(std::string* out) const {
  codec::PutVarint(ranges_.size(), out);
  for (size_t i = 0; i < ranges_.size(); ++i) {
    const auto [column, is_grid] = ranges_[i];
    const RangeMark tile = column == 0 ? RangeMark::kTile : RangeMark::kTileInsideRow;
    codec::PutFixed(is_grid ? RangeMark::kGrid : tile, out);
    codec::PutVarint(first_rows_[i] - (i == 0 ? 0 : first_rows_[i - 1]), out);
    if (column != 0) codec::PutVarint(column, out);
  }
}

bool TileBounds::DecodeFrom(std::string_view* input) {
  uint64_t count = 0;
  if (!codec::GetVarint(input, &count) || count == 0) return false;
  for (uint64_t i = 0; i < count; ++i) {
    RangeMark mark{};
    Edge first{0, 0};
    if (!codec::GetFixed(input, &mark) || mark > RangeMark::kTileInsideRow ||
        !codec::GetVarint(input, &first.source)) {
      return false;
    }
    if (mark == RangeMark::kTileInsideRow &&
        (ranges_.back().is_grid || !codec::GetVarint(input, &first.target))) {
      return false;
    }
    first.source += first_rows_.back();
    if (i == 0 ? first != Edge{0, 0} : first <= StartOf(ranges_.size() - 1)) return false;
    Start(first, mark == RangeMark::kGrid);
  }
  return true;
}

}  // namespace tilegraph
