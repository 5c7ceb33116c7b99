#pragma once

#include <algorithm>
#include <cassert>
#include <span>
#include <vector>

#include "codec/kt/steps.h"
#include "codec/kt/submatrices.h"

namespace tilegraph::codec {

// Turns strips back into arcs.
class ArcWriter {
 public:
  // Will append `count` arcs to `arcs`.
  ArcWriter(const Frame& frame, size_t count, std::vector<Edge>* arcs)
      : frame_(frame), arcs_(arcs) {
    const size_t first = arcs->size();
    arcs->resize(first + count + 1);  // The last takes writes that do not count.
    next_ = arcs->data() + first;
    end_ = next_ + count;
  }

  // Strips come in ascending order.
  template <unsigned kNibbles>
  TILEGRAPH_ALWAYS_INLINE void Add(uint64_t strip, std::span<const Submatrix> submatrices) {
    assert(kNibbles == frame_.shape().nibbles());
    size_t count = kNibbles == 0 ? submatrices.size() : 0;
    if constexpr (kNibbles > 0) {
      for (const Submatrix& one : submatrices)
        count += static_cast<size_t>(std::popcount(one.pattern));
    }
    if (count > static_cast<size_t>(end_ - next_)) {
      overflowed_ = true;
      return;
    }
    if constexpr (kNibbles == 0) AddCells(strip, submatrices);
    if constexpr (kNibbles == 1) {
      if (frame_.shape().column_shift == 1) return AddPatterns<1, 1>(strip, submatrices);
      AddPatterns<2, 0>(strip, submatrices);
    }
    if constexpr (kNibbles == 2) AddPatterns<3, 0>(strip, submatrices);
    if constexpr (kNibbles == 4) AddPatterns<2, 2>(strip, submatrices);
  }

  // False if the strips held another number of arcs.
  [[nodiscard]] bool Finish() {
    const bool is_full = next_ == end_;
    arcs_->pop_back();
    return is_full && !overflowed_;
  }

 private:
  TILEGRAPH_ALWAYS_INLINE void AddCells(uint64_t strip, std::span<const Submatrix> cells) {
    const VertexId source = frame_.top + strip;
    const uint64_t left = frame_.left;
    Edge* next = next_;
    for (const Submatrix& cell : cells) *next++ = {source, left + cell.column};
    next_ = next;
  }

  // Writes every cell, and moves on only behind those that are set, to need no branch.
  template <unsigned kRowShift, unsigned kColumnShift>
  TILEGRAPH_ALWAYS_INLINE void AddPatterns(uint64_t strip, std::span<const Submatrix> submatrices) {
    assert(frame_.shape().row_shift == kRowShift && frame_.shape().column_shift == kColumnShift);
    const VertexId first_source = (frame_.top + strip) << kRowShift;
    const uint64_t left = frame_.left;
    Edge* next = next_;
#pragma GCC unroll 8
    for (unsigned row = 0; row < 1U << kRowShift; ++row) {
      for (const Submatrix& submatrix : submatrices) {
        const VertexId first_target = (left + submatrix.column) << kColumnShift;
#pragma GCC unroll 4
        for (unsigned column = 0; column < 1U << kColumnShift; ++column) {
          *next = {first_source + row, first_target + column};
          next += submatrix.pattern >> ((row << kColumnShift) + column) & 1;
        }
      }
    }
    next_ = next;
  }

  const Frame& frame_;
  std::vector<Edge>* const arcs_;
  Edge* next_;
  Edge* end_;
  bool overflowed_ = false;
};

}  // namespace tilegraph::codec
