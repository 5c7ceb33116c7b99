// Gives an EdgeSelection the records that one row has in the base.

#pragma once

#include "adapters/graph/records/base_records.h"
#include "adapters/graph/records/edge_selection.h"

namespace tilegraph {

class BaseSelector {
 public:
  // `changes` are net, and hide the records that they replace or remove.
  BaseSelector(const Base& base, const QueryPlan& plan,
               std::span<const codec::RecordChange> changes, BaseRecords* records,
               EdgeSelection* selection, std::vector<VertexId>* targets)
      : key_index_(base.key_index()),
        plan_(plan),
        changes_(changes),
        records_(*records),
        selection_(*selection),
        targets_(*targets) {}

  // For a base without pages.
  rocksdb::Status AddArcsWithNulls(VertexId vertex, RowSource* rows);

  // The groups are those that BaseRecords::FindGroups() has given.
  rocksdb::Status AddGroups(size_t begin, size_t end);

 private:
  bool HasFullPage() const { return added_count_ >= plan_.limit; }
  bool MayMatch(size_t group) const;
  rocksdb::Status AddBestGroupsFirst(size_t begin, size_t end);
  rocksdb::Status AddGroup(size_t group);
  bool IsBeyondLimit(const codec::Cell& value) const;
  bool MatchesFilters(std::span<const PropertyColumn* const> columns, size_t index) const;

  const std::optional<size_t> key_index_;
  const QueryPlan& plan_;
  const std::span<const codec::RecordChange> changes_;
  BaseRecords& records_;
  EdgeSelection& selection_;
  std::vector<VertexId>& targets_;
  size_t added_count_ = 0;
};

}  // namespace tilegraph
