#include "adapters/graph/row_changes.h"

#include <algorithm>

namespace tilegraph {
namespace {

using codec::RecordChange;
using codec::RecordOperation;
using rocksdb::Status;

// `changes` are all net changes of one arc.
Status FindEffectOnArc(std::span<const RecordChange> changes, BaseRecords* records,
                       ChangeType* effect) {
  if (const std::optional<ChangeType> known = codec::GetEffectOnArc(changes)) {
    *effect = *known;
    return Status::OK();
  }
  std::vector<int64_t> keys;
  TILEGRAPH_RETURN_IF_ERROR(records->ReadKeys(changes[0].edge, &keys));
  const bool is_emptied = std::ranges::includes(changes, keys, {}, &RecordChange::key);
  *effect = is_emptied ? ChangeType::kRemove : ChangeType::kAdd;
  return Status::OK();
}

void ExtendRecords(const RowChanges& old, std::span<const RecordChange> newer, RowChanges* result) {
  constexpr size_t kMaxValueChunks = 32;
  const auto chunk = std::make_shared<std::vector<char>>();
  if (old.values.size() < kMaxValueChunks) {
    std::vector<RecordChange> copied(newer.begin(), newer.end());
    codec::CopyValues(copied, chunk.get());
    codec::MergeNetChanges(old.records, copied, &result->records);
    result->values.reserve(old.values.size() + 1);
    result->values = old.values;
    result->value_bytes = old.value_bytes;
  } else {
    codec::MergeNetChanges(old.records, newer, &result->records);
    codec::CopyValues(result->records, chunk.get());
  }
  result->values.push_back(chunk);
  result->value_bytes += chunk->size();
}

}  // namespace

// Changes are written blind, so only the base can tell which of them count.
Status AddChangesToRecordCount(std::span<const RecordChange> changes, BaseRecords* records,
                               uint64_t* record_count) {
  for (std::vector<int64_t> keys; !changes.empty();) {
    TILEGRAPH_RETURN_IF_ERROR(records->ReadKeys(changes[0].edge, &keys));
    for (const RecordChange& change : codec::TakeFirstArc(&changes)) {
      if (change.operation == RecordOperation::kRemoveArc) {
        *record_count -= keys.size();
        keys.clear();
        continue;
      }
      *record_count += change.operation == RecordOperation::kRemoveKey ? 0U : 1U;
      *record_count -= std::ranges::binary_search(keys, change.key) ? 1U : 0U;
    }
  }
  return Status::OK();
}

Status ExtendRowChanges(const Base& base, const ViewReader& reader, Direction side,
                        bool verify_checksums, const RowChanges& old,
                        std::span<const RecordChange> newer, RowChanges* result) {
  if (result->has_records) ExtendRecords(old, newer, result);
  BaseRows rows(base, reader, side, verify_checksums);
  BaseRecords records(base, base.schema(), reader, side, &rows);
  uint64_t degree = old.degree;
  uint64_t record_count = old.record_count;
  result->changes.reserve(old.changes.size() + newer.size());
  auto older = old.changes.begin();
  while (!newer.empty()) {
    std::span<const RecordChange> of_arc = codec::TakeFirstArc(&newer);
    EdgeChange change{of_arc[0].edge, ChangeType::kAdd};
    const VertexId target = change.edge.target;
    if (base.key_index()) of_arc = SelectTargets<RecordChange>(result->records, target, target);
    TILEGRAPH_RETURN_IF_ERROR(FindEffectOnArc(of_arc, &records, &change.type));
    const auto same =
        std::ranges::lower_bound(older, old.changes.end(), change.edge, {}, &EdgeChange::edge);
    const bool was_changed = same != old.changes.end() && same->edge == change.edge;
    result->changes.insert(result->changes.end(), older, same);
    result->changes.push_back(change);
    older = same + (was_changed ? 1 : 0);
    if (degree != RowChanges::kUnknownCount) {
      bool was_present = was_changed && same->type == ChangeType::kAdd;
      if (!was_changed) TILEGRAPH_RETURN_IF_ERROR(rows.Contains(change.edge, &was_present));
      degree = degree + (change.type == ChangeType::kAdd ? 1 : 0) - (was_present ? 1 : 0);
    }
    if (record_count != RowChanges::kUnknownCount) {
      uint64_t old_effect = 0;
      TILEGRAPH_RETURN_IF_ERROR(AddChangesToRecordCount(
          SelectTargets<RecordChange>(old.records, target, target), &records, &old_effect));
      TILEGRAPH_RETURN_IF_ERROR(AddChangesToRecordCount(of_arc, &records, &record_count));
      record_count -= old_effect;
    }
  }
  result->changes.insert(result->changes.end(), older, old.changes.end());
  result->degree = degree;
  result->record_count = record_count;
  return Status::OK();
}

}  // namespace tilegraph
