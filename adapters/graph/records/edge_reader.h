// One run of GetEdges() on one state. It lays a row's live changes over its records in the base.

#pragma once

#include "adapters/graph/query.h"
#include "adapters/graph/records/base_records.h"
#include "adapters/graph/records/row_head.h"

namespace tilegraph {

class EdgeReader {
 public:
  // Reused, so that a small query allocates nothing.
  struct Buffers {
    void ReleaseIfLarge() {
      constexpr size_t kMaxKeptItems = 8192;
      if (std::max(candidates.capacity(), targets.capacity()) > kMaxKeptItems) *this = Buffers();
    }

    std::vector<Candidate> candidates;
    std::vector<VertexId> targets;
  };

  EdgeReader(Query* query, Direction side, VertexId vertex, RowSource* rows, const Schema& schema,
             const QueryPlan& plan, Buffers* buffers)
      : query_(*query),
        base_(query->base()),
        side_(side),
        vertex_(vertex),
        rows_(rows),
        schema_(schema),
        plan_(plan),
        buffers_(*buffers),
        records_(base_, schema, query->reader(), side, rows) {}

  // The table has `vertex` as its sources. `token` may be null.
  rocksdb::Status Read(EdgeTable* edges, std::string* token);

 private:
  bool CanUseRowHead() const;
  void BuildHeadPlan(QueryPlan* plan) const;
  rocksdb::Status ReadChanges(size_t min_cached_count);

  // These leave the head null if the row has none.
  rocksdb::Status ReadBaseHead(GraphCache::Handle* head);
  rocksdb::Status ReadLiveHead(const RowHead** head);
  rocksdb::Status BuildLiveHead(const Query::RowState& state);

  rocksdb::Status Select(EdgeSelection* selection);
  rocksdb::Status SelectOverBase(const QueryPlan& plan, EdgeSelection* selection);
  rocksdb::Status AddBaseRecords(const QueryPlan& plan, EdgeSelection* selection);
  rocksdb::Status AddLiveRecords(EdgeSelection* selection);
  rocksdb::Status IsAddedRecord(const codec::RecordChange& change, bool* is_record);

  rocksdb::Status AppendSelected(std::span<const Candidate> selected, EdgeTable* edges);
  rocksdb::Status AppendBaseValues(std::span<const Candidate> run, size_t property,
                                   PropertyColumn* column);

  Query& query_;
  const Base& base_;
  const Direction side_;
  const VertexId vertex_;
  RowSource* const rows_;
  const Schema& schema_;
  const QueryPlan& plan_;
  Buffers& buffers_;
  BaseRecords records_;

  bool has_read_changes_ = false;
  std::span<const codec::RecordChange> changes_;  // The index of a live Candidate is into these.
  GraphCache::Handle cached_head_;
  std::unique_ptr<RowHead> built_head_;  // Unless the cache has taken it.
};

}  // namespace tilegraph
