// A set of arcs seen as a matrix of submatrices. A row of submatrices is a strip.

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/tile/body_codec.h"

namespace tilegraph::codec {

// Submatrices of 2^row_shift rows and 2^column_shift columns.
struct SubmatrixShape {
  // A pattern is coded four cells at a time. That of 1 x 1 needs no coding.
  constexpr unsigned nibbles() const { return (1U << (row_shift + column_shift)) / 4; }
  TileShape size() const { return {1U << row_shift, 1U << column_shift}; }

  unsigned row_shift;
  unsigned column_shift;
};

// A shape is stored as its place here.
inline constexpr std::array<SubmatrixShape, 5> kShapes{{{0, 0}, {1, 1}, {2, 0}, {3, 0}, {2, 2}}};

// The least rectangle of submatrices that holds all arcs. Strips and columns count from its corner.
struct Frame {
  void Put(std::string* out) const;
  Result Get(std::string_view* input);

  SubmatrixShape shape() const { return kShapes[shape_id]; }

  // The column at which a strip meets the diagonal, or the nearest one in the frame.
  uint64_t Diagonal(uint64_t strip) const {
    const uint64_t column = (top + strip) << shape().row_shift >> shape().column_shift;
    return column < left ? 0 : std::min(column - left, last_column);
  }

  uint8_t shape_id = 0;
  uint64_t top = 0;
  uint64_t left = 0;
  uint64_t last_strip = 0;
  uint64_t last_column = 0;
};

// Of the frame at the front of `bytes`.
Result GetFrameShape(std::string_view bytes, TileShape* shape);

// One that is not empty. Bit (row * columns + column) of `pattern` is set for each of its arcs.
// In the 1 x 1 shape there is nothing to say, and `pattern` is not used.
struct Submatrix {
  Submatrix() {}  // NOLINT(modernize-use-equals-default): large buffers are not to be zeroed.
  Submatrix(uint64_t its_column, uint32_t its_pattern) : column(its_column), pattern(its_pattern) {}

  uint64_t column;
  uint32_t pattern;
};

// One that is not empty. Its submatrices are [begin, end) of some array, ascending.
struct Strip {
  uint64_t number;
  uint32_t begin;
  uint32_t end;

  uint32_t size() const { return end - begin; }
};

struct SubmatrixList {
  // `arcs` are ascending, distinct and not empty.
  void Build(std::span<const Edge> arcs, uint8_t shape_id);

  Frame frame;
  std::vector<Strip> strips;
  std::vector<Submatrix> submatrices;
};

}  // namespace tilegraph::codec
