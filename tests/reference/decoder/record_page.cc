#include "tests/reference/decoder/record_page.h"

#include <bit>

#include "tests/reference/decoder/modes.h"
#include "tests/reference/decoder/predictors.h"

namespace tilegraph::reference {
namespace {

constexpr size_t kMinBytesAfterCodes = 32;

enum ColumnFlag : uint8_t { kHasKinds = 4, kHasKeyGaps = 8, kIsDecimal = 16 };
enum ValueKind : uint8_t { kCoded = 0, kNull = 1, kException = 2 };

struct Page {
  std::string_view header;
  std::vector<Code> codes;
  std::vector<StoredStreams> groups;
};

Page ReadPage(std::string_view value, size_t code_count) {
  ByteReader input(WithoutChecksum(value));
  Check(input.U8() == 0x30, "a page has an unknown tag");
  Page page;
  page.header = input.Sized();
  while (page.codes.size() < code_count) page.codes.push_back(ReadCode(&input));
  const size_t bytes_after_codes = input.rest().size();
  const uint64_t group_count = input.Varint();
  Check(group_count >= 1 && group_count <= kMaxPageGroups + 1, "a page's group count is invalid");
  std::vector<uint64_t> sizes(group_count);
  for (uint64_t& size : sizes) size = input.Varint();
  for (const uint64_t size : sizes) page.groups.push_back(ReadStreams(input.Bytes(size), {}));
  Check(Mode("records: page has padding", !input.AtEnd())
            ? bytes_after_codes == kMinBytesAfterCodes &&
                  input.rest() == std::string(input.rest().size(), '\0')
            : bytes_after_codes >= kMinBytesAfterCodes,
        "a page's padding is invalid");
  return page;
}

// Counts are stored less 1.
uint64_t ToCount(uint64_t stored) {
  Check(stored < kMaxGroupRecords, "a count exceeds the size of a group");
  return stored + 1;
}

GroupIndex ReadGroupIndex(const std::vector<Code>& codes, bool has_edge_key, Streams* streams) {
  GroupIndex rows(ToCount(streams->FreeNumber()));
  const std::vector<uint64_t> row_gaps = streams->Column(codes[0], rows.size() - 1);
  const std::vector<uint64_t> arc_counts = streams->Column(codes[1], rows.size());
  std::vector<unsigned> contexts;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i > 0) rows[i].row_offset = rows[i - 1].row_offset + row_gaps[i - 1] + 1;
    const uint64_t arc_count = ToCount(arc_counts[i]);
    rows[i].record_counts.assign(arc_count, 1);
    contexts.insert(contexts.end(), arc_count, GetLengthContext(arc_count));
  }
  if (Mode("records: index has an edge key", has_edge_key)) {
    const std::vector<uint64_t> record_counts = streams->Column(codes[2], contexts);
    auto next = record_counts.begin();
    for (IndexRow& row : rows) {
      for (uint64_t& count : row.record_counts) count = ToCount(*next++);
    }
  }
  Check(CountRecords(rows) <= kMaxGroupRecords, "a group has more than 512 records");
  return rows;
}

class ColumnDecoder {
 public:
  ColumnDecoder(const Page& page, Property::Type type)
      : codes_(page.codes), has_bytes_(type >= Property::kString) {
    ByteReader header(page.header);
    const uint8_t flags = header.U8();
    Check(flags < 2 * kIsDecimal, "a column page has an unknown flag");
    predictor_ = flags % 4U;
    has_kinds_ = Mode("records: page has kinds", (flags & kHasKinds) != 0);
    has_key_gaps_ = Mode("records: page has key gaps", (flags & kHasKeyGaps) != 0);
    Check(!has_key_gaps_ || (!has_kinds_ && !has_bytes_), "a page cannot have key gaps");
    if ((flags & kIsDecimal) != 0) decimal_places_ = header.U8();
    Check(decimal_places_.value_or(0) <= 18, "decimal_places is above 18");
    if (type == Property::kFloat64)
      Mode("records: float64 is decimal", decimal_places_.has_value());
    offset_ = FromZigzag(header.Varint());
    factor_ = header.Varint();
    Mode("records: factor is 1", factor_ == 1);
    const uint64_t dictionary_size = header.Varint();
    header.CheckEnd();
    Check(dictionary_size <= kMaxPageGroups * kMaxGroupRecords, "dictionary_size is above 8192");
    Mode(has_bytes_ ? "records: bytes have a dictionary" : "records: numbers have a dictionary",
         dictionary_size > 0);
    if (dictionary_size > 0) ReadDictionary(page.groups.back(), dictionary_size);
  }

  bool has_dictionary() const { return !dictionary_.empty(); }

