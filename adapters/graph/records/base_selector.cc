#include "adapters/graph/records/base_selector.h"

#include <algorithm>

namespace tilegraph {

using codec::Cell;
using rocksdb::Status;

Status BaseSelector::AddArcsWithNulls(VertexId vertex, RowSource* rows) {
  if (!plan_.filters.empty()) return Status::OK();
  // Nulls are all equal, so the order is that of the targets.
  const VertexId first = plan_.previous && plan_.previous->is_unordered != 0
                             ? std::max(plan_.first_target, plan_.previous->target)
                             : plan_.first_target;
  const size_t limit = plan_.limit + std::min(changes_.size() + 1, SIZE_MAX - plan_.limit);
  if (first > plan_.last_target) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(rows->Read({vertex, first, plan_.last_target, limit}, &targets_));
  for (const VertexId target : targets_) {
    const Candidate record{.target = target, .group = Candidate::kNoValues};
    if (!IsOverridden(record, changes_)) selection_.Add(record, {});
  }
  return Status::OK();
}

Status BaseSelector::AddGroups(size_t begin, size_t end) {
  if (plan_.order_property && end - begin > 1 && plan_.limit != SIZE_MAX) {
    return AddBestGroupsFirst(begin, end);
  }
  for (size_t group = begin; group < end; ++group) {
    if (MayMatch(group)) TILEGRAPH_RETURN_IF_ERROR(AddGroup(group));
    const bool has_only_edge =
        plan_.key && plan_.first_target == plan_.last_target && added_count_ > 0;
    if (has_only_edge || (!plan_.order_property && HasFullPage())) break;
  }
  return Status::OK();
}

bool BaseSelector::MayMatch(size_t group) const {
  return std::ranges::all_of(plan_.filters, [&](const ValueFilter& filter) {
    return filter.Overlaps(records_.directory().GetRange(group, filter.property));
  });
}

Status BaseSelector::AddBestGroupsFirst(size_t begin, size_t end) {
  std::vector<std::pair<uint64_t, size_t>> heap;  // The least order in each group, and the group.
  for (size_t group = begin; group < end; ++group) {
    const auto [min, max] = records_.directory().GetRange(group, plan_.order_property.value_or(0));
    if (!MayMatch(group)) continue;
    heap.emplace_back(min > max ? UINT64_MAX : selection_.ToOrder(plan_.descending ? max : min),
                      group);
  }
  std::ranges::make_heap(heap, std::greater());
  while (!heap.empty() && heap.front().first <= selection_.max_order()) {
    TILEGRAPH_RETURN_IF_ERROR(AddGroup(heap.front().second));
    std::ranges::pop_heap(heap, std::greater());
    heap.pop_back();
    if (heap.size() > plan_.limit && HasFullPage()) selection_.SortCandidates();
  }
  return Status::OK();
}

Status BaseSelector::AddGroup(size_t group) {
  RowPart part;
  TILEGRAPH_RETURN_IF_ERROR(records_.ReadPart(group, &part));
  TILEGRAPH_RETURN_IF_ERROR(records_.ReadTargets(part, &targets_));
  auto target = targets_.begin();
  auto end = targets_.end();
  if (plan_.first_target != 0) target = std::lower_bound(target, end, plan_.first_target);
  if (plan_.last_target != UINT64_MAX) end = std::upper_bound(target, end, plan_.last_target);
  if (target == end) return Status::OK();
  const PropertyColumn* keys = nullptr;
  const PropertyColumn* ordered = nullptr;
  std::array<const PropertyColumn*, 2> filtered{};
  if (key_index_) TILEGRAPH_RETURN_IF_ERROR(records_.ReadValues(group, *key_index_, &keys));
  if (plan_.order_property) {
    TILEGRAPH_RETURN_IF_ERROR(records_.ReadValues(group, *plan_.order_property, &ordered));
  }
  for (size_t i = 0; i < plan_.filters.size(); ++i) {
    TILEGRAPH_RETURN_IF_ERROR(records_.ReadValues(group, plan_.filters[i].property, &filtered[i]));
  }
  for (; target != end && (ordered != nullptr || !HasFullPage()); ++target) {
    const size_t arc = part.first_arc + static_cast<size_t>(target - targets_.begin());
    size_t index = part.index->GetFirstRecord(arc);
    size_t end_index = part.index->GetFirstRecord(arc + 1);
    if (keys != nullptr && plan_.key) {
      const auto* const first = keys->word_buffer();
      index = static_cast<size_t>(
          std::ranges::lower_bound(first + index, first + end_index, *plan_.key, {},
                                   [](uint64_t key) { return static_cast<int64_t>(key); }) -
          first);
      end_index = std::min(end_index, index + 1);
    }
    for (; index < end_index; ++index) {
      const Cell value = ordered == nullptr ? Cell() : codec::GetCell(*ordered, index);
      if (ordered != nullptr && IsBeyondLimit(value)) continue;
      if (!MatchesFilters(filtered, index)) continue;
      Candidate record{.target = *target, .group = static_cast<uint32_t>(group)};
      record.index = index % codec::kMaxGroupRecords;
      if (keys != nullptr) record.key = static_cast<int64_t>(keys->word_buffer()[index]);
      if (!IsOverridden(record, changes_) && selection_.Add(record, value)) ++added_count_;
    }
  }
  return Status::OK();
}

bool BaseSelector::IsBeyondLimit(const Cell& value) const {
  const std::optional<uint64_t> sort_key = codec::GetSortKey(plan_.order_type, value);
  return sort_key && selection_.ToOrder(*sort_key) > selection_.max_order();
}

bool BaseSelector::MatchesFilters(std::span<const PropertyColumn* const> columns,
                                  size_t index) const {
  for (size_t i = 0; i < plan_.filters.size(); ++i) {
    if (!plan_.filters[i].Matches(codec::GetCell(*columns[i], index))) return false;
  }
  return true;
}

}  // namespace tilegraph
