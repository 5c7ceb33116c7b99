// The one implementation of Graph. Its parts are in graph.cc, graph_reads.cc, graph_writes.cc
// and records/.

#pragma once

#include <memory>

#include "adapters/graph/graph_state.h"
#include "adapters/graph/host_kind.h"
#include "adapters/graph/row_locks.h"
#include "adapters/sort/scratch_directory.h"
#include "codec/records/record_changes.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// A handle's access to the background work that its reads and writes must not wait for.
class SchedulerClient {
 public:
  // That of a graph's last handle cancels the graph's fold, and waits for it.
  virtual ~SchedulerClient() = default;

  // These return at once.
  virtual void ScheduleFold(FoldPriority priority) = 0;
  virtual void ScheduleFlush() = 0;

  // Whether work for the graph is running, or will start without further delay.
  virtual bool IsBusy() const = 0;
};

class GraphImpl final : public Graph {
 public:
  static const GraphImpl& Of(const Graph& graph) { return static_cast<const GraphImpl&>(graph); }
  static GraphImpl& Of(Graph& graph) { return static_cast<GraphImpl&>(graph); }

  // The graph is the one that `descriptor` belongs to. `scheduler` may be null.
  GraphImpl(const Store& store, const GraphOptions& options, std::shared_ptr<GraphState> state,
            const Descriptor& descriptor, std::unique_ptr<SchedulerClient> scheduler);

  void Own(std::unique_ptr<Database> database) { database_ = std::move(database); }

  Store store() const override { return store_; }
  const std::string& name() const override { return state_->name(); }
  GraphKind kind() const override { return attached_.kind; }
  IdKind ids() const override { return attached_.ids; }
  std::optional<DeclaredVertices> declared_vertices() const override;

  rocksdb::Status Write(const WriteTarget& to, std::span<const EdgeChange> changes) override;
  rocksdb::Status RemoveVertex(const rocksdb::WriteOptions& options, VertexId vertex) override;

  // Writes the changes together with the keys that `batch` has.
  rocksdb::Status WriteWithBatch(const rocksdb::WriteOptions& options,
                                 std::span<const EdgeChange> changes, rocksdb::WriteBatch* batch);

  rocksdb::Status HasEdge(const ReadView& view, VertexId source, VertexId target,
                          bool* present) const override;
  using Graph::Neighbors;
  rocksdb::Status Neighbors(const ReadView& view, VertexId vertex, Direction direction,
                            const NeighborRange& range,
                            std::vector<VertexId>* neighbors) const override;
  rocksdb::Status ReadNeighbors(ViewReader* reader, VertexId vertex, Direction direction,
                                const NeighborRange& range, std::vector<VertexId>* neighbors) const;
  rocksdb::Status MultiNeighbors(const ReadView& view, std::span<const VertexId> vertices,
                                 Direction direction,
                                 std::vector<std::vector<VertexId>>* lists) const override;
  rocksdb::Status Degree(const ReadView& view, VertexId vertex, Direction direction,
                         uint64_t* degree) const override;
  rocksdb::Status CountEdges(const ReadView& view, uint64_t* edges) const override;
  std::unique_ptr<NeighborCursor> NewNeighborCursor(const ReadView& view, VertexId vertex,
                                                    Direction direction) const override;
  std::unique_ptr<EdgeCursor> NewEdgeCursor(const ReadView& view,
                                            const ScanOptions& options) const override;

  Schema schema() const override;
  rocksdb::Status AddProperty(const Property& property) override;
  using Graph::PutEdge;
  rocksdb::Status PutEdge(const WriteTarget& to, VertexId source, VertexId target,
                          std::span<const NamedValue> values) override;
  rocksdb::Status PutEdges(const WriteTarget& to, const EdgeTable& edges) override;
  using Graph::RemoveEdge;
  rocksdb::Status RemoveEdge(const WriteTarget& to, VertexId source, VertexId target,
                             int64_t key) override;
  rocksdb::Status RemoveEdges(const WriteTarget& to, const EdgeTable& edges) override;
  using Graph::GetEdges;
  rocksdb::Status GetEdges(const ReadView& view, VertexId vertex, const EdgeQuery& query,
                           EdgeTable* edges, std::string* next_page_token) const override;
  rocksdb::Status CountRecords(const ReadView& view, VertexId vertex, Direction direction,
                               uint64_t* record_count) const override;
  std::unique_ptr<RecordCursor> NewRecordCursor(
      const ReadView& view, const ScanOptions& options,
      const std::optional<std::vector<std::string>>& columns) const override;

