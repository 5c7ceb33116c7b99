//   frame := byte    shape: 0 1x1, 1 2x2, 2 4x1, 3 8x1, 4 4x4
//            varint  top: the first strip
//            varint  the last strip, less top
//            varint  left: the first column of submatrices
//            varint  the last column, less left

#include "codec/kt/submatrices.h"

#include <algorithm>
#include <cassert>
#include <type_traits>
#include <utility>

#include <fmt/core.h>

#include "codec/bytes.h"
#include "codec/entropy/integer_math.h"
#include "codec/kt/steps.h"
#include "codec/numbering/small_sort.h"

namespace tilegraph::codec {
namespace {

// A cell of a strip is its submatrix's column, and below that its bit in the pattern.
constexpr unsigned kPatternBitWidth = 4;

// Appends the submatrices of one strip's arcs, and returns their end. They may be several rows,
// whose columns come in no order that a branch could predict. `Key` has room for any cell.
template <typename Key>
Submatrix* CutStrip(std::span<const Edge> arcs, const Frame& frame, std::vector<Key>* keys,
                    Submatrix* out) {
  const SubmatrixShape shape = frame.shape();
  const uint64_t left = frame.left;
  if (keys->size() < arcs.size()) keys->resize(2 * arcs.size());
  const std::span<Key> cells(keys->data(), arcs.size());
  for (size_t i = 0; i < arcs.size(); ++i) {
    const uint64_t bit = LowBits(arcs[i].source, shape.row_shift) << shape.column_shift |
                         LowBits(arcs[i].target, shape.column_shift);
    const auto column = static_cast<Key>((arcs[i].target >> shape.column_shift) - left);
    cells[i] = column << kPatternBitWidth | static_cast<Key>(bit);
  }
  if (arcs.front().source != arcs.back().source) {
    if constexpr (std::is_same_v<Key, uint32_t>) {
      SortRanks(cells);
    } else {
      std::sort(cells.begin(), cells.end());
    }
  }

  Submatrix last{static_cast<uint64_t>(cells[0] >> kPatternBitWidth), 0};
  for (const Key cell : cells) {
    const auto column = static_cast<uint64_t>(cell >> kPatternBitWidth);
    const uint32_t is_new = column != last.column;
    const uint32_t bit = 1U << LowBits(static_cast<uint64_t>(cell), kPatternBitWidth);
    out += is_new;
    *out = last = {column, (last.pattern & (is_new - 1)) | bit};
  }
  return out + 1;
}

template <typename Key>
void CutStrips(std::span<const Edge> arcs, SubmatrixList* list) {
  const unsigned row_shift = list->frame.shape().row_shift;
  std::vector<Key> keys;
  Submatrix* const base = list->submatrices.data();
  uint32_t begin = 0;
  while (!arcs.empty()) {
    const uint64_t strip = arcs[0].source >> row_shift;
    size_t count = 1;
    while (count < arcs.size() && arcs[count].source >> row_shift == strip) ++count;
    const auto end =
        static_cast<uint32_t>(CutStrip(arcs.first(count), list->frame, &keys, base + begin) - base);
    list->strips.push_back({strip - list->frame.top, std::exchange(begin, end), end});
    arcs = arcs.subspan(count);
  }
  list->submatrices.resize(begin);
}

// In the 1 x 1 shape, each arc is a submatrix and each row a strip.
void CutCells(std::span<const Edge> arcs, SubmatrixList* list) {
  const uint64_t left = list->frame.left;
  Submatrix* const cells = list->submatrices.data();
  for (uint32_t end = 0; end < arcs.size();) {
    const uint32_t begin = end;
    const VertexId source = arcs[begin].source;
    for (; end < arcs.size() && arcs[end].source == source; ++end) {
      cells[end].column = arcs[end].target - left;
    }
    list->strips.push_back({source - list->frame.top, begin, end});
  }
}

}  // namespace

void Frame::Put(std::string* out) const {
  PutFixed(shape_id, out);
  for (const uint64_t number : {top, last_strip, left, last_column}) PutVarint(number, out);
}

Result Frame::Get(std::string_view* input) {
  if (!GetFixed(input, &shape_id) || !GetVarint(input, &top) || !GetVarint(input, &last_strip) ||
      !GetVarint(input, &left) || !GetVarint(input, &last_column)) {
    return Result::Corrupt("truncated frame");
  }
  if (shape_id >= kShapes.size()) {
    return Result::Unsupported(
        fmt::format("unknown submatrix shape {}; use the newer tilegraph that wrote it", shape_id));
  }
  const uint64_t max_strip = kMaxVertexId >> shape().row_shift;
  const uint64_t max_column = kMaxVertexId >> shape().column_shift;
  if (top > max_strip || last_strip > max_strip - top || left > max_column ||
      last_column > max_column - left) {
    return Result::Corrupt("frame outside the matrix");
  }
  return {};
}

Result GetFrameShape(std::string_view bytes, TileShape* shape) {
  Frame frame;
  TILEGRAPH_RETURN_IF_ERROR(frame.Get(&bytes));
  *shape = frame.shape().size();
  return {};
}

void SubmatrixList::Build(std::span<const Edge> arcs, uint8_t shape_id) {
  assert(!arcs.empty() && arcs.size() <= UINT32_MAX);
  const SubmatrixShape shape = kShapes[shape_id];
  VertexId least = kMaxVertexId;
  VertexId greatest = 0;
  for (const Edge& arc : arcs) {
    least = std::min(least, arc.target);
    greatest = std::max(greatest, arc.target);
  }
  const uint64_t top = arcs.front().source >> shape.row_shift;
  const uint64_t left = least >> shape.column_shift;
  frame = {shape_id, top, left, (arcs.back().source >> shape.row_shift) - top,
           (greatest >> shape.column_shift) - left};

  strips.clear();
  submatrices.resize(arcs.size());
  if (shape.nibbles() == 0) {
    CutCells(arcs, this);
  } else if (frame.last_column <= UINT32_MAX >> kPatternBitWidth) {
    CutStrips<uint32_t>(arcs, this);
  } else {
    CutStrips<Uint128>(arcs, this);
  }
}

}  // namespace tilegraph::codec
