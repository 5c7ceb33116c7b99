#include "adapters/graph/records/edge_reader.h"

#include <algorithm>

#include "adapters/graph/records/base_selector.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using codec::RecordChange;
using codec::RecordOperation;
using rocksdb::Status;

// `newer` may override the head's records.
void AddHeadRecords(const QueryPlan& plan, const RowHead& head, std::span<const RecordChange> newer,
                    EdgeSelection* selection) {
  size_t count = 0;
  for (const Candidate& record : head.candidates) {
    if (count == plan.limit) break;
    const uint64_t sort_key = selection->ToOrder(record.order);
    const auto matches = [&](const ValueFilter& filter) {
      return record.is_unordered == 0 && filter.Overlaps({sort_key, sort_key});
    };
    if (std::ranges::all_of(plan.filters, matches) && !IsOverridden(record, newer) &&
        selection->Add(record)) {
      ++count;
    }
  }
}

}  // namespace

Status EdgeReader::Read(EdgeTable* edges, std::string* token) {
  plan_.projection.ResetTable(schema_, edges);
  if (token != nullptr) token->clear();
  if (plan_.limit == 0 || plan_.first_target > plan_.last_target) return Status::OK();
  EdgeSelection selection(plan_, &buffers_.candidates);
  TILEGRAPH_RETURN_IF_ERROR(Select(&selection));
  const std::span<const Candidate> selected = buffers_.candidates;
  if (token != nullptr && selected.size() == plan_.limit) *token = EncodePageToken(selected.back());
  return AppendSelected(selected, edges);
}

bool EdgeReader::CanUseRowHead() const {
  return plan_.order_property && !HasVariableSize(plan_.order_type) &&
         plan_.limit <= RowHead::kMaxSize && plan_.first_target != plan_.last_target &&
         std::ranges::all_of(plan_.filters, [this](const ValueFilter& filter) {
           return filter.property == plan_.order_property;
         });
}

void EdgeReader::BuildHeadPlan(QueryPlan* plan) const {
  plan->key_index = plan_.key_index;
  plan->order_property = plan_.order_property;
  plan->order_type = plan_.order_type;
  plan->descending = plan_.descending;
  plan->limit = RowHead::kMaxSize;
}

Status EdgeReader::ReadChanges(size_t min_cached_count) {
  if (std::exchange(has_read_changes_, true)) return Status::OK();
  return query_.ReadRecordChanges(side_, {vertex_, plan_.first_target, plan_.last_target},
                                  &changes_, min_cached_count);
}

Status EdgeReader::ReadBaseHead(GraphCache::Handle* head) {
  size_t begin = 0;
  size_t end = 0;
  TILEGRAPH_RETURN_IF_ERROR(records_.FindGroups(vertex_, 0, UINT64_MAX, &begin, &end));
  if (begin == end) return Status::OK();
  if (end - begin == 1) {
    RowPart part;
    TILEGRAPH_RETURN_IF_ERROR(records_.ReadPart(begin, &part));
    if (part.record_count() < RowHead::kMaxSize) return Status::OK();
  }
  using enum GraphCache::Kind;
  const GraphCache::Key key =
      base_.GetRecordCacheKey(plan_.descending ? kLastRecords : kFirstRecords, side_,
                              plan_.order_property.value_or(0), vertex_);
  *head = base_.cache().Lookup(key);
  if (head->get<RowHead>() != nullptr || !query_.reader().view().options->fill_cache) {
    return Status::OK();
  }
  QueryPlan plan;
  BuildHeadPlan(&plan);
  EdgeSelection selection(plan, &buffers_.candidates);
  TILEGRAPH_RETURN_IF_ERROR(BaseSelector(base_, plan, {}, &records_, &selection, &buffers_.targets)
                                .AddGroups(begin, end));
  const std::span<const Candidate> sorted = selection.SortCandidates();
  if (sorted.size() < RowHead::kMaxSize) return Status::OK();
  auto built = std::make_unique<RowHead>(sorted, std::span<const RecordChange>(), false);
  *head = base_.cache().Insert(key, &built);
  return Status::OK();
}

Status EdgeReader::BuildLiveHead(const Query::RowState& state) {
  QueryPlan plan;
  BuildHeadPlan(&plan);
  if (state.outdated != nullptr) {
    std::optional<std::vector<RecordChange>> later;
    TILEGRAPH_RETURN_IF_ERROR(query_.ReadLaterChanges(side_, vertex_, state, &later));
    const auto& outdated = static_cast<const RowHead&>(*state.outdated);
    if (later) built_head_ = ExtendRowHead(schema_, plan, outdated, *later);
    if (built_head_ != nullptr && built_head_->HasFirstRecords(plan_.limit)) return Status::OK();
    built_head_.reset();
  }
  // The head takes the role of a short row's changes in the cache.
  TILEGRAPH_RETURN_IF_ERROR(ReadChanges(/*min_cached_count=*/RowHead::kMaxSize));
  if (changes_.empty()) return Status::OK();
  EdgeSelection selection(plan, &buffers_.candidates);
  TILEGRAPH_RETURN_IF_ERROR(SelectOverBase(plan, &selection));
  const std::span<const Candidate> sorted = buffers_.candidates;
  built_head_ = std::make_unique<RowHead>(sorted, changes_, sorted.size() < RowHead::kMaxSize);
  return Status::OK();
}

