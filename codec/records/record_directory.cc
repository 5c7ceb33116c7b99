//   directory := properties:varint  bytes:varint*  group*  checksum
//   group     := head:varint       the flags below, plus 16 times (512 less the record count)
//                row:varint        less that of the group before
//                [target:varint]   if it continues a row; less that of a group of that row before
//                [(min:varint max:varint)*]   zigzag, each less that of the last group that has
//                them

#include "codec/records/record_directory.h"

#include <algorithm>

#include <fmt/core.h>

#include "codec/bytes.h"
#include "codec/checksum.h"
#include "codec/records/page.h"
#include "tilegraph/properties.h"

namespace tilegraph::codec {
namespace {

constexpr uint64_t kFlagStartsPage = 1;
constexpr uint64_t kFlagContinuesRow = 2;
constexpr uint64_t kFlagContinuesArc = 4;
constexpr uint64_t kFlagRanges = 8;
constexpr int kGroupFlagBits = 4;

// A group that starts with a row or an arc sorts before all others that start inside it.
auto GetStart(const RecordGroup& group) {
  return std::tuple(group.first_row, group.first_target, group.continues_arc);
}

bool ReadRanges(std::string_view* bytes, size_t count, std::vector<SortKeyRange>* ranges) {
  const bool is_first = ranges->empty();
  for (size_t i = 0; i < count; ++i) {
    const SortKeyRange before = is_first ? SortKeyRange{0, 0} : (*ranges)[ranges->size() - count];
    SortKeyRange steps;
    if (!GetVarint(bytes, &steps.min) || !GetVarint(bytes, &steps.max)) return false;
    ranges->push_back({before.min + Unzigzag(steps.min), before.max + Unzigzag(steps.max)});
  }
  return true;
}

}  // namespace

void RecordDirectory::EncodeTo(std::string* out) const {
  const size_t start = out->size();
  PutVarint(property_count(), out);
  for (const uint64_t bytes : page_bytes) PutVarint(bytes, out);
  std::vector<SortKeyRange> last_ranges(property_count(), {0, 0});
  for (RecordGroup previous; const RecordGroup& group : groups) {
    const bool has_ranges = group.first_range != RecordGroup::kNoRanges;
    PutVarint((kMaxGroupRecords - group.record_count) << kGroupFlagBits |
                  (group.index_in_page == 0 ? kFlagStartsPage : 0) |
                  (group.continues_row ? kFlagContinuesRow : 0) |
                  (group.continues_arc ? kFlagContinuesArc : 0) | (has_ranges ? kFlagRanges : 0),
              out);
    PutVarint(group.first_row - previous.first_row, out);
    if (group.first_row != previous.first_row) previous.first_target = 0;
    if (group.continues_row) PutVarint(group.first_target - previous.first_target, out);
    for (size_t i = 0; has_ranges && i < last_ranges.size(); ++i) {
      const SortKeyRange range = ranges[group.first_range + i];
      PutVarint(Zigzag(range.min - last_ranges[i].min), out);
      PutVarint(Zigzag(range.max - last_ranges[i].max), out);
      last_ranges[i] = range;
    }
    previous = group;
  }
  PutShortChecksum(start, out);
}

Result RecordDirectory::DecodeFrom(std::string_view bytes) {
  *this = {};
  if (!StripShortChecksum(&bytes)) {
    return Result::Corrupt(fmt::format("checksum mismatch in its {} bytes", bytes.size()));
  }
  uint64_t count = 0;
  bool intact = GetVarint(&bytes, &count) && count <= kMaxPropertyCount;
  page_bytes.resize(intact ? count + 1 : 1);
  for (uint64_t& size : page_bytes) intact = intact && GetVarint(&bytes, &size);
  for (RecordGroup previous; intact && !bytes.empty(); previous = groups.back()) {
    RecordGroup& group = groups.emplace_back();
    uint64_t head = 0;
    intact = GetVarint(&bytes, &head) && head >> kGroupFlagBits < kMaxGroupRecords &&
             GetVarint(&bytes, &group.first_row);
    group.record_count = static_cast<uint16_t>(kMaxGroupRecords - (head >> kGroupFlagBits));
    group.continues_row = (head & kFlagContinuesRow) != 0;
    group.continues_arc = (head & kFlagContinuesArc) != 0;
    if (group.continues_row) intact = intact && GetVarint(&bytes, &group.first_target);
    if (group.first_row == 0) group.first_target += previous.first_target;
    group.first_row += previous.first_row;
    const bool starts_page = (head & kFlagStartsPage) != 0;
    group.page = previous.page + (starts_page && groups.size() > 1 ? 1 : 0);
    group.index_in_page = static_cast<uint8_t>(starts_page ? 0 : previous.index_in_page + 1);
    if ((head & kFlagRanges) != 0) {
      group.first_range = static_cast<uint32_t>(ranges.size());
      intact = intact && ReadRanges(&bytes, count, &ranges);
    }
    intact = intact && group.index_in_page < kMaxPageGroups &&
             GetStart(previous) <= GetStart(group) &&
             (group.continues_row || !group.continues_arc) &&
             (groups.size() > 1 || (starts_page && !group.continues_row));
  }
  return intact ? Result() : Result::Corrupt(fmt::format("entry {} is malformed", groups.size()));
}

std::pair<size_t, size_t> RecordDirectory::FindGroups(uint64_t row, VertexId first,
                                                      VertexId last) const {
  auto end = std::ranges::upper_bound(groups, std::tuple(row, first, false), {}, GetStart);
  const auto begin = end == groups.begin() ? end : end - 1;
  if (end != groups.end() && end->first_row == row) {
    end = std::ranges::upper_bound(end, groups.end(), std::tuple(row, last, true), {}, GetStart);
  }
  return {begin - groups.begin(), end - groups.begin()};
}

size_t RecordDirectory::GetMemoryBytes() const {
  return groups.capacity() * sizeof(RecordGroup) + ranges.capacity() * sizeof(SortKeyRange);
}

}  // namespace tilegraph::codec
