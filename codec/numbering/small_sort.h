// Sorts one row of a graph, whose order a numbering has mixed up.

#pragma once

#include <cstdint>
#include <span>

namespace tilegraph::codec {

// Ascending. It is made for up to 4096 values, and right for any number of them.
void SortRanks(std::span<uint32_t> ranks);

}  // namespace tilegraph::codec
