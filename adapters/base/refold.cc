#include "adapters/base/refold.h"

#include "adapters/base/tile_encoder.h"
#include "adapters/graph/plain_names.h"
#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// A bisection takes some twenty times as long as the rest of a fold, so it is repeated only once
// the changes since the last one are as many as this share of the arcs.
constexpr uint64_t kArcsPerChangeAtBisection = 2;

Status HasNameChanges(const GraphSnapshot& graph, bool* found) {
  *found = false;
  if (graph.graph().ids() != IdKind::kName) return Status::OK();
  uint64_t id_count = 0;
  std::vector<VertexId> tombstones;
  TILEGRAPH_RETURN_IF_ERROR(graph.CountNameIds(&id_count));
  TILEGRAPH_RETURN_IF_ERROR(PlainNames(graph.base(), graph.reader()).ReadTombstones(&tombstones));
  *found = id_count > graph.base().descriptor().base.names || !tombstones.empty();
  return Status::OK();
}

Status WriteAndCommit(unsigned threads, uint64_t live_changes, const std::atomic<bool>* cancelled,
                      Fold* fold) {
  GraphSnapshot& old = *fold->old_graph();
  const BaseMetadata metadata = old.base().descriptor().base;
  const uint64_t changes = metadata.changes_since_bisection + live_changes;
  LoadOptions options;
  options.memory_bytes = metadata.memory_bytes;
  options.threads = threads;
  options.tile_arcs = metadata.tile_arcs;
  options.hub_tile_arcs = metadata.hub_tile_arcs;
  options.reorder = metadata.reorder && changes * kArcsPerChangeAtBisection > metadata.arcs;
  options.progress = [fold, cancelled](std::string_view, uint64_t, uint64_t) {
    return cancelled != nullptr && *cancelled ? Status::Aborted("the fold was cancelled")
                                              : fold->CheckCancelled();
  };
  TILEGRAPH_RETURN_IF_ERROR(CheckLoadOptions(options));
  TILEGRAPH_RETURN_IF_ERROR(WriteCopy(&old, options, /*keep_order=*/!options.reorder, fold));
  BaseMetadata& next = fold->next().base;
  next.reorder = metadata.reorder;
  next.folds = metadata.folds + 1;
  next.changes_since_bisection = metadata.reorder && !options.reorder ? changes : 0;
  return fold->CommitDescriptor(/*durable=*/false);
}

}  // namespace

Status WriteCopy(GraphSnapshot* graph, const LoadOptions& options, bool keep_order, Fold* fold) {
  const codec::Numbering* const numbering = graph->base().numbering();
  const bool bisected = keep_order && numbering != nullptr && !numbering->keeps_row_order();
  TILEGRAPH_RETURN_IF_ERROR(
      fold->WriteArcs(graph, options, /*read_back=*/true, bisected ? graph : nullptr));
  TILEGRAPH_RETURN_IF_ERROR(fold->WriteRecords(graph, options, /*read_back=*/true));
  if (graph->graph().ids() != IdKind::kName) return Status::OK();
  uint64_t id_count = 0;
  TILEGRAPH_RETURN_IF_ERROR(graph->CountNameIds(&id_count));
  return fold->WriteNames([graph](const NameVisitor& visit) { return graph->VisitNames(visit); },
                          id_count, options);
}

Status FoldChanges(unsigned threads, Reclamation reclamation, Fold* fold,
                   const std::atomic<bool>* cancelled) {
  Status status = CatchExceptionsAsStatus([&] {
    TILEGRAPH_RETURN_IF_ERROR(fold->Freeze());
    GraphSnapshot& old = *fold->old_graph();
    uint64_t changes = 0;
    TILEGRAPH_RETURN_IF_ERROR(old.CountChanges(&changes));
    bool has_work = changes > 0 || old.base().descriptor().has_legacy_tiles();
    if (!has_work) TILEGRAPH_RETURN_IF_ERROR(HasNameChanges(old, &has_work));
    return has_work ? WriteAndCommit(threads, changes, cancelled, fold) : Status::OK();
  });
  if (status.IsAborted() && cancelled != nullptr && *cancelled) return status;
  status.ok() ? fold->CleanUp(reclamation) : fold->ReportFailure(status);
  return status;
}

Status FoldInBackground(const Store& store, const std::shared_ptr<GraphState>& state,
                        std::string_view cause, std::atomic<bool>* cancelled, bool* started) {
  std::unique_ptr<Fold> fold;
  Status status = Fold::BeginInBackground(store, state, cancelled, &fold);
  *started = fold != nullptr;
  if (!*started) return status;
  fold->set_cause(cause);
  if (!status.ok()) {
    fold->ReportFailure(status);
    return status;
  }
  state->throttle.BeginFold(state->trigger.written_bytes(), state->base()->descriptor().base.bytes,
                            WriteThrottle::Clock::now());
  return FoldChanges(/*threads=*/1, Reclamation::kNone, fold.get());
}

Status FoldBeforeCompaction(const Store& store, const std::string& graph,
                            const std::atomic<bool>* cancelled) {
  std::shared_ptr<GraphState> state;
  if (GraphState::Open(store, graph, StoreUse::kRead, &state).ok() && state->MayBeReplica(store)) {
    rocksdb::Warn(store.db->GetDBOptions().info_log,
                  "tilegraph does not fold %s, because this copy of the database may be a replica",
                  DescribeGraph(graph).c_str());
    return Status::OK();
  }
  GraphOptions options;
  options.name = graph;
  std::unique_ptr<Fold> fold;
  Status status = Fold::Begin(store, options, FoldLock::Manner::kCancel, &fold);
  if (status.ok() && fold->graph_exists()) {
    fold->set_cause("Compact");
    status = FoldChanges(/*threads=*/0, Reclamation::kNone, fold.get(), cancelled);
  }
  return status.IsCorruption() || status.IsNotSupported() || status.IsBusy() ? Status::OK()
                                                                             : status;
}

}  // namespace tilegraph
