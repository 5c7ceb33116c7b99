#include "tools/cli/graphs.h"

#include "tools/formats/properties/value_text.h"

namespace tilegraph::tools {

Status ForEachGraph(const DatabaseFlags& flags, const Store& store,
                    const std::function<Status(Graph* graph)>& visit) {
  std::vector<std::string> names = {flags.graph};
  if (flags.graph.empty()) {
    const Status listed = ListGraphs(store, &names);
    if (listed.IsCorruption()) Notice("the graphs cannot all be listed, but --graph may reach one");
    RETURN_IF_FAILED(listed);
  }
  if (names.empty()) return Status::NotFound(flags.path + " holds no graph");
  for (const std::string& name : names) {
    GraphOptions options;
    options.name = name;
    std::unique_ptr<Graph> graph;
    const Status attached = Graph::Attach(store, options, &graph);
    if (std::vector<std::string> all; attached.IsNotFound() && ListGraphs(store, &all).ok()) {
      RETURN_IF_FAILED(CheckHasGraph(flags.path, name, all));
    }
    RETURN_IF_FAILED(attached);
    RETURN_IF_FAILED(visit(graph.get()));
  }
  return Status::OK();
}

Status CheckHasNoProperties(const Graph& graph, std::string_view destination) {
  const Schema schema = graph.schema();
  if (schema.properties.empty()) return Status::OK();
  return Status::InvalidArgument(fmt::format(
      "{} cannot hold the properties {}; --drop-properties writes the edges without them",
      destination, DescribeSchema(schema)));
}

}  // namespace tilegraph::tools