  void AppendGroup(const StoredStreams& group, const GroupIndex& index,
                   std::vector<PropertyValue>* values) const {
    Streams streams = group.Open();
    std::vector<uint64_t> kinds(CountRecords(index), kCoded);
    if (has_kinds_) kinds = streams.Column(codes_[0], kinds.size());
    std::vector<uint64_t> integers = ReadPredictedIntegers(
        predictor_, GetRowLengths(index, kinds), {codes_[1], codes_[2], codes_[3]}, &streams);
    if (!has_bytes_ && has_dictionary()) {
      for (uint64_t& integer : integers) integer = LookUpEntry(integer).word;
    }
    if (has_key_gaps_) integers = ReadParallelKeys(index, integers, &streams);

    auto integer = integers.begin();
    for (const uint64_t kind : kinds) {
      Check(kind <= (has_bytes_ ? kNull : kException), "a value has an invalid kind");
      PropertyValue value;
      if (Mode("records: kind of a value", kind, 3) == kException) {
        value = {false, streams.RawBits(64)};
      } else if (kind == kCoded && !has_bytes_) {
        value = {false, ToWord(*integer++)};
      } else if (kind == kCoded && has_dictionary()) {
        value = LookUpEntry(*integer++);
      } else if (kind == kCoded) {
        value = {false, 0, std::string(streams.ReadText(*integer++))};
      }
      values->push_back(value);
    }
    streams.CheckEnd();
  }

 private:
  void ReadDictionary(const StoredStreams& group, uint64_t size) {
    Streams streams = group.Open();
    while (dictionary_.size() < size) {
      const uint64_t number = streams.FreeNumber();
      dictionary_.push_back(has_bytes_
                                ? PropertyValue{false, 0, std::string(streams.ReadText(number))}
                                : PropertyValue{false, number});
    }
    streams.CheckEnd();
  }

  const PropertyValue& LookUpEntry(uint64_t index) const {
    Check(index < dictionary_.size(), "an index lies outside the dictionary");
    return dictionary_[index];
  }

  // The number of integers that the predictor has for each row, without the zeros.
  std::vector<uint64_t> GetRowLengths(const GroupIndex& index,
                                      const std::vector<uint64_t>& kinds) const {
    std::vector<uint64_t> lengths;
    auto kind = kinds.begin();
    for (const IndexRow& row : index) {
      uint64_t coded_count = 0;
      for (uint64_t left = CountRecords({row}); left > 0; --left) {
        if (*kind++ == kCoded) ++coded_count;
      }
      if (Mode("records: row has coded values", coded_count > 0)) {
        lengths.push_back(has_key_gaps_ ? row.record_counts.size() : coded_count);
      }
    }
    return lengths;
  }

  // Extends the integer of each arc's first record to those of all its records.
  std::vector<uint64_t> ReadParallelKeys(const GroupIndex& index,
                                         const std::vector<uint64_t>& first_keys,
                                         Streams* streams) const {
    std::vector<uint64_t> counts;
    std::vector<unsigned> contexts;
    for (const IndexRow& row : index) {
      for (const uint64_t count : row.record_counts) {
        counts.push_back(count);
        contexts.insert(contexts.end(), count - 1, GetLengthContext(count));
      }
    }
    const std::vector<uint64_t> gaps = streams->Column(codes_[4], contexts);
    auto gap = gaps.begin();
    std::vector<uint64_t> keys;
    for (size_t arc = 0; arc < counts.size(); ++arc) {
      keys.push_back(first_keys[arc]);
      for (uint64_t i = 1; i < counts[arc]; ++i) keys.push_back(keys.back() + *gap++ + 1);
    }
    return keys;
  }

  uint64_t ToWord(uint64_t integer) const {
    const uint64_t number = offset_ + factor_ * integer;
    if (!decimal_places_.has_value()) return number;
    uint64_t divisor = 1;
    for (unsigned i = 0; i < *decimal_places_; ++i) divisor *= 10;
    return std::bit_cast<uint64_t>(static_cast<double>(static_cast<int64_t>(number)) /
                                   static_cast<double>(divisor));
  }

  const std::vector<Code>& codes_;
  const bool has_bytes_;
  unsigned predictor_ = 0;
  bool has_kinds_ = false;
  bool has_key_gaps_ = false;
  std::optional<unsigned> decimal_places_;
  uint64_t offset_ = 0;
  uint64_t factor_ = 0;
  std::vector<PropertyValue> dictionary_;
};

}  // namespace

uint64_t CountRecords(const GroupIndex& index) {
  uint64_t total = 0;
  for (const IndexRow& row : index) {
    for (const uint64_t count : row.record_counts) total += count;
  }
  return total;
}

std::vector<GroupIndex> DecodeIndexPage(std::string_view value, bool has_edge_key) {
  const Page page = ReadPage(value, 3);
  Check(page.header.empty() && page.groups.size() <= kMaxPageGroups,
        "an index page has a header, or more than 16 groups");
  std::vector<GroupIndex> groups;
  for (const StoredStreams& group : page.groups) {
    Streams streams = group.Open();
    groups.push_back(ReadGroupIndex(page.codes, has_edge_key, &streams));
    streams.CheckEnd();
  }
  return groups;
}

std::vector<PropertyValue> DecodeColumnPage(std::string_view value, Property::Type type,
                                            const std::vector<GroupIndex>& groups) {
  const Page page = ReadPage(value, 5);
  const ColumnDecoder decoder(page, type);
  Check(page.groups.size() == groups.size() + (decoder.has_dictionary() ? 1 : 0),
        "a column page and its index page differ in their group counts");
  std::vector<PropertyValue> values;
  for (size_t i = 0; i < groups.size(); ++i)
    decoder.AppendGroup(page.groups[i], groups[i], &values);
  return values;
}

}  // namespace tilegraph::reference
