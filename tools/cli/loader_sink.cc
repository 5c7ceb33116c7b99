#include "tools/cli/loader_sink.h"

#include <fmt/core.h>

namespace tilegraph::tools {

Status ChooseGraphKind(const GraphShape& shape, bool out_only, GraphKind* kind) {
  *kind = shape.undirected             ? GraphKind::kUndirected
          : out_only || shape.out_only ? GraphKind::kDirectedOutOnly
                                       : GraphKind::kDirected;
  if (!shape.undirected || !out_only) return Status::OK();
  return Status::InvalidArgument("--out-only is for directed graphs, and this one is undirected");
}

Status LoaderSink::Begin(const GraphShape& shape) {
  GraphKind kind = {};
  RETURN_IF_FAILED(ChooseGraphKind(shape, out_only_, &kind));
  GraphOptions graph = workspace_->graph_options();
  graph.schema = shape.schema;
  if (workspace_->graph() == nullptr) {
    graph.create_if_missing = true;
    graph.ids = shape.ids;
  } else {
    RETURN_IF_FAILED(workspace_->SettleGraph(kind, shape.ids, shape.schema));
  }
  if (workspace_->graph() == nullptr || out_only_) graph.kind = kind;
  return BulkLoader::Start(workspace_->store(), graph, options_, &loader_);
}

Status LoaderSink::Finish(const ReadSummary& read, std::string* outcome) {
  const std::unique_ptr<BulkLoader> loader = std::move(loader_);
  if (read.declared) loader->Declare(*read.declared);
  LoadSummary loaded;
  RETURN_IF_FAILED(loader->Finish(&loaded));
  const bool is_new = workspace_->graph() == nullptr;
  const Schema& schema = read.shape.schema;
  if (!schema.edge_key.empty()) {
    *outcome =
        is_new ? fmt::format("{} on {}, {} merged", Counted(loaded.records, "record"),
                             Counted(loaded.edges, "edge"),
                             Counted(loaded.edges_given - loaded.records, "repeat"))
               : fmt::format("{} written, {} on {} in all", Counted(loaded.edges_given, "record"),
                             Counted(loaded.records, "record"), Counted(loaded.edges, "edge"));
    return Status::OK();
  }
  const uint64_t repeat_count = loaded.edges_given - loaded.edges_added;
  *outcome = fmt::format("{}, {} merged", Counted(loaded.edges_added, is_new ? "edge" : "new edge"),
                         Counted(repeat_count, "repeat"));
  if (repeat_count > 0 && !schema.properties.empty()) {
    *outcome += is_new ? " (the last values stay; --edge-key keeps parallel edges)"
                       : " (the last values stay)";
  }
  if (!is_new) *outcome += fmt::format(", {} in all", Counted(loaded.edges, "edge"));
  return Status::OK();
}

}  // namespace tilegraph::tools
