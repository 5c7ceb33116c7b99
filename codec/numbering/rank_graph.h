#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tilegraph::codec {

// A graph in memory whose vertices are the ranks 0 to n - 1, for an n below 2^31.
struct RankGraph {
  uint32_t vertices() const {
    return row_starts.empty() ? 0 : static_cast<uint32_t>(row_starts.size() - 1);
  }

  std::span<const uint32_t> Row(uint32_t rank) const {
    return std::span(targets).subspan(row_starts[rank], row_starts[rank + 1] - row_starts[rank]);
  }

  std::vector<uint64_t> row_starts;  // n + 1 places in `targets`.
  std::vector<uint32_t> targets;     // Ascending in each row.
  bool symmetric = false;            // Whether each arc's reverse is there too.
};

}  // namespace tilegraph::codec
