// Keys and values that are no graph. docs/block-compression.md has the table.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace tilegraph::bench {

struct RecordLayout {
  std::string_view name;
  std::string (*make_key)(uint64_t index);  // Ascending with `index`.
  std::string (*make_value)(uint64_t index);
};

// About one table file of plain blocks.
inline constexpr uint64_t kRecordLayoutCount = 500'000;

std::span<const RecordLayout> GetRecordLayouts();

}  // namespace tilegraph::bench
