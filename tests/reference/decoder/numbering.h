// docs/format-numbering.md: from the rows and columns of a base to the host's ids.

#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tests/reference/decoder/arc.h"

namespace tilegraph::reference {

struct Numbering {
  enum Kind : uint8_t { kRank = 1, kPopularity = 2, kBisection = 3 };

  // The arc between the host's ids that a cell of the base stands for.
  Arc ToIds(Arc cell) const;

  Kind kind = kRank;
  std::vector<uint64_t> ids;              // By rank.
  std::vector<uint64_t> classes;          // By rank. `kRank` has none.
  std::vector<uint64_t> ranks_by_number;  // Likewise.
  std::set<uint64_t> plain_ranks;
};

Numbering DecodeNumbering(std::string_view directory, const std::vector<std::string>& pieces);

}  // namespace tilegraph::reference
