// Lists the groups of records in one direction of a base, and the pages that hold them.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "codec/result.h"
#include "tilegraph/types.h"

namespace tilegraph::codec {

// The sort keys of some values lie from `min` to `max`. `min` is greater if none has a sort key.
struct SortKeyRange {
  uint64_t min = 0;
  uint64_t max = UINT64_MAX;
};

struct RecordGroup {
  // A *row number* is the rank of the source if the base has a numbering, and else its id.
  uint64_t first_row = 0;
  VertexId first_target = 0;  // 0 unless it continues a row.
  uint32_t page = 0;
  uint32_t first_range = kNoRanges;  // An index into RecordDirectory::ranges.
  uint16_t record_count = 0;
  uint8_t index_in_page = 0;
  bool continues_row = false;
  bool continues_arc = false;

  static constexpr uint32_t kNoRanges = UINT32_MAX;
};

struct RecordDirectory {
  void EncodeTo(std::string* out) const;
  Result DecodeFrom(std::string_view bytes);

  // The indexes of the groups that may have records of the row with targets from `first` to `last`:
  // the first of them, and the one after the last.
  std::pair<size_t, size_t> FindGroups(uint64_t row, VertexId first, VertexId last) const;

  size_t property_count() const { return page_bytes.size() - 1; }

  SortKeyRange GetRange(size_t group, size_t property) const {
    if (property >= property_count()) return {UINT64_MAX, 0};
    const uint32_t first = groups[group].first_range;
    return first == RecordGroup::kNoRanges ? SortKeyRange() : ranges[first + property];
  }

  size_t GetMemoryBytes() const;

  // The size of all index pages, and then that of the pages of each property that the base has.
  std::vector<uint64_t> page_bytes = {0};

  std::vector<RecordGroup> groups;

  // A group inside a long row has one for each property.
  std::vector<SortKeyRange> ranges;
};

}  // namespace tilegraph::codec
