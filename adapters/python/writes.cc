#include <nanobind/stl/string.h>

#include "arrow_batches.h"
#include "call.h"
#include "graph_view.h"
#include "values.h"

namespace tilegraph::python {
namespace {

using rocksdb::Status;

rocksdb::WriteOptions MakeWriteOptions(bool sync) {
  rocksdb::WriteOptions options;
  options.sync = sync;
  return options;
}

// Fills in the ids of a batch of names. For a removal, a name that the graph lacks gets an id that
// no name has.
Status ResolveEndNames(Graph* graph, ChangeType type, ImportedBatch* batch) {
  std::vector<std::string_view> names;
  for (const NamedEdge& edge : batch->named_edges) {
    names.insert(names.end(), {edge.source, edge.target});
  }
  std::vector<VertexId> ids;
  if (type == ChangeType::kAdd) {
    RETURN_IF_ERROR(FindOrAddVertices(graph, names, &ids));
  } else {
    std::vector<std::optional<VertexId>> found;
    RETURN_IF_ERROR(FindVertices(*graph, {}, names, &found));
    for (const std::optional<VertexId>& id : found) ids.push_back(id.value_or(UINT64_MAX));
  }
  for (size_t i = 0; i < ids.size(); i += 2) {
    batch->table.sources.push_back(ids[i]);
    batch->table.targets.push_back(ids[i + 1]);
  }
  return Status::OK();
}

Status WriteImportedBatch(Graph* graph, const rocksdb::WriteOptions& options, ChangeType type,
                          ImportedBatch* batch) {
  const EdgeTable& table = batch->table;
  if (graph->ids() == IdKind::kName) {
    if (type == ChangeType::kAdd && table.columns.empty()) {
      return AddNamedEdges(graph, options, batch->named_edges);
    }
    RETURN_IF_ERROR(ResolveEndNames(graph, type, batch));
  }
  if (type == ChangeType::kRemove) return graph->RemoveEdges(options, table);
  if (!table.columns.empty()) return graph->PutEdges(options, table);
  // Unlike PutEdges(), this keeps the values of an edge that exists.
  std::vector<EdgeChange> changes(table.size());
  for (size_t i = 0; i < changes.size(); ++i) {
    changes[i] = {{table.sources[i], table.targets[i]}, type};
  }
  return graph->Write(options, changes);
}

void WriteEdgeBatch(const GraphView& self, nb::handle batch, bool removes, bool sync) {
  Call call(self.session());
  Graph& graph = self.graph();
  ImportedBatch imported(batch, graph.ids(), graph.schema());
  call.Run([&] {
    return WriteImportedBatch(&graph, MakeWriteOptions(sync),
                              removes ? ChangeType::kRemove : ChangeType::kAdd, &imported);
  });
}

void WriteOneEdge(const GraphView& self, nb::handle source, nb::handle target, bool removes) {
  const EdgeChange change{{ToUnsigned(source, "source"), ToUnsigned(target, "target")},
                          removes ? ChangeType::kRemove : ChangeType::kAdd};
  Call(self.session()).Run([&] { return self.graph().Write({}, {&change, 1}); });
}

void RemoveOneVertex(const GraphView& self, nb::handle vertex) {
  Call call(self.session());
  Graph& graph = self.graph();
  if (graph.ids() == IdKind::kName) {
    call.Run([&, name = ToName(vertex)] { return EraseNamedVertex(&graph, {}, name); });
  } else {
    call.Run([&, id = ToUnsigned(vertex, "vertex")] { return graph.RemoveVertex({}, id); });
  }
}

void AddOneProperty(const GraphView& self, const std::string& name, const std::string& type) {
  const Property property{name, ParsePropertyType(type).value()};
  Call(self.session()).Run([&] { return self.graph().AddProperty(property); });
}

}  // namespace

void BindWrites(nb::class_<GraphView>& graph) {
  const auto any = nb::arg().none();
  graph.def("write_batch", WriteEdgeBatch)
      .def("write_edge", WriteOneEdge, any, any, nb::arg())
      .def("remove_vertex", RemoveOneVertex, any)
      .def("add_property", AddOneProperty);
}

}  // namespace tilegraph::python
