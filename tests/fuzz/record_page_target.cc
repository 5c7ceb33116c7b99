// An index page and a column page, both without their checksums.
//
//   input := type:u8  has_edge_key:u8  record_count:varint  index_page:sized  column_page
//
// `record_count` is that of every group.

#include <bit>
#include <random>

#include "codec/records/column_page.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/fuzz_target.h"

namespace tilegraph::fuzz {
namespace {

constexpr size_t kSeedRecordCount = 60;
constexpr size_t kSeedStyleCount = 5;

// Of the exact size, for AddressSanitizer.
std::vector<char> CopyWithChecksum(std::string_view bytes) {
  const std::string page = WithChecksum(bytes);
  return {page.begin(), page.end()};
}

bool AreEqual(const PropertyColumn& a, const PropertyColumn& b) {
  bool are_equal = a.size() == b.size();
  for (size_t i = 0; are_equal && i < a.size(); ++i) {
    are_equal = a.IsNull(i) == b.IsNull(i) &&
                (HasVariableSize(a.property().type) ? a.GetBytes(i) == b.GetBytes(i)
                                                    : a.GetWord(i) == b.GetWord(i));
  }
  return are_equal;
}

bool DecodeColumn(std::string_view bytes, std::span<const codec::RecordIndex> groups,
                  PropertyColumn* values) {
  codec::ColumnPage page;
  if (!page.Parse(bytes, values->property().type).ok()) return false;
  for (size_t i = 0; i < groups.size(); ++i) {
    const size_t expected_size = values->size() + groups[i].record_count();
    if (!page.DecodeGroup(i, groups[i], values).ok()) return false;
    Expect(values->size() == expected_size, "a group has a value for each record");
  }
  return true;
}

// A long row and two short ones. With an edge key, each arc has two records.
codec::RecordIndex MakeSeedIndex(bool has_edge_key) {
  if (!has_edge_key) return {{0, 1, 900}, {0, 50, 51, kSeedRecordCount}, {}};
  codec::RecordIndex index{{0, 1, 900}, {0, 20, 21, kSeedRecordCount / 2}, {}};
  for (uint16_t i = 0; i <= kSeedRecordCount; i += 2) index.first_records.push_back(i);
  return index;
}

// The styles favour different predictors. The first has nulls and exceptions, and the last ascends.
PropertyColumn MakeSeedColumn(PropertyType type, size_t style, size_t count) {
  std::mt19937_64 random(style);
  PropertyColumn column({"", type});
  for (size_t i = 0; i < count; ++i) {
    const uint64_t draw = random();
    const uint64_t numbers[kSeedStyleCount] = {draw % 100, draw % 3 * 7919, i / 20 % 3 * 7919,
                                               draw % 5000 + (i % kSeedRecordCount / 50 << 30),
                                               i * 1000 + draw % 50};
    const uint64_t number = numbers[style];
    if (style == 0 && i % 7 == 0) {
      column.AppendNull();
    } else if (HasVariableSize(type)) {
      column.AppendBytes("value " + std::to_string(number));
    } else if (type != PropertyType::kFloat64) {
      column.AppendWord(type == PropertyType::kBool ? number % 2 : number);
    } else {
      const auto decimal = std::bit_cast<uint64_t>(static_cast<double>(number) / 100);
      column.AppendWord(style == 0 && i % 20 == 1 ? draw : decimal);
    }
  }
  return column;
}

std::string MakeSeed(PropertyType type, size_t style, bool has_edge_key) {
  const std::vector<codec::RecordIndex> groups(2, MakeSeedIndex(has_edge_key));
  const bool is_edge_key =
      has_edge_key && type == PropertyType::kTimestamp && style == kSeedStyleCount - 1;
  std::string index_page;
  std::string column_page;
  codec::EncodeIndexPage(groups, &index_page);
  codec::EncodeColumnPage(MakeSeedColumn(type, style, groups.size() * kSeedRecordCount), groups,
                          is_edge_key, &column_page);
  std::string seed{static_cast<char>(type), static_cast<char>(has_edge_key)};
  codec::PutVarint(kSeedRecordCount, &seed);
  codec::PutSized(WithoutChecksum(index_page), &seed);
  return seed + WithoutChecksum(column_page);
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds;
  for (uint8_t type = 0; type <= static_cast<uint8_t>(PropertyType::kBytes); ++type) {
    for (size_t style = 0; style < kSeedStyleCount; ++style) {
      seeds.push_back(MakeSeed(static_cast<PropertyType>(type), style, style % 2 == 0));
    }
  }
  return seeds;
}

bool Run(std::string_view input) {
  PropertyType type{};
  uint8_t has_edge_key = 0;
  uint64_t record_count = 0;
  std::string_view index_bytes;
  if (!codec::GetFixed(&input, &type) || type > PropertyType::kBytes ||
      !codec::GetFixed(&input, &has_edge_key) || !codec::GetVarint(&input, &record_count) ||
      !codec::GetSized(&input, &index_bytes)) {
    return false;
  }
  const std::vector<char> index_copy = CopyWithChecksum(index_bytes);
  codec::IndexPage index_page;
  if (!index_page.Parse({index_copy.data(), index_copy.size()}).ok()) return false;
  std::vector<codec::RecordIndex> groups;
  for (codec::RecordIndex index;
       groups.size() < codec::kMaxPageGroups &&
       index_page.DecodeGroup(groups.size(), 0, record_count, has_edge_key != 0, &index).ok();) {
    Expect(index.rows.size() <= index.arc_count() && index.arc_count() <= record_count &&
               record_count <= codec::kMaxGroupRecords,
           "each row has an arc, and each arc has a record");
    groups.push_back(index);
  }

  const std::vector<char> column_copy = CopyWithChecksum(input);
  PropertyColumn values({"", type});
  if (groups.empty() || !DecodeColumn({column_copy.data(), column_copy.size()}, groups, &values)) {
    return false;
  }
  // A writer ends a group before its text is this long.
  if (values.byte_buffer().size() > kMaxPropertyValueBytes) return true;
  std::string encoded;
  codec::EncodeColumnPage(values, groups, /*is_edge_key=*/false, &encoded);
  PropertyColumn decoded({"", type});
  Expect(DecodeColumn(encoded, groups, &decoded) && AreEqual(decoded, values),
         "a column survives a round trip");
  return true;
}

}  // namespace tilegraph::fuzz