  GraphState& state() const { return *state_; }
  const SchedulerClient* scheduler() const { return scheduler_.get(); }
  bool folds_foreign_writes() const { return folds_foreign_writes_; }
  ViewReader NewReader(const ReadView& view) const {
    return {store_, view, state_->secondary_reader()};
  }
  const HostKind& host() const { return host_; }
  uint64_t creation_epoch() const { return attached_.creation_epoch; }
  bool paranoid_checks() const { return paranoid_checks_; }

  const LiveLayout& live_layout(Direction side) const { return live_[static_cast<size_t>(side)]; }
  KeyRange live_keys() const {
    return PrefixRange(EpochPrefix(name(), Section::kLive, creation_epoch()));
  }

  // Turns a query's direction into that of the tiles which answer it.
  rocksdb::Status ToStoredDirection(Direction* direction) const;

  // Whether `base` is one of the graph which this handle was attached to.
  bool Owns(const Base& base) const {
    return !base.descriptor().dropped &&
           base.descriptor().creation_epoch == attached_.creation_epoch;
  }

  // The graph's base in the state that `keys` reads: null before the graph was made, NotFound after
  // it was dropped.
  rocksdb::Status ReadBase(const KeySource& keys, std::shared_ptr<const Base>* base) const;

  // The same for a query.
  rocksdb::Status LoadReadState(const ViewReader& reader, const rocksdb::Snapshot* snapshot,
                                std::shared_ptr<const ReadState>* state) const;

  // For what a scan cannot sort in memory.
  std::unique_ptr<ScratchDirectory> NewScratchDirectory() const;

  // Stands in for the base of a state that is older than the graph.
  std::shared_ptr<const Base> NewEmptyBase() const;

  void AddReadCost(const LiveReadCost& cost) const;

 private:
  // Keeps the graph from being dropped unnoticed while the transaction relies on it.
  rocksdb::Status Join(rocksdb::Transaction* transaction) const;

  // Each does nothing unless the view is for update.
  rocksdb::Status HoldArc(const ReadView& view, Edge arc) const;
  rocksdb::Status HoldRow(const ReadView& view, Direction side, VertexId row) const;

  // Puts the merges into `batch`, and the deletes of the stripes into `locks` unless it is null.
  template <typename Change, typename Locks>
  rocksdb::Status AddChanges(std::span<const Change> changes, rocksdb::WriteBatchBase* batch,
                             Locks* locks) const;

  // A Change is an EdgeChange, or in a graph with properties a codec::RecordChange.
  template <typename Change>
  rocksdb::Status AddToBatch(std::span<const Change> changes, rocksdb::WriteBatchBase* batch) const;
  template <typename Change>
  rocksdb::Status WriteChanges(const WriteTarget& to, std::span<const Change> changes) const;
  template <typename Change>
  rocksdb::Status WriteDirectly(const rocksdb::WriteOptions& options,
                                std::span<const Change> changes, rocksdb::WriteBatch* batch) const;
  rocksdb::Status WriteRecords(const WriteTarget& to,
                               std::span<const codec::RecordChange> changes) const;

  // Calls `write(std::span<const Change>)` with the changes in the form that the graph needs.
  template <typename WriteSpan>
  rocksdb::Status ConvertChanges(std::span<const EdgeChange> changes, WriteSpan write) const;

  void ScheduleFoldIfDue() const;
  void RecordIndexedBatch() const;

  std::unique_ptr<Database> database_;  // Null if the host owns it. First, so that it goes last.
  const Store store_;
  const std::shared_ptr<GraphState> state_;
  const std::unique_ptr<SchedulerClient> scheduler_;
  const Descriptor attached_;
  const HostKind host_;
  const std::array<LiveLayout, 2> live_;
  const RowLocks locks_;
  const bool paranoid_checks_;
  const bool auto_fold_;
  const bool folds_foreign_writes_;
  const bool flush_for_reads_;
  const bool may_have_transactions_;
};

}  // namespace tilegraph
