// Which tile holds which cells of one direction's matrix. Cells are in the order of Edge, and a
// tile is a range of them: a band of rows, cut inside a row only for a hub.

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph {

// The cells from `first` to `last`, both included.
struct TileSpan {
  Edge first;
  Edge last;
  size_t range = 0;  // Of the TileBounds that gave it.
};

inline constexpr TileSpan kAllCells = {{0, 0}, {UINT64_MAX, UINT64_MAX}};

// The cell before one that is not the first, and the cell after one unless it is the last.
inline Edge CellBefore(Edge cell) { return {cell.source - (cell.target == 0), cell.target - 1}; }
inline std::optional<Edge> CellAfter(Edge cell) {
  if (cell == kAllCells.last) return std::nullopt;
  return Edge{cell.source + (cell.target == UINT64_MAX), cell.target + 1};
}

inline bool EndsInsideRow(const TileSpan& span, VertexId row) {
  return span.last.source == row && span.last.target != UINT64_MAX;
}

class TileBounds {
 public:
  // Rows that no bound claims are cut into a plain grid of 2^grid_shift rows a tile.
  explicit TileBounds(unsigned grid_shift) : grid_mask_((VertexId{1} << grid_shift) - 1) {}

  // Ends the range before it, so calls come in ascending order. Until the first, all is grid.
  void StartTile(Edge first) { Start(first, /*is_grid=*/false); }

  size_t ranges() const { return ranges_.size(); }
  bool has_grid() const;

  TileSpan Find(Edge cell) const;
  Edge StartOf(size_t range) const { return {first_rows_[range], ranges_[range].first_column}; }

  // Find(cell).range.
  size_t FindRange(Edge cell) const {
    size_t range = 0;
    for (size_t count = first_rows_.size(); count > 1; count -= count / 2) {
      range += first_rows_[range + count / 2] <= cell.source ? count / 2 : 0;
    }
    while (cell < StartOf(range)) --range;
    return range;
  }

  void EncodeTo(std::string* out) const;
  [[nodiscard]] bool DecodeFrom(std::string_view* input);

 private:
  struct Range {
    VertexId first_column;
    bool is_grid;
  };

  void Start(Edge first, bool is_grid);

  VertexId grid_mask_;
  std::vector<VertexId> first_rows_{0};  // Apart from `ranges_`, so that a search touches less.
  std::vector<Range> ranges_{{0, true}};
};

}  // namespace tilegraph
