// The record directory, record bodies, and the values of one record. The first byte of an input
// chooses one.

#include "codec/records/page.h"
#include "codec/records/record_directory.h"
#include "codec/records/values.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/fuzz/sample_records.h"

namespace tilegraph::fuzz {
namespace {

using codec::RecordChange;

// Every type, and enough properties for three masks.
std::vector<Property> MakeProperties() {
  std::vector<Property> properties(20);
  for (size_t i = 0; i < properties.size(); ++i)
    properties[i].type = static_cast<PropertyType>(i % 6);
  return properties;
}

// The input lacks the checksum.
bool ReadDirectory(std::string_view input) {
  codec::RecordDirectory first;
  if (!first.DecodeFrom(WithChecksum(input)).ok()) return false;
  std::string bytes;
  first.EncodeTo(&bytes);
  codec::RecordDirectory second;
  Expect(second.DecodeFrom(bytes).ok() && second.page_bytes == first.page_bytes &&
             second.groups.size() == first.groups.size(),
         "a directory survives a round trip");
  for (size_t i = 0; i < first.groups.size(); ++i) {
    const codec::RecordGroup& group = first.groups[i];
    Expect(group.record_count >= 1 && group.record_count <= codec::kMaxGroupRecords &&
               group.index_in_page < codec::kMaxPageGroups,
           "a group is within the limits of a page");
    const auto [begin, end] = first.FindGroups(group.first_row, 0, UINT64_MAX);
    Expect(begin <= end && i < end && end <= first.groups.size(), "a row's groups are in range");
    for (size_t property = 0; property <= first.property_count(); ++property) {
      Expect(first.GetRange(i, property).min == second.GetRange(i, property).min &&
                 first.GetRange(i, property).max == second.GetRange(i, property).max,
             "a range survives a round trip");
    }
  }
  return true;
}

bool DecodeWholeBody(std::string_view body, std::vector<RecordChange>* changes) {
  return codec::DecodeRecordBody(body, {}, {UINT64_MAX, UINT64_MAX}, changes).ok();
}

bool ReadBody(std::string_view input) {
  std::vector<RecordChange> changes;
  std::ignore = codec::DecodeRecordBody(input, {1 << 9, 0}, {1 << 20, 0}, &changes);
  changes.clear();
  if (!DecodeWholeBody(input, &changes)) return false;
  codec::KeepNetChanges(&changes);
  std::string body;
  codec::EncodeRecordBody(changes, &body);
  std::vector<RecordChange> decoded;
  Expect(DecodeWholeBody(body, &decoded) && AreEqual(decoded, changes),
         "a body survives a round trip");
  for (std::span<const RecordChange> rest = changes; !rest.empty();) {
    const std::span<const RecordChange> expected = codec::TakeFirstArc(&rest);
    decoded.clear();
    Expect(codec::DecodeRecordBody(body, expected[0].edge, expected[0].edge, &decoded).ok() &&
               AreEqual(decoded, expected),
           "a seek finds all changes of an arc");
  }
  return true;
}

bool ReadValues(std::string_view input) {
  const std::vector<Property> properties = MakeProperties();
  std::vector<codec::Cell> first(properties.size());
  if (!codec::DecodeValues(properties, input, first).ok()) return false;
  std::string bytes;
  codec::EncodeValues(properties, first, &bytes);
  const auto are_equal = [](const codec::Cell& a, const codec::Cell& b) {
    return a.is_null == b.is_null && a.word == b.word && a.bytes == b.bytes;
  };
  for (const size_t count : {properties.size(), properties.size() / 2}) {
    std::vector<codec::Cell> second(count);
    Expect(codec::DecodeValues(properties, bytes, second).ok() &&
               std::equal(second.begin(), second.end(), first.begin(), are_equal),
           "values survive a round trip");
  }
  return true;
}

constexpr bool (*kParsers[])(std::string_view) = {ReadDirectory, ReadBody, ReadValues};

std::string MakeDirectorySeed() {
  codec::RecordDirectory directory{.page_bytes = {100, 2000, 30}, .groups = {}, .ranges = {}};
  for (uint32_t i = 0; i < 20; ++i) {
    codec::RecordGroup group{.first_row = i / 4 * 1000,
                             .first_target = i % 4 * 300,
                             .page = i / 16,
                             .record_count = static_cast<uint16_t>(codec::kMaxGroupRecords - i),
                             .index_in_page = static_cast<uint8_t>(i % 16),
                             .continues_row = i % 4 != 0,
                             .continues_arc = i % 4 == 2};
    if (i % 3 == 0) {
      group.first_range = static_cast<uint32_t>(directory.ranges.size());
      directory.ranges.insert(directory.ranges.end(), {{i, i + 500}, {UINT64_MAX, 0}});
    }
    directory.groups.push_back(group);
  }
  std::string bytes;
  directory.EncodeTo(&bytes);
  return WithoutChecksum(bytes);
}

}  // namespace

std::vector<std::string> Seeds() {
  std::vector<std::string> seeds{MakeDirectorySeed(), "", ""};
  codec::EncodeRecordBody(MakeSampleRecordChanges(), &seeds[1]);
  const std::vector<Property> properties = MakeProperties();
  std::vector<codec::Cell> cells(properties.size());
  for (size_t i = 0; i < cells.size(); ++i) cells[i] = {i % 7 == 6, uint64_t{1} << 3 * i, "text"};
  codec::EncodeValues(properties, cells, &seeds[2]);
  for (size_t i = 0; i < seeds.size(); ++i) seeds[i].insert(0, 1, static_cast<char>(i));
  return seeds;
}

bool Run(std::string_view input) {
  const size_t parser = input.empty() ? SIZE_MAX : static_cast<uint8_t>(input[0]);
  return parser < std::size(kParsers) && kParsers[parser](input.substr(1));
}

}  // namespace tilegraph::fuzz