Status EdgeReader::ReadLiveHead(const RowHead** head) {
  const GraphCache::Key key = query_.graph().state().GetLiveHeadKey(
      side_, vertex_, plan_.order_property.value_or(0), plan_.descending);
  const Query::RowState state = query_.LookUpRow(side_, vertex_, key, &cached_head_);
  *head = static_cast<const RowHead*>(state.entry);
  if (*head != nullptr && (*head)->HasFirstRecords(plan_.limit)) return Status::OK();
  *head = nullptr;
  if (!query_.CanInsert(side_, vertex_, state)) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(BuildLiveHead(state));
  *head = built_head_.get();
  if (*head != nullptr) query_.InsertRowEntry(key, state, &built_head_, &cached_head_);
  return Status::OK();
}

Status EdgeReader::Select(EdgeSelection* selection) {
  const RowHead* head = nullptr;
  if (CanUseRowHead()) TILEGRAPH_RETURN_IF_ERROR(ReadLiveHead(&head));
  if (head != nullptr) {
    selection->Clear();
    AddHeadRecords(plan_, *head, {}, selection);
    if (buffers_.candidates.size() == plan_.limit || head->has_all_records) {
      changes_ = head->live_records;
      return Status::OK();
    }
  }
  TILEGRAPH_RETURN_IF_ERROR(ReadChanges(/*min_cached_count=*/0));
  return SelectOverBase(plan_, selection);
}

Status EdgeReader::SelectOverBase(const QueryPlan& plan, EdgeSelection* selection) {
  GraphCache::Handle handle;
  if (CanUseRowHead() && records_.has_pages()) TILEGRAPH_RETURN_IF_ERROR(ReadBaseHead(&handle));
  selection->Clear();
  if (const auto* const head = handle.get<RowHead>()) {
    AddHeadRecords(plan, *head, changes_, selection);
    selection->SortCandidates();
    TILEGRAPH_RETURN_IF_ERROR(AddLiveRecords(selection));
    const std::span<const Candidate> selected = selection->SortCandidates();
    if (selected.size() == plan.limit &&
        !selection->IsBefore(head->candidates.back(), selected.back())) {
      return Status::OK();
    }
    selection->Clear();
  }
  TILEGRAPH_RETURN_IF_ERROR(AddBaseRecords(plan, selection));
  TILEGRAPH_RETURN_IF_ERROR(AddLiveRecords(selection));
  selection->SortCandidates();
  return Status::OK();
}

Status EdgeReader::AddBaseRecords(const QueryPlan& plan, EdgeSelection* selection) {
  BaseSelector base(base_, plan, changes_, &records_, selection, &buffers_.targets);
  if (!records_.has_pages()) return base.AddArcsWithNulls(vertex_, rows_);
  size_t begin = 0;
  size_t end = 0;
  TILEGRAPH_RETURN_IF_ERROR(
      records_.FindGroups(vertex_, plan.first_target, plan.last_target, &begin, &end));
  return base.AddGroups(begin, end);
}

// A kAddArc makes a record only if the base has none, or if a kRemoveArc has come before it.
Status EdgeReader::IsAddedRecord(const RecordChange& change, bool* is_record) {
  const auto first = std::ranges::lower_bound(changes_, change.edge, {}, &RecordChange::edge);
  std::vector<int64_t> keys;
  if (first->operation != RecordOperation::kRemoveArc) {
    TILEGRAPH_RETURN_IF_ERROR(records_.ReadKeys(change.edge, &keys));
  }
  *is_record = !std::ranges::binary_search(keys, 0);
  return Status::OK();
}

Status EdgeReader::AddLiveRecords(EdgeSelection* selection) {
  if (changes_.empty()) return Status::OK();
  query_.CountLiveRecords(changes_.size());
  TILEGRAPH_RETURN_IF_ERROR(selection->AddPuts(schema_, changes_));
  for (size_t index = 0; index < changes_.size(); ++index) {
    if (changes_[index].operation != RecordOperation::kAddArc) continue;
    bool is_record = false;
    TILEGRAPH_RETURN_IF_ERROR(IsAddedRecord(changes_[index], &is_record));
    if (is_record) TILEGRAPH_RETURN_IF_ERROR(selection->AddChange(schema_, changes_[index], index));
  }
  return Status::OK();
}

Status EdgeReader::AppendSelected(std::span<const Candidate> selected, EdgeTable* edges) {
  edges->sources.assign(selected.size(), vertex_);
  edges->targets.resize(selected.size());
  std::ranges::transform(selected, edges->targets.begin(), &Candidate::target);
  for (size_t begin = 0, end = 1; begin < selected.size(); begin = end++) {
    const Candidate& first = selected[begin];
    if (first.group >= Candidate::kNoValues) {
      const RecordChange change =
          first.group == Candidate::kLive ? changes_[first.index] : RecordChange();
      const codec::Result result =
          plan_.projection.AppendValues(schema_, base_.key_index(), change, edges);
      if (!result.ok()) return ToStatus(result, DescribeArc(change.edge));
      continue;
    }
    while (end < selected.size() && selected[end].group == first.group &&
           selected[end].index == first.index + (end - begin)) {
      ++end;
    }
    for (size_t i = 0; i < edges->columns.size(); ++i) {
      TILEGRAPH_RETURN_IF_ERROR(AppendBaseValues(selected.subspan(begin, end - begin),
                                                 plan_.projection.indexes[i], &edges->columns[i]));
    }
  }
  return Status::OK();
}

// The records are consecutive in one group.
Status EdgeReader::AppendBaseValues(std::span<const Candidate> run, size_t property,
                                    PropertyColumn* column) {
  if (run.size() == 1 && property == base_.key_index()) {
    column->AppendWord(static_cast<uint64_t>(run[0].key));
    return Status::OK();
  }
  const PropertyColumn* values = nullptr;
  TILEGRAPH_RETURN_IF_ERROR(records_.ReadValues(run[0].group, property, &values));
  column->AppendRange(*values, run[0].index, run[0].index + run.size());
  return Status::OK();
}

}  // namespace tilegraph
