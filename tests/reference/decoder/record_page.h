// docs/format-properties.md, "Pages": the index and the values of the groups of a base.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "tests/reference/decoder/descriptor.h"

namespace tilegraph::reference {

inline constexpr uint64_t kMaxGroupRecords = 512;
inline constexpr uint64_t kMaxPageGroups = 16;

// A value that is not null has a word or bytes, as its property's type says.
struct PropertyValue {
  friend bool operator==(const PropertyValue&, const PropertyValue&) = default;

  bool is_null = true;
  uint64_t word = 0;
  std::string bytes = {};
};

struct IndexRow {
  uint64_t row_offset = 0;              // Its row number, less that of the group's first row.
  std::vector<uint64_t> record_counts;  // Of each arc.
};

using GroupIndex = std::vector<IndexRow>;

uint64_t CountRecords(const GroupIndex& index);

std::vector<GroupIndex> DecodeIndexPage(std::string_view value, bool has_edge_key);

// The values of all records of `groups`, in order.
std::vector<PropertyValue> DecodeColumnPage(std::string_view value, Property::Type type,
                                            const std::vector<GroupIndex>& groups);

}  // namespace tilegraph::reference
