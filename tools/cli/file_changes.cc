#include "tools/cli/file_changes.h"

#include <fmt/core.h>

#include "tilegraph/fold.h"
#include "tools/cli/edge_spool.h"
#include "tools/cli/live_sink.h"
#include "tools/cli/progress.h"
#include "tools/formats/reader_flags.h"

namespace tilegraph::tools {
namespace {

Status ApplyFiles(const std::vector<std::string>& paths, const ReaderOptions& options,
                  LiveSink* sink, ReadSummary* summary) {
  // With properties, the reader itself buffers its whole input before the first write.
  if (!options.properties.empty()) return ReadGraphFiles(paths, options, sink, summary);
  EdgeSpool spool;
  RETURN_IF_FAILED(ReadGraphFiles(paths, options, &spool, summary));
  RETURN_IF_FAILED(sink->Begin(summary->shape));
  return summary->shape.ids == IdKind::kName
             ? spool.ReplayNamed(0, [&](auto edges) { return sink->AddNamed(edges); })
             : spool.Replay(0, [&](auto edges) { return sink->Add(edges); });
}

Status FitPropertiesToGraph(const Schema& schema, bool adds_edges, PropertySelection* selection) {
  selection->stored = schema;
  // A removal reads only the edge key.
  if (!adds_edges)
    std::erase_if(selection->stored.properties,
                  [&](const Property& each) { return each.name != schema.edge_key; });
  for (const PropertyRequest& request : selection->listed) {
    const std::optional<size_t> index = schema.FindProperty(request.name);
    if (!index || !request.type || request.type == schema.properties[*index].type) continue;
    return Status::InvalidArgument(
        fmt::format("property {} has type {}, which --properties cannot change",
                    Excerpt(request.name), GetPropertyTypeName(schema.properties[*index].type)));
  }
  if (!selection->edge_key.empty() && selection->edge_key != schema.edge_key) {
    return Status::InvalidArgument(fmt::format(
        "the graph has {}, which --edge-key cannot change",
        schema.edge_key.empty() ? "no edge key" : "the edge key " + Excerpt(schema.edge_key)));
  }
  if (!adds_edges || schema.edge_key.empty()) return Status::OK();
  if (selection->empty()) {
    return Status::InvalidArgument(fmt::format(
        "the graph has the edge key {}, so each edge needs its values; pass --properties all",
        Excerpt(schema.edge_key)));
  }
  selection->edge_key = schema.edge_key;
  return Status::OK();
}

}  // namespace

void EdgeArguments::Declare(Syntax* syntax) {
  syntax->OptionalArgument("U", "The source's number or name", &source);
  syntax->OptionalArgument("V", "The target's", &target);
  const Setter add_file = [this](const std::string& given) {
    files.push_back(given);
    return Status::OK();
  };
  syntax
      ->Option("--file", "FILE", "Takes the edges from any file that import reads, or from -",
               add_file)
      .repeated = true;
  DeclareReaderFlags(syntax, &reader);
}

Status FitOptionsToGraph(const Workspace& workspace, bool adds_edges, ReaderOptions* options) {
  if (workspace.graph() == nullptr) return Status::OK();
  const Graph& graph = *workspace.graph();
  const bool undirected = graph.kind() == GraphKind::kUndirected;
  if (options->undirected == !undirected) {
    return Status::InvalidArgument(
        fmt::format("the graph is {}directed, so --{}directed cannot apply", undirected ? "un" : "",
                    undirected ? "" : "un"));
  }
  options->undirected = undirected;
  RETURN_IF_FAILED(FitPropertiesToGraph(graph.schema(), adds_edges, &options->properties));
  if (adds_edges && workspace.IsGraphBlank()) return Status::OK();
  if (options->ids && options->ids != graph.ids()) {
    return Status::InvalidArgument(fmt::format("the graph's ids are {}, which --ids cannot change",
                                               graph.ids() == IdKind::kName ? "names" : "numbers"));
  }
  options->ids = graph.ids();
  return Status::OK();
}

Status ChangeEdgesFromFiles(ChangeType type, const std::vector<std::string>& paths,
                            ReaderOptions options, Workspace* workspace) {
  RETURN_IF_FAILED(FitOptionsToGraph(*workspace, type == ChangeType::kAdd, &options));
  ProgressBar progress;
  options.progress = progress.callback();
  ReadSummary summary;
  LiveSink sink(type, workspace,
                [&](uint64_t done) { return progress.Update("writing", done, summary.edges); });
  if (Status status = ApplyFiles(paths, options, &sink, &summary); !status.ok()) {
    if (sink.written_count() == 0 || workspace->is_new()) return status;
    return Status::Aborted(
        fmt::format("{}, after {} of {} edges; the same command finishes the job", Describe(status),
                    sink.written_count(), summary.edges));
  }
  summary.declared.reset();  // Only import stores it.
  // No thread outlives us to do it. The changes are written either way.
  const Status folded = FoldIfDue(workspace->graph());
  RETURN_IF_FAILED(workspace->Close());
  progress.Clear();
  if (!workspace->creations().empty()) Notice(workspace->creations());
  if (!folded.ok()) Notice("the changes are written, but not folded: " + folded.ToString());
  // Writes are blind, so how many of them changed the graph is not known.
  const char* const change = type == ChangeType::kAdd ? "addition" : "removal";
  Notice(SummaryLine(summary, Counted(summary.edges, change) + " written"));
  return Status::OK();
}

}  // namespace tilegraph::tools
