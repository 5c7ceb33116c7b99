// The index of a group of records, which assigns them to the arcs of the base.

#pragma once

#include "codec/records/page.h"

namespace tilegraph::codec {

// A row or an arc may have begun in the group before, and may go on in the next.
struct RecordIndex {
  size_t arc_count() const { return first_arcs.back(); }
  size_t record_count() const { return GetFirstRecord(arc_count()); }
  size_t GetFirstRecord(size_t arc) const {
    return first_records.empty() ? arc : first_records[arc];
  }
  size_t GetMemoryBytes() const;

  std::vector<uint64_t> rows;  // Ascending row numbers.

  // Of each row, and of each arc, followed by the total. The second is empty without an edge key.
  std::vector<uint16_t> first_arcs;
  std::vector<uint16_t> first_records;
};

// Appends the page with the indexes of consecutive groups.
void EncodeIndexPage(std::span<const RecordIndex> groups, std::string* out);

// Points into the bytes that it was parsed from.
class IndexPage {
 public:
  Result Parse(std::string_view page);

  // `first_row` and `record_count` are from the directory.
  Result DecodeGroup(size_t group, uint64_t first_row, size_t record_count, bool has_edge_key,
                     RecordIndex* index) const;

  size_t GetMemoryBytes() const { return page_.GetMemoryBytes(); }

 private:
  PageReader page_;
};

}  // namespace tilegraph::codec
