// What the names in a header say about the roles of its columns.

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tilegraph::tools {

// A header's search for roles is quadratic, so it stops at this column.
inline constexpr size_t kMaxExaminedColumns = 64;

struct EndColumns {
  size_t source = 0;
  size_t target = 1;
  std::optional<size_t> relation = {};
};

struct NamedEnds {
  // Names that can only mean the ends, such as source and target.
  std::optional<EndColumns> declared;

  // Names that form a pair, but may be attributes: from_user and to_user, start and end, x1 and x2.
  std::vector<EndColumns> pairs;

  bool empty() const { return !declared && pairs.empty(); }
};

NamedEnds FindNamedEnds(std::span<const std::string> header);

std::optional<size_t> FindRelationColumn(std::span<const std::string> header);

// Prefers an exact match to one in another letter case.
std::optional<size_t> FindColumn(std::span<const std::string> header, std::string_view name);

}  // namespace tilegraph::tools
