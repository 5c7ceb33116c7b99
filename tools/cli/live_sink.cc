#include "tools/cli/live_sink.h"

#include <vector>

#include "tilegraph/names.h"

namespace tilegraph::tools {
namespace {

Status PutNamedRecords(Graph* graph, EdgeTable table, std::span<const NamedEdge> edges) {
  std::vector<std::string_view> names;
  for (const auto& [source, target] : edges) names.insert(names.end(), {source, target});
  std::vector<VertexId> vertices;
  RETURN_IF_FAILED(FindOrAddVertices(graph, names, &vertices));
  for (size_t i = 0; i < edges.size(); ++i) {
    table.sources[i] = vertices[2 * i];
    table.targets[i] = vertices[2 * i + 1];
  }
  return graph->PutEdges({}, table);
}

// Skips the edges with a name that the graph lacks.
Status RemoveNamedRecords(Graph* graph, std::span<const NamedEdge> edges,
                          std::span<const PropertyColumn> columns) {
  EdgeTable table;
  for (const PropertyColumn& column : columns) table.columns.emplace_back(column.property());
  for (size_t row = 0; row < edges.size(); ++row) {
    Edge edge = {};
    Status status = FindVertex(*graph, {}, edges[row].source, &edge.source);
    if (status.ok()) status = FindVertex(*graph, {}, edges[row].target, &edge.target);
    if (status.IsNotFound()) continue;
    RETURN_IF_FAILED(status);
    table.sources.push_back(edge.source);
    table.targets.push_back(edge.target);
    for (size_t i = 0; i < columns.size(); ++i)
      table.columns[i].AppendRange(columns[i], row, row + 1);
  }
  return graph->RemoveEdges({}, table);
}

}  // namespace

Status LiveSink::Begin(const GraphShape& shape) {
  RETURN_IF_FAILED(workspace_->SettleGraph(
      shape.undirected ? GraphKind::kUndirected : GraphKind::kDirected, shape.ids, shape.schema));
  Graph* const graph = workspace_->graph();
  const Schema stored = graph->schema();
  for (const Property& property : shape.schema.properties) {
    if (!stored.FindProperty(property.name)) RETURN_IF_FAILED(graph->AddProperty(property));
  }
  return Status::OK();
}

Status LiveSink::Add(std::span<const Edge> edges) {
  std::vector<EdgeChange> changes;
  changes.reserve(edges.size());
  for (const Edge& edge : edges) changes.push_back({edge, type_});
  return Write(edges.size(), [&](Graph* graph) { return graph->Write({}, changes); });
}

Status LiveSink::AddNamed(std::span<const NamedEdge> edges) {
  return Write(edges.size(), [&](Graph* graph) {
    return type_ == ChangeType::kAdd ? AddNamedEdges(graph, {}, edges)
                                     : RemoveNamedRecords(graph, edges, {});
  });
}

Status LiveSink::AddTable(const EdgeTable& table, std::span<const NamedEdge> names) {
  return Write(table.size(), [&](Graph* graph) {
    if (type_ == ChangeType::kAdd)
      return names.empty() ? graph->PutEdges({}, table) : PutNamedRecords(graph, table, names);
    return names.empty() ? graph->RemoveEdges({}, table)
                         : RemoveNamedRecords(graph, names, table.columns);
  });
}

Status LiveSink::Write(size_t edge_count, const std::function<Status(Graph*)>& write) {
  if (observer_) RETURN_IF_FAILED(observer_(written_count_));
  RETURN_IF_FAILED(write(workspace_->graph()));
  written_count_ += edge_count;
  return Status::OK();
}

}  // namespace tilegraph::tools
