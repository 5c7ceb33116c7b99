#include "tests/reference/decoder/base_records.h"

#include <algorithm>

#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/modes.h"

namespace tilegraph::reference {
namespace {

enum GroupFlag : uint8_t { kStartsPage = 1, kContinuesRow = 2, kContinuesArc = 4, kHasRanges = 8 };

struct SortKeyRange {
  friend bool operator==(const SortKeyRange&, const SortKeyRange&) = default;

  uint64_t min = 0;
  uint64_t max = 0;
};

struct DirectoryEntry {
  uint64_t record_count = 0;
  uint64_t row = 0;
  uint64_t target = 0;
  bool continues_row = false;
  bool continues_arc = false;
  std::vector<SortKeyRange> ranges;
};

struct RecordDirectory {
  std::vector<uint64_t> column_bytes;
  std::vector<std::vector<DirectoryEntry>> pages;
};

RecordDirectory DecodeRecordDirectory(std::string_view value, size_t max_property_count) {
  ByteReader input(WithoutChecksum(value));
  const uint64_t property_count = input.Varint();
  Check(property_count <= max_property_count, "a base has more properties than the schema");
  RecordDirectory directory;
  directory.column_bytes.resize(property_count + 1);
  for (uint64_t& bytes : directory.column_bytes) bytes = input.Varint();
  std::vector<SortKeyRange> ranges(property_count);
  for (DirectoryEntry previous; !input.AtEnd(); previous = directory.pages.back().back()) {
    const uint64_t head = input.Varint();
    Check(head / 16 < kMaxGroupRecords, "a group has no records");
    if (Mode("records: group starts a page", (head & kStartsPage) != 0)) {
      directory.pages.emplace_back();
    }
    Check(!directory.pages.empty(), "the first group does not start a page");
    DirectoryEntry& entry = directory.pages.back().emplace_back();
    entry.record_count = kMaxGroupRecords - head / 16;
    entry.continues_row = Mode("records: group continues a row", (head & kContinuesRow) != 0);
    entry.continues_arc = Mode("records: group continues an arc", (head & kContinuesArc) != 0);
    entry.row = previous.row + input.Varint();
    if (entry.continues_row) {
      entry.target = (entry.row == previous.row ? previous.target : 0) + input.Varint();
    }
    if (Mode("records: group has ranges", (head & kHasRanges) != 0)) {
      for (SortKeyRange& range : ranges) {
        range.min += FromZigzag(input.Varint());
        range.max += FromZigzag(input.Varint());
      }
      entry.ranges = ranges;
    }
  }
  return directory;
}

std::optional<uint64_t> GetSortKey(Property::Type type, const PropertyValue& value) {
  const uint64_t half = PowerOfTwo(63);
  if (value.is_null) return std::nullopt;
  if (type >= Property::kString) {
    uint64_t key = 0;
    for (const char byte : (value.bytes + std::string(8, '\0')).substr(0, 8)) {
      key = 256 * key + static_cast<uint8_t>(byte);
    }
    return key;
  }
  if (type != Property::kFloat64) return value.word + half;
  const uint64_t magnitude = value.word % half;
  if (magnitude > 0x7ff * PowerOfTwo(52)) return std::nullopt;
  return value.word < half ? half + magnitude : half - magnitude;
}

// Assigns the records of consecutive groups to consecutive arcs.
class RecordAssembler {
 public:
  RecordAssembler(const Schema& schema, const std::optional<Numbering>& numbering,
                  const std::set<Arc>& arcs)
      : schema_(schema), numbering_(numbering), arcs_(arcs), next_arc_(arcs.begin()) {}

