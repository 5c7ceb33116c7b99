#include "tools/cli/split_relations.h"

#include <fmt/core.h>

#include "tools/cli/edge_spool.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/loader_sink.h"

namespace tilegraph::tools {
namespace {

Status CheckTakesRelation(const std::string& name, const GraphShape& shape, Workspace* workspace) {
  constexpr size_t kLongestGraphName = 255;
  if (name.size() > kLongestGraphName || name.find('\0') != name.npos) {
    return Status::InvalidArgument(fmt::format(
        "{} cannot name a graph; import it with --relation and --graph", Excerpt(name)));
  }
  RETURN_IF_FAILED(workspace->SelectGraph(name));
  const Graph* const graph = workspace->graph();
  if (graph == nullptr) return Status::OK();
  const bool undirected = graph->kind() == GraphKind::kUndirected;
  if (undirected == shape.undirected && graph->ids() == shape.ids) return Status::OK();
  return Status::InvalidArgument(
      fmt::format("graph {} is there already, and takes only --{}directed --ids {}", Excerpt(name),
                  undirected ? "un" : "", graph->ids() == IdKind::kName ? "name" : "number"));
}

Status LoadRelation(const EdgeSpool& spool, size_t part, const ReadSummary& read, LoaderSink sink,
                    std::string* outcome) {
  RETURN_IF_FAILED(CheckInterrupt());
  RETURN_IF_FAILED(sink.Begin(read.shape));
  RETURN_IF_FAILED(read.shape.ids == IdKind::kName
                       ? spool.ReplayNamed(part, [&](auto edges) { return sink.AddNamed(edges); })
                       : spool.Replay(part, [&](auto edges) { return sink.Add(edges); }));
  return sink.Finish(read, outcome);
}

}  // namespace

std::string RelationGraphName(const std::string& prefix, std::string_view relation) {
  return fmt::format("{}{}{}", prefix, prefix.empty() ? "" : "/", relation);
}

Status ImportRelations(const std::vector<std::string>& paths, const ReaderOptions& reader,
                       const LoadOptions& load, bool out_only, const std::string& prefix,
                       Workspace* workspace, std::string* report) {
  EdgeSpool spool;
  ReadSummary read;
  RETURN_IF_FAILED(ReadGraphFiles(paths, reader, &spool, &read));
  for (const auto& [relation, part] : spool.parts()) {
    RETURN_IF_FAILED(
        CheckTakesRelation(RelationGraphName(prefix, relation), read.shape, workspace));
  }
  std::vector<std::string> made;
  for (const auto& [relation, part] : spool.parts()) {
    const std::string name = RelationGraphName(prefix, relation);
    std::string outcome;
    Status status = workspace->SelectGraph(name);
    if (status.ok())
      status = LoadRelation(spool, part, read, {workspace, load, out_only}, &outcome);
    if (!status.ok()) {
      for (const std::string& each : made)
        DropGraph(workspace->store(), each).PermitUncheckedError();
      return status;
    }
    if (workspace->graph() == nullptr) made.push_back(name);
    *report += fmt::format("graph {}: {}\n", Excerpt(name), outcome);
  }
  *report += "imported " + SummaryLine(read, Counted(spool.parts().size(), "graph"));
  return Status::OK();
}

}  // namespace tilegraph::tools
