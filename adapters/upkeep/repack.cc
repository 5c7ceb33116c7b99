#include "tilegraph/repack.h"

#include "adapters/base/name_purge.h"
#include "adapters/base/refold.h"
#include "adapters/base/tile_encoder.h"
#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// NotFound if the handle's graph was dropped, even if another has taken its name.
Status BeginFoldOf(const Graph& graph, FoldLock::Manner manner, std::unique_ptr<Fold>* fold) {
  const GraphImpl& impl = GraphImpl::Of(graph);
  GraphOptions same;
  same.name = graph.name();
  TILEGRAPH_RETURN_IF_ERROR(Fold::Begin(graph.store(), same, manner, fold));
  return impl.Owns(*impl.state().base()) ? Status::OK() : impl.state().DroppedStatus();
}

}  // namespace

Status Repack(Graph* graph, const LoadOptions& options) {
  TILEGRAPH_RETURN_IF_ERROR(CheckLoadOptions(options));
  return CatchExceptionsAsStatus([&] {
    std::unique_ptr<Fold> fold;
    TILEGRAPH_RETURN_IF_ERROR(BeginFoldOf(*graph, FoldLock::Manner::kCancel, &fold));
    fold->set_cause("Repack");
    NamePurge purge(graph->store());
    TILEGRAPH_RETURN_IF_ERROR(purge.AddGraph(graph->name()));
    TILEGRAPH_RETURN_IF_ERROR(fold->Freeze());
    TILEGRAPH_RETURN_IF_ERROR(
        WriteCopy(fold->old_graph(), options, /*keep_order=*/false, fold.get()));
    TILEGRAPH_RETURN_IF_ERROR(fold->CommitDescriptor());
    fold->CleanUp(Reclamation::kAll);
    const KeyRange keys = PrefixRange(GraphPrefix(graph->name()));
    return purge.has_work() ? purge.Run(&keys) : Status::OK();
  });
}

Status RepackTo(const Graph& graph, const Store& target, const LoadOptions& options) {
  TILEGRAPH_RETURN_IF_ERROR(CheckLoadOptions(options));
  return CatchExceptionsAsStatus([&] {
    std::unique_ptr<Fold> fold;
    std::unique_ptr<GraphSnapshot> source;
    TILEGRAPH_RETURN_IF_ERROR(Fold::BeginCopy(target, graph.name(), &fold));
    TILEGRAPH_RETURN_IF_ERROR(GraphSnapshot::Open(graph, &source));
    fold->Inherit(source->base().descriptor());
    fold->SetExpectedArcs(source->expected_arcs() / StoredDirections(graph.kind()).size());
    source->SetMemoryBudget(options.memory_bytes);
    TILEGRAPH_RETURN_IF_ERROR(WriteCopy(source.get(), options, /*keep_order=*/false, fold.get()));
    TILEGRAPH_RETURN_IF_ERROR(source->VisitHostKeys(
        [&fold](std::string_view key, std::string_view value) { return fold->Put(key, value); }));
    return fold->CommitDescriptor();
  });
}

Status FoldIfDue(Graph* graph) {
  const GraphImpl& impl = GraphImpl::Of(*graph);
  const auto is_due = [&impl] {
    return impl.state().trigger.GetPriority() != FoldPriority::kNone &&
           !impl.state().MayBeReplica(impl.store());
  };
  if (impl.folds_foreign_writes()) impl.state().CountForeignWrites();
  if (!is_due() && !impl.state().fold_lock.status().running) return Status::OK();
  return CatchExceptionsAsStatus([&] {
    std::unique_ptr<Fold> fold;
    TILEGRAPH_RETURN_IF_ERROR(BeginFoldOf(*graph, FoldLock::Manner::kWait, &fold));
    if (!is_due()) return Status::OK();
    fold->set_cause("FoldIfDue");
    return FoldChanges(/*threads=*/0, Reclamation::kMost, fold.get());
  });
}

}  // namespace tilegraph
