// Runs a point query on one state of a graph: a base, and the live tiles over it.
//
// The query starts on the latest base that this process has seen, and starts again if a fold has
// replaced that meanwhile. The write tracker tells it so, and which rows have live changes. Without
// a tracker it reads the descriptor and the live tile.

#pragma once

#include "adapters/graph/graph_impl.h"
#include "adapters/graph/legacy/format1_rows.h"
#include "adapters/graph/row_changes.h"
#include "codec/tile/live_tile.h"

namespace tilegraph {

class Query {
 public:
  Query(const GraphImpl& graph, ViewReader* reader) : graph_(graph), reader_(*reader) {}

  // Call it before Run() for a query that may read several live tiles, or one several times.
  void Pin() { reader_.Pin(); }

  // Calls `body` until it has run on the right base. Each call must reset the query's results.
  template <typename Body>
  rocksdb::Status Run(Body body) {
    TILEGRAPH_RETURN_IF_ERROR(Begin());
    for (;;) {
      rocksdb::Status status = body();
      bool is_stale = false;
      TILEGRAPH_RETURN_IF_ERROR(End(&is_stale));
      if (!is_stale) return status;
    }
  }

  // The same with `body(RowSource*)`, which is given one direction of the base.
  template <typename Body>
  rocksdb::Status RunOnRows(Direction side, Body body) {
    return Run([&] {
      if (base().descriptor().format1_grid) [[unlikely]] {
        Format1Rows rows(base(), reader_, side, graph_.paranoid_checks());
        return body(&rows);
      }
      BaseRows rows(base(), reader_, side, graph_.paranoid_checks());
      return body(&rows);
    });
  }

  // The rest is for `body`.
  const GraphImpl& graph() const { return graph_; }
  const Base& base() const { return *state_->base; }
  const ViewReader& reader() const { return reader_; }
  bool before_creation() const { return before_creation_; }
  void CountBaseLookups(uint64_t count) { cost_.base_lookups += count; }
  // Reading 8 of them takes about as long as a lookup.
  void CountLiveRecords(uint64_t count) { CountBaseLookups(count / 8); }

  // Whether the row is known to have no live changes, without a read.
  bool IsRowClean(Direction side, VertexId row) const {
    return IsGraphClean() ||
           (tracks_rows_ && writes_->GetRowSequence(writes_->HashRow(side, row)) < clean_sequence_);
  }

  // Advances the scan for clean rows as far as `row_count` point queries would.
  void AdvanceRowScan(uint64_t row_count);

  // Gives the live changes in the window, ascending, until the next call. The limit only bounds the
  // work: once it is met, window->last is lowered.
  rocksdb::Status ReadChanges(Direction side, codec::RowWindow* window,
                              std::span<const EdgeChange>* changes) {
    *changes = {};
    row_changes_ = nullptr;
    return IsGraphClean() ? rocksdb::Status::OK() : ReadChangesOfRow(side, window, changes);
  }

  // The same for the net changes of records. The limit is ignored. A dirty row with fewer changes
  // than `min_cached_count` does not enter the cache.
  rocksdb::Status ReadRecordChanges(Direction side, codec::RowWindow window,
                                    std::span<const codec::RecordChange>* changes,
                                    size_t min_cached_count = 0);

  uint64_t FindCachedDegree(Direction side, VertexId row);

  // The cache entry that the last ReadChanges() has used or made, or null.
  const RowChanges* row_changes() const { return row_changes_; }

  // These four serve every kind of RowEntry.
  struct RowState {
    bool is_clean = false;
    bool is_cacheable = false;
    uint64_t sequence = 0;               // An upper bound of its last write.
    const RowEntry* entry = nullptr;     // If the cache has a valid one.
    const RowEntry* outdated = nullptr;  // If it has one that lacks only later writes.
  };
  RowState LookUpRow(Direction side, VertexId row, const GraphCache::Key& key,
                     GraphCache::Handle* handle) const;

  // Call it before reading the changes for a new entry.
  bool CanInsert(Direction side, VertexId row, const RowState& state) const;

  // The net changes that `state.outdated` lacks, valid until the next call. Unset if some have left
  // the memtable.
  rocksdb::Status ReadLaterChanges(Direction side, VertexId row, const RowState& state,
                                   std::optional<std::vector<codec::RecordChange>>* changes);

  // Replaces the entry that `handle` has. It leaves `entry` with the caller if the cache refuses
  // it.
  template <typename Entry>
  void InsertRowEntry(const GraphCache::Key& key, const RowState& state,
                      std::unique_ptr<Entry>* entry, GraphCache::Handle* handle) {
    if (PrepareInsert(key, state, *handle, entry->get()))
      *handle = base().cache().Insert(key, entry);
  }

 private:
  rocksdb::Status Begin();
  rocksdb::Status End(bool* is_stale);
  rocksdb::Status LoadState();
  void CheckTracking();
  bool IsStateCurrent() const;

  bool IsGraphClean() const {
    return tracks_rows_ && writes_->any_row_sequence() < clean_sequence_;
  }
  bool PrepareInsert(const GraphCache::Key& key, const RowState& state,
                     const GraphCache::Handle& old, RowEntry* entry) const;
  std::unique_ptr<RowChanges> NewRowChanges() const;
  void InsertRowChanges(Direction side, VertexId row, const RowState& state);
  rocksdb::Status CheckLayouts(Direction side, VertexId row);
  rocksdb::Status ReadChangesOfRow(Direction side, codec::RowWindow* window,
                                   std::span<const EdgeChange>* changes);

  // Leaves `row` null if the row is clean. It may have changes outside the window.
  rocksdb::Status ReadRow(Direction side, bool needs_records, size_t min_cached_count,
                          codec::RowWindow* window, const RowChanges** row);

  // Each of these fills `read_changes_`. The first leaves it null if it cannot.
  rocksdb::Status ExtendCachedChanges(Direction side, VertexId row, const RowState& state);
  rocksdb::Status ReadLiveArcs(Direction side, codec::RowWindow* window);
  rocksdb::Status ReadLiveRecords(Direction side, const codec::RowWindow& window);

  // Calls `read(const codec::LiveTile&)` with each live tile of the row, oldest first.
  template <typename Read>
  rocksdb::Status ReadLiveTiles(Direction side, VertexId row, Read read);

  const GraphImpl& graph_;
  ViewReader& reader_;
  const rocksdb::Snapshot* snapshot_ = nullptr;
  const GraphWrites* writes_ = nullptr;  // Null if this query cannot rely on the tracker.
  std::shared_ptr<const ReadState> state_;
  bool before_creation_ = false;

  bool tracks_rows_ = false;
  uint64_t clean_sequence_ = 0;  // As CleanRows::sequence().
  bool needs_row_scan_ = false;
  LiveReadCost cost_;

  std::unique_ptr<RowChanges> read_changes_;  // Those that are not in the cache.
  GraphCache::Handle cached_changes_;
  std::vector<std::string> later_operands_;
  const RowChanges* row_changes_ = nullptr;
};

}  // namespace tilegraph
