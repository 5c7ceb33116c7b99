//   body  := blocks:varint  offset:u32*  entry*      each block but the first has an offset
//   entry := head:u8                                 the operation, plus the flags below
//            [source:varint]                         less the source before
//            target:varint                           less the target before, in the same row
//            [key:varint]                            zigzag, less the key before
//            [values:sized]                          for kPut
//
// Each block starts from the source 0 and the key 0.

#include "codec/records/record_changes.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include <boost/sort/spinsort/spinsort.hpp>

#include "codec/bytes.h"

namespace tilegraph::codec {
namespace {

using enum RecordOperation;

constexpr size_t kEntriesPerBlock = 32;
constexpr uint8_t kOperationMask = 3;
constexpr uint8_t kFlagNewRow = 4;
constexpr uint8_t kFlagNewKey = 8;

bool ReadEntry(std::string_view* block, RecordChange* change) {
  uint8_t head = 0;
  uint64_t step = 0;
  if (!GetFixed(block, &head) || head >= 2 * kFlagNewKey) return false;
  change->operation = static_cast<RecordOperation>(head & kOperationMask);
  if ((head & kFlagNewRow) != 0) {
    if (!GetVarint(block, &step)) return false;
    change->edge = {change->edge.source + step, 0};
  }
  if (!GetVarint(block, &step)) return false;
  change->edge.target += step;
  if ((head & kFlagNewKey) != 0) {
    if (!GetVarint(block, &step)) return false;
    change->key = static_cast<int64_t>(static_cast<uint64_t>(change->key) + Unzigzag(step));
  }
  change->values = {};
  return change->operation != kPut || GetSized(block, &change->values);
}

// Adds a change that is later than the net changes, and does not sort before the last of them.
void AppendNetChange(const RecordChange& change, std::vector<RecordChange>* net) {
  if (net->empty() || net->back().GetIdentity() != change.GetIdentity()) {
    net->push_back(change);
  } else if (change.operation != kAddArc) {
    net->back() = change;
  } else if (net->back().operation == kRemoveKey) {
    net->back().operation = kPut;
  }
}

}  // namespace

std::span<const RecordChange> TakeFirstArc(std::span<const RecordChange>* changes) {
  size_t count = 1;
  while (count < changes->size() && (*changes)[count].edge == changes->front().edge) ++count;
  return std::exchange(*changes, changes->subspan(count)).first(count);
}

void KeepNetChanges(std::vector<RecordChange>* changes) {
  if (changes->size() < 2) return;
  // The operands that a merge joins are sorted already, which this sort exploits.
  boost::sort::spinsort(
      changes->begin(), changes->end(),
      [](const RecordChange& a, const RecordChange& b) { return a.edge < b.edge; });
  std::vector<RecordChange> net;
  net.reserve(changes->size());
  for (auto begin = changes->begin(), end = begin; begin != changes->end(); begin = end) {
    for (end = begin + 1; end != changes->end() && end->edge == begin->edge; ++end) {
      if (end->operation == kRemoveArc) begin = end;
    }
    if (end - begin > 1) std::ranges::stable_sort(begin, end, {}, &RecordChange::GetIdentity);
    for (; begin != end; ++begin) AppendNetChange(*begin, &net);
  }
  changes->swap(net);
}

void MergeNetChanges(std::span<const RecordChange> older, std::span<const RecordChange> newer,
                     std::vector<RecordChange>* merged) {
  merged->reserve(merged->size() + older.size() + newer.size());
  auto old = older.begin();
  for (const RecordChange& change : newer) {
    const auto end = std::ranges::upper_bound(old, older.end(), change.GetIdentity(), {},
                                              &RecordChange::GetIdentity);
    merged->insert(merged->end(), old, end);
    old = end;
    AppendNetChange(change, merged);
    while (change.operation == kRemoveArc && old != older.end() && old->edge == change.edge) ++old;
  }
  merged->insert(merged->end(), old, older.end());
}

std::optional<ChangeType> GetEffectOnArc(std::span<const RecordChange> changes) {
  for (const RecordChange& change : changes) {
    if (change.operation == kPut || change.operation == kAddArc) return ChangeType::kAdd;
  }
  return changes[0].operation == kRemoveArc ? std::optional(ChangeType::kRemove) : std::nullopt;
}

void CopyValues(std::span<RecordChange> changes, std::vector<char>* storage) {
  size_t size = 0;
  for (const RecordChange& change : changes) size += change.values.size();
  std::vector<char> copy(size);  // The values may point into `storage`.
  char* next = copy.data();
  for (RecordChange& change : changes) {
    change.values = {next, change.values.copy(next, change.values.size())};
    next += change.values.size();
  }
  storage->swap(copy);
}

void EncodeRecordBody(std::span<const RecordChange> changes, std::string* out) {
  const size_t block_count = (changes.size() + kEntriesPerBlock - 1) / kEntriesPerBlock;
  PutVarint(block_count, out);
  const size_t offsets = out->size();
  if (block_count > 0) out->append((block_count - 1) * sizeof(uint32_t), 0);
  const size_t entries = out->size();
  RecordChange previous;
  for (size_t i = 0; i < changes.size(); previous = changes[i++]) {
    if (i % kEntriesPerBlock == 0 && i > 0) {
      const auto offset = static_cast<uint32_t>(out->size() - entries);
      std::memcpy(&(*out)[offsets + (i / kEntriesPerBlock - 1) * sizeof offset], &offset,
                  sizeof offset);
      previous = {};
    }
    const RecordChange& change = changes[i];
    const bool new_row = change.edge.source != previous.edge.source;
    const bool new_key = change.key != previous.key;
    char entry[1 + 4 * kMaxVarintBytes];
    entry[0] = static_cast<char>(static_cast<uint8_t>(change.operation) |
                                 (new_row ? kFlagNewRow : 0) | (new_key ? kFlagNewKey : 0));
    char* end = entry + 1;
    if (new_row) end = WriteVarint(change.edge.source - previous.edge.source, end);
    end = WriteVarint(change.edge.target - (new_row ? 0 : previous.edge.target), end);
    if (new_key) {
      end = WriteVarint(
          Zigzag(static_cast<uint64_t>(change.key) - static_cast<uint64_t>(previous.key)), end);
    }
    if (change.operation == kPut) end = WriteVarint(change.values.size(), end);
    out->append(entry, static_cast<size_t>(end - entry)).append(change.values);
  }
}

Result DecodeRecordBody(std::string_view body, Edge first, Edge last,
                        std::vector<RecordChange>* changes) {
  const auto malformed = [] { return Result::Corrupt("malformed record body in a live tile"); };
  uint64_t block_count = 0;
  std::string_view offsets;
  if (!GetVarint(&body, &block_count) || block_count > body.size()) return malformed();
  if (block_count == 0) return body.empty() ? Result() : malformed();
  if (!GetBytes(&body, (block_count - 1) * sizeof(uint32_t), &offsets)) return malformed();
  const auto get_offset = [&](size_t block) -> size_t {
    if (block == 0 || block == block_count) return block == 0 ? 0 : body.size();
    return LoadFixed<uint32_t>(&offsets[(block - 1) * sizeof(uint32_t)]);
  };
  // Empty if its offsets are wrong.
  const auto get_block = [&](size_t block) {
    const size_t begin = get_offset(block);
    const size_t end = get_offset(block + 1);
    return begin < end && end <= body.size() ? body.substr(begin, end - begin) : std::string_view();
  };
  size_t block = 0;
  for (size_t end = block_count; end - block > 1;) {
    const size_t middle = (block + end) / 2;
    std::string_view bytes = get_block(middle);
    RecordChange change;
    if (!ReadEntry(&bytes, &change)) return malformed();
    (change.edge < first ? block : end) = middle;
  }
  for (; block < block_count; ++block) {
    std::string_view bytes = get_block(block);
    RecordChange change;
    do {
      if (!ReadEntry(&bytes, &change)) return malformed();
      if (last < change.edge) return {};
      if (first <= change.edge) changes->push_back(change);
    } while (!bytes.empty());
  }
  return {};
}

}  // namespace tilegraph::codec
