// A cell of an adjacency matrix that is set.

#pragma once

#include <compare>
#include <cstdint>

namespace tilegraph::reference {

// Ordered by row and then by column.
struct Arc {
  uint64_t source = 0;  // The row.
  uint64_t target = 0;  // The column.

  auto operator<=>(const Arc&) const = default;
};

}  // namespace tilegraph::reference
