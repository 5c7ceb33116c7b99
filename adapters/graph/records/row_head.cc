#include "adapters/graph/records/row_head.h"

#include <algorithm>

namespace tilegraph {

using codec::RecordChange;

RowHead::RowHead(std::span<const Candidate> sorted, std::span<const RecordChange> changes,
                 bool are_all_records)
    : has_all_records(are_all_records), candidates(sorted.begin(), sorted.end()) {
  live_records.reserve(std::min(sorted.size(), changes.size()));
  for (Candidate& record : candidates) {
    if (record.group != Candidate::kLive) continue;
    live_records.push_back(changes[record.index]);
    record.index = (live_records.size() - 1) & INT32_MAX;
  }
  codec::CopyValues(live_records, &live_values);
}

std::unique_ptr<RowHead> ExtendRowHead(const Schema& schema, const QueryPlan& plan,
                                       const RowHead& head, std::span<const RecordChange> newer) {
  const auto is_add = [](const RecordChange& change) {
    return change.operation == codec::RecordOperation::kAddArc;
  };
  if (std::ranges::any_of(newer, is_add)) return nullptr;
  std::vector<Candidate> added;
  EdgeSelection selection(plan, &added);
  if (!selection.AddPuts(schema, newer).ok()) return nullptr;
  selection.SortCandidates();

  boost::container::small_vector<RecordChange, 2 * RowHead::kMaxSize> changes(newer.begin(),
                                                                              newer.end());
  boost::container::small_vector<Candidate, 2 * RowHead::kMaxSize> merged;
  auto next_added = added.begin();
  for (Candidate record : head.candidates) {
    while (next_added != added.end() && !selection.IsBefore(record, *next_added)) {
      merged.push_back(*next_added++);
    }
    if (IsOverridden(record, newer)) continue;
    if (record.group == Candidate::kLive) {
      changes.push_back(head.live_records[record.index]);
      record.index = (changes.size() - 1) & INT32_MAX;
    }
    merged.push_back(record);
  }
  if (head.has_all_records) merged.insert(merged.end(), next_added, added.end());
  return std::make_unique<RowHead>(
      std::span(merged.data(), std::min(merged.size(), RowHead::kMaxSize)),
      std::span(changes.data(), changes.size()),
      head.has_all_records && merged.size() < RowHead::kMaxSize);
}

}  // namespace tilegraph
