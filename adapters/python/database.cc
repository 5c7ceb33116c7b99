// Opens databases, graphs and snapshots.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "call.h"
#include "graph_view.h"
#include "values.h"

namespace tilegraph::python {
namespace {

void InitDatabase(DatabaseHandle* self, nb::handle path, bool create, bool read_only,
                  nb::handle cache_bytes, const std::string& column_family) {
  DatabaseOptions options;
  options.create_if_missing = create;
  options.read_only = read_only;
  options.cache_bytes = ToUnsigned(cache_bytes, "cache_bytes");
  options.column_family = column_family;
  new (self) DatabaseHandle{std::make_shared<Session>(options, ToName(path))};
}

void InitGraphOptions(GraphOptions* self, nb::handle name, bool create, std::optional<uint8_t> kind,
                      std::optional<uint8_t> ids,
                      const std::vector<std::pair<std::string, std::string>>& properties,
                      const std::string& edge_key, nb::handle expected_edges) {
  GraphOptions options;
  options.name = ToName(name);
  options.create_if_missing = create;
  if (kind) options.kind = static_cast<GraphKind>(*kind);
  if (ids) options.ids = static_cast<IdKind>(*ids);
  for (const auto& [property_name, type] : properties) {
    options.schema.properties.push_back({property_name, ParsePropertyType(type).value()});
  }
  options.schema.edge_key = edge_key;
  options.expected_edges = ToUnsigned(expected_edges, "expected_edges");
  new (self) GraphOptions(std::move(options));
}

nb::object ListGraphNames(const DatabaseHandle& self) {
  std::vector<std::string> names;
  Call(self.session.get()).Run([&] { return ListGraphs(self.session->store(), &names); });
  return ToNameArray(names).attr("tolist")();
}

GraphView OpenGraph(const DatabaseHandle& self, const GraphOptions& options) {
  Call call(self.session.get());
  std::unique_ptr<Graph> graph;
  call.Run([&] { return Graph::Attach(self.session->store(), options, &graph); });
  return {std::make_shared<Resource<Graph>>(self.session, std::move(graph))};
}

void DropNamedGraph(const DatabaseHandle& self, nb::handle name) {
  Call(self.session.get()).Run([&, text = ToName(name)] {
    return DropGraph(self.session->store(), text);
  });
}

SnapshotHandle CreateSnapshot(const DatabaseHandle& self) {
  const Call call(self.session.get());
  return {std::make_shared<Resource<rocksdb::ManagedSnapshot>>(
      self.session, std::make_unique<rocksdb::ManagedSnapshot>(self.session->store().db))};
}

GraphView ViewAtSnapshot(const SnapshotHandle& self, const GraphView& graph) {
  const Call call(graph.session());
  GraphView view{graph.resource, self};
  view.options.snapshot = self.resource->get().snapshot();
  return view;
}

}  // namespace

void BindDatabase(nb::module_& module, nb::class_<DatabaseHandle>& database) {
  const auto optional = nb::arg().none();
  nb::class_<GraphOptions>(module, "GraphOptions")
      .def("__init__", InitGraphOptions, optional, nb::arg(), optional, optional, nb::arg(),
           nb::arg(), optional);
  nb::class_<SnapshotHandle>(module, "Snapshot").def("get_view", ViewAtSnapshot);
  database.def("__init__", InitDatabase)
      .def("close", [](const DatabaseHandle& self) { self.session->Close(); })
      .def("is_usable",
           [](const DatabaseHandle& self) {
             return !self.session->is_closed() && !self.session->is_inherited();
           })
      .def("list_graphs", ListGraphNames)
      .def("open_graph", OpenGraph)
      .def("drop_graph", DropNamedGraph)
      .def("create_snapshot", CreateSnapshot);
}

}  // namespace tilegraph::python
