// The live changes of one row, as queries keep them in the cache.

#pragma once

#include "adapters/graph/records/base_records.h"
#include "adapters/graph/row_entry.h"
#include "codec/records/record_changes.h"

namespace tilegraph {

struct RowChanges final : RowEntry {
  static constexpr uint64_t kUnknownCount = UINT64_MAX;

  size_t GetMemoryBytes() const override {
    return sizeof *this + changes.capacity() * sizeof(EdgeChange) +
           records.capacity() * sizeof(codec::RecordChange) + value_bytes;
  }

  bool has_changes = true;  // Otherwise they are too many, and it only holds the counts.

  std::vector<EdgeChange> changes;           // Ascending.
  std::vector<codec::RecordChange> records;  // Net.

  // The values of `records`. An extension shares the older ones.
  std::vector<std::shared_ptr<const std::vector<char>>> values;
  size_t value_bytes = 0;

  // Of the row with the changes.
  mutable std::atomic<uint64_t> degree = kUnknownCount;
  mutable std::atomic<uint64_t> record_count = kUnknownCount;
};

// Fills the changes and the counts of `result`, which is empty. `newer` are the net changes since
// `old`. It reads the base only for their arcs.
rocksdb::Status ExtendRowChanges(const Base& base, const ViewReader& reader, Direction side,
                                 bool verify_checksums, const RowChanges& old,
                                 std::span<const codec::RecordChange> newer, RowChanges* result);

// Adds the effect of net changes to the count of the base's records, modulo 2^64.
rocksdb::Status AddChangesToRecordCount(std::span<const codec::RecordChange> changes,
                                        BaseRecords* records, uint64_t* record_count);

// Those of the ascending changes of one row whose targets lie from `first` to `last`.
template <typename Change>
std::span<const Change> SelectTargets(std::span<const Change> changes, VertexId first,
                                      VertexId last) {
  const auto get_target = [](const Change& change) { return change.edge.target; };
  if (first != 0) {
    changes = {std::ranges::lower_bound(changes, first, {}, get_target), changes.end()};
  }
  if (last != codec::kMaxVertexId) {
    changes = {changes.begin(), std::ranges::upper_bound(changes, last, {}, get_target)};
  }
  return changes;
}

}  // namespace tilegraph
