// The contexts of the kt model. Each has its own estimates for the symbols that are coded in it.
// Their numbers are part of the format.

#pragma once

#include <algorithm>

#include "codec/kt/steps.h"
#include "codec/kt/submatrices.h"

namespace tilegraph::codec {

// The length of a run of empty strips. Context 0 is kIdleContext.
inline constexpr unsigned kEmptyStripsContext = 1;

// A strip's two counts have a context for each bit width of an earlier count.
inline constexpr unsigned kCountContexts = 8;
inline constexpr unsigned kLeftCountContext = 2;
inline constexpr unsigned kRightCountContext = kLeftCountContext + kCountContexts;

TILEGRAPH_ALWAYS_INLINE unsigned CountContext(unsigned first_context, uint32_t count_before) {
  return first_context + std::min(BitWidth(count_before), kCountContexts - 1);
}

// Each nibble of a pattern has a context for each hint (patterns.h).
inline constexpr unsigned kHintCount = 20;

constexpr unsigned NibbleContext(unsigned nibble, unsigned hint) {
  return kRightCountContext + kCountContexts + nibble * kHintCount + hint;
}

// The run that starts at the diagonal, in a shape with so many nibbles.
constexpr unsigned FirstRunContext(unsigned nibbles) { return NibbleContext(nibbles, 0); }

// Any other run, by the bit width that it is expected to have.
constexpr unsigned RunContext(unsigned nibbles, unsigned expected_width) {
  return FirstRunContext(nibbles) + 1 + expected_width;
}

// No run is expected to be as wide as the frame.
inline unsigned ContextCount(const Frame& frame) {
  return RunContext(frame.shape().nibbles(), std::max(BitWidth(frame.last_column), 1U));
}

}  // namespace tilegraph::codec
