// The first records of a row in one order. They make "the newest 20" independent of the length of
// the row, and of the number of its live changes.

#pragma once

#include "adapters/graph/records/edge_selection.h"
#include "adapters/graph/row_entry.h"

namespace tilegraph {

// It describes either the base alone, or the base with the live changes over it.
struct RowHead final : RowEntry {
  // More than a usual page, so that some are left after removes.
  static constexpr size_t kMaxSize = 64;

  // `sorted` are the row's first records. The index of a live one is into `changes`.
  RowHead(std::span<const Candidate> sorted, std::span<const codec::RecordChange> changes,
          bool are_all_records);

  size_t GetMemoryBytes() const override {
    return sizeof *this + candidates.capacity() * sizeof(Candidate) +
           live_records.capacity() * sizeof(codec::RecordChange) + live_values.capacity();
  }

  bool HasFirstRecords(size_t count) const { return has_all_records || candidates.size() >= count; }

  const bool has_all_records;  // Otherwise all others come after the last candidate.
  std::vector<Candidate> candidates;
  std::vector<codec::RecordChange> live_records;
  std::vector<char> live_values;
};

// The head after the net changes `newer`, or null if those depend on the base. `plan` is the one
// that has filled `head`.
std::unique_ptr<RowHead> ExtendRowHead(const Schema& schema, const QueryPlan& plan,
                                       const RowHead& head,
                                       std::span<const codec::RecordChange> newer);

}  // namespace tilegraph
