// Predicts the size of blocks under column coding, without learning a plan.

#pragma once

#include <span>
#include <string_view>

namespace tilegraph::codec::block {

// The bytes that `blocks` would take with a single shape, id tables included. Infinite if they
// have too few records that parse.
double EstimateColumnBytes(std::span<const std::string_view> blocks);

}  // namespace tilegraph::codec::block