  // `values` has those of each record of the group.
  void AddGroup(const DirectoryEntry& entry, const GroupIndex& index,
                const std::vector<std::vector<PropertyValue>>& values) {
    CheckStart(entry);
    if (entry.continues_arc) --next_arc_;
    auto record = values.begin();
    for (const IndexRow& row : index) {
      for (const uint64_t record_count : row.record_counts) {
        Check(
            next_arc_ != arcs_.end() && next_arc_->source == GetSource(entry.row + row.row_offset),
            "an index does not match the arcs of the tiles");
        for (uint64_t i = 0; i < record_count; ++i) AddRecord(*next_arc_, *record++);
        ++next_arc_;
      }
    }
    for (size_t property = 0; property < entry.ranges.size(); ++property) {
      SortKeyRange range{UINT64_MAX, 0};
      for (const std::vector<PropertyValue>& record_values : values) {
        const auto key = GetSortKey(schema_.properties[property].type, record_values[property]);
        if (key.has_value()) range = {std::min(range.min, *key), std::max(range.max, *key)};
      }
      Check(range == entry.ranges[property], "a range does not match the values of its group");
    }
  }

  Records Finish() {
    Check(next_arc_ == arcs_.end(), "an arc has no record");
    return std::move(records_);
  }

 private:
  uint64_t GetSource(uint64_t row) const {
    if (!Mode("records: rows are ranks", numbering_.has_value())) return row;
    Check(row < numbering_->ids.size(), "a row number is no rank");
    return numbering_->ids[row];
  }

  void CheckStart(const DirectoryEntry& entry) const {
    const bool continues_row =
        !records_.empty() && std::prev(next_arc_)->source == GetSource(entry.row);
    Check(entry.continues_row == continues_row && (continues_row || !entry.continues_arc),
          "a group's flags do not match its first row");
    if (!continues_row) return;
    const auto first_arc = entry.continues_arc ? std::prev(next_arc_) : next_arc_;
    Check(first_arc != arcs_.end() && first_arc->target == entry.target,
          "a group's target is not that of its first record");
  }

  void AddRecord(Arc arc, const std::vector<PropertyValue>& values) {
    Records::key_type id{arc, 0};
    if (schema_.edge_key.has_value()) {
      Check(!values[*schema_.edge_key].is_null, "an edge key is null");
      id.second = static_cast<int64_t>(values[*schema_.edge_key].word);
    }
    Check(records_.empty() || records_.rbegin()->first < id, "the records do not ascend");
    records_[id] = values;
  }

  const Schema& schema_;
  const std::optional<Numbering>& numbering_;
  const std::set<Arc>& arcs_;
  std::set<Arc>::const_iterator next_arc_;
  Records records_;
};

}  // namespace

Records DecodeBaseRecords(const Schema& schema, const std::optional<Numbering>& numbering,
                          const std::set<Arc>& arcs, std::string_view directory_value,
                          const std::vector<std::vector<std::string>>& pages) {
  const RecordDirectory directory =
      DecodeRecordDirectory(directory_value, schema.properties.size());
  const size_t property_count = directory.column_bytes.size() - 1;
  Mode("records: base lacks a property", property_count < schema.properties.size());
  for (size_t column = 0; column <= property_count; ++column) {
    uint64_t bytes = 0;
    for (const std::string& page : pages.at(column)) bytes += page.size();
    Check(pages[column].size() == directory.pages.size() && bytes == directory.column_bytes[column],
          "a column's pages do not match the directory");
  }

  RecordAssembler assembler(schema, numbering, arcs);
  for (size_t page = 0; page < directory.pages.size(); ++page) {
    const std::vector<GroupIndex> groups =
        DecodeIndexPage(pages[0][page], schema.edge_key.has_value());
    Check(groups.size() == directory.pages[page].size(), "a page does not match the directory");
    std::vector<std::vector<PropertyValue>> columns;
    for (size_t i = 0; i < property_count; ++i) {
      columns.push_back(DecodeColumnPage(pages[i + 1][page], schema.properties[i].type, groups));
    }
    for (size_t group = 0, offset = 0; group < groups.size(); ++group) {
      const DirectoryEntry& entry = directory.pages[page][group];
      Check(CountRecords(groups[group]) == entry.record_count, "an index has another record count");
      std::vector<std::vector<PropertyValue>> values(entry.record_count);
      for (std::vector<PropertyValue>& record : values) {
        for (const std::vector<PropertyValue>& column : columns) record.push_back(column[offset]);
        record.resize(schema.properties.size());
        ++offset;
      }
      assembler.AddGroup(entry, groups[group], values);
    }
  }
  return assembler.Finish();
}

}  // namespace tilegraph::reference
