// Codes a side (side_walk.h) in the way of its shape.

#pragma once

#include <type_traits>

#include "codec/kt/cells.h"
#include "codec/kt/patterns.h"

namespace tilegraph::codec {

// Codes the side's submatrices, which are in an array from `first` on, in the side's direction.
// Returns how many were done, which is all of them unless a reader came to the stop, or kBadSide.
template <unsigned kNibbles, int kDirection, typename Coder, typename Pointer>
TILEGRAPH_ALWAYS_INLINE uint32_t CodeSide(Coder* coder, const Side& side, Pointer first) {
  if constexpr (kNibbles == 0) {
    return CodeCells<kDirection>(coder, side, first);
  } else {
    return CodePatterns<kNibbles, kDirection>(coder, side, first);
  }
}

// Calls `function` with the shape's nibbles as a std::integral_constant.
template <typename Function>
auto WithNibbles(SubmatrixShape shape, Function function) {
  switch (shape.nibbles()) {
    case 0:
      return function(std::integral_constant<unsigned, 0>());
    case 1:
      return function(std::integral_constant<unsigned, 1>());
    case 2:
      return function(std::integral_constant<unsigned, 2>());
    default:
      return function(std::integral_constant<unsigned, 4>());
  }
}

}  // namespace tilegraph::codec
