// The one way in which a graph gets a new base. A load, a repack and a transfer are folds with more
// input, other options or another source. Writers go on throughout.
//
//   1. Freeze() marks the live tiles with the next epoch, and then takes a snapshot.
//   2. Write() puts a base under that epoch, where no reader looks yet.
//   3. CommitDescriptor() writes the descriptor. From then on readers ignore the changes before the
//   marks.
//   4. CleanUp() deletes the old base, cuts the live tiles, and gives the room back.
//
// A crash keeps some first part of these writes, which is always a right graph.

#pragma once

#include <memory>
#include <optional>

#include "adapters/base/graph_snapshot.h"
#include "adapters/base/live_marks.h"
#include "plugin/compaction_filter.h"

namespace tilegraph {

// How much of the obsolete data a fold compacts away before it returns.
enum class Reclamation {
  kNone,
  kMost,  // It may leave empty live tiles that are small beside the base.
  kAll,
};

// For one thread at a time.
class Fold {
 public:
  // For a call of the host's. The graph need not exist. Busy during another such call.
  static rocksdb::Status Begin(const Store& store, const GraphOptions& graph,
                               FoldLock::Manner manner, std::unique_ptr<Fold>* fold);

  // The same for a graph that may not exist yet, and that nobody else may make meanwhile.
  static rocksdb::Status BeginCopy(const Store& store, const std::string& name,
                                   std::unique_ptr<Fold>* fold);

  // Leaves `fold` null if another is under way. Setting `cancelled` stops it.
  static rocksdb::Status BeginInBackground(const Store& store, std::shared_ptr<GraphState> state,
                                           std::atomic<bool>* cancelled,
                                           std::unique_ptr<Fold>* fold);

  Fold(const Fold&) = delete;
  Fold& operator=(const Fold&) = delete;

  // Removes what was written, unless it was switched to.
  ~Fold();

  const Store& store() const { return store_; }
  const std::string& name() const { return state_->name(); }
  ScratchDirectory* scratch() { return &scratch_; }
  bool graph_exists() const { return state_->exists(); }

  // The descriptor of step 3.
  Descriptor& next() { return next_; }

  // Takes over all that `other` says of its graph, but its epochs.
  void Inherit(const Descriptor& other);

  // For the LOG.
  void set_cause(std::string_view cause) { cause_ = cause; }

  // Chooses the number of live tiles, if the graph is still to be made. Call it before step 1.
  void SetExpectedArcs(uint64_t arcs_per_direction);

  // Until step 3, a new name gets Busy. Call it before step 1.
  void BarNewNames();

  rocksdb::Status Freeze();

  // These are for after step 1. The graph is null if there was none.
  GraphSnapshot* old_graph() const { return snapshot_.get(); }

  // The arcs come first, and then the records and the names. `bisected` is as for BaseWriter.
  rocksdb::Status WriteArcs(ArcSource* arcs, const LoadOptions& options, bool read_back,
                            const GraphSnapshot* bisected = nullptr);
  rocksdb::Status WriteRecords(RecordSource* records, const LoadOptions& options, bool read_back);
  rocksdb::Status WriteNames(const NameWalk& names, uint64_t id_count, const LoadOptions& options);

  // Any other key of a graph that does not exist yet.
  rocksdb::Status Put(std::string_view key, std::string_view value) {
    return writer_.Put(key, value);
  }

  // A switch that changes no edge need not be `durable`. That of a new graph always is.
  rocksdb::Status CommitDescriptor(bool durable = true);

  // May also follow step 1, if that found nothing to fold. The graph is right whatever happens
  // here, and the next fold makes up for it, so an error goes only to the LOG.
  void CleanUp(Reclamation reclamation);

  // Says in the LOG, and in the graph's stats, why a fold that nobody waits for has stopped.
  void ReportFailure(const rocksdb::Status& failure);

  rocksdb::Status CheckCancelled() const { return writer_.CheckCancelled(); }

 private:
  Fold(const Store& store, std::shared_ptr<GraphState> state, std::atomic<bool>* cancelled);

  rocksdb::Status Prepare(const GraphOptions& graph);
  rocksdb::Status Flush() const;
  bool MayIncludeUnloggedWrites() const;
  void LogCommit() const;
  rocksdb::Status ReclaimSpace(Reclamation reclamation) const;
  rocksdb::Status CheckNoPreparedTransaction() const;
  rocksdb::Status RemoveObsoleteKeys(bool* intact);
  void AllowNewNames();

  const Store store_;
  const std::shared_ptr<GraphState> state_;
  std::atomic<bool>* const cancelled_;  // Null for a call of the host's.
  ThrottledWriter writer_;
  ScratchDirectory scratch_;
  std::optional<FilterPause> pause_;

  Descriptor next_;
  bool makes_graph_ = false;  // It has set GraphState::pending_descriptor.
  bool bars_names_ = false;
  bool may_have_committed_ = false;

  std::unique_ptr<GraphImpl> graph_;  // Null if there was none at step 1.
  std::shared_ptr<const Base> old_base_;
  std::unique_ptr<GraphSnapshot> snapshot_;
  LiveMarks marks_;
  uint64_t written_at_marks_ = 0;
  std::optional<TrackingStart> tracking_start_;  // From just before the marks.
  std::shared_ptr<const Base> read_back_base_;   // It has decoded the new numbering.

  std::string_view cause_ = "copy";
  const std::chrono::steady_clock::time_point start_time_ = std::chrono::steady_clock::now();
};

}  // namespace tilegraph
