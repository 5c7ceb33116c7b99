// Point queries, names, and a graph's description.

#include <fmt/core.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "arrow_batches.h"
#include "call.h"
#include "graph_view.h"
#include "tilegraph/counters.h"
#include "tilegraph/stats.h"
#include "values.h"

namespace tilegraph::python {
namespace {

using rocksdb::Status;

nb::object GetNeighbors(const GraphView& self, nb::handle vertex, nb::handle direction,
                        nb::handle limit) {
  const VertexId id = ToUnsigned(vertex, "vertex");
  const Direction side = ToDirection(direction);
  const NeighborRange range{.limit = ToLimit(limit, "limit")};
  std::vector<VertexId> neighbors;
  Call(self.session()).Run([&] {
    return self.graph().Neighbors(self.view(), id, side, range, &neighbors);
  });
  return ToIdArray(std::move(neighbors));
}

bool HasOneEdge(const GraphView& self, nb::handle source, nb::handle target) {
  const Edge edge{ToUnsigned(source, "source"), ToUnsigned(target, "target")};
  bool present = false;
  Call(self.session()).Run([&] {
    return self.graph().HasEdge(self.view(), edge.source, edge.target, &present);
  });
  return present;
}

uint64_t GetDegree(const GraphView& self, nb::handle vertex, nb::handle direction) {
  const VertexId id = ToUnsigned(vertex, "vertex");
  const Direction side = ToDirection(direction);
  uint64_t degree = 0;
  Call(self.session()).Run([&] { return self.graph().Degree(self.view(), id, side, &degree); });
  return degree;
}

nb::object GetEdgesOfVertex(const GraphView& self, nb::handle vertex, nb::handle direction,
                            nb::handle neighbor, const std::vector<std::string>& columns,
                            nb::handle filter, const std::string& order_by, bool descending,
                            nb::handle limit) {
  Call call(self.session());
  const VertexId id = ToUnsigned(vertex, "vertex");
  EdgeQuery query{.direction = ToDirection(direction),
                  .columns = columns,
                  .filter = ToRangeFilter(self.graph(), filter),
                  .order_by = order_by,
                  .descending = descending,
                  .limit = ToLimit(limit, "limit")};
  if (!neighbor.is_none()) query.neighbor = ToUnsigned(neighbor, "neighbor");
  ExportedBatch batch;
  call.Run([&] {
    RETURN_IF_ERROR(self.graph().GetEdges(self.view(), id, query, &batch.table));
    return batch.FindEndNames(self.graph(), self.view());
  });
  return ExportBatch(std::move(batch));
}

// A name that the graph lacks gets 2^64 - 1, which no name has, and which therefore has no edges.
nb::object FindVertexIds(const GraphView& self, const nb::iterable& names) {
  std::vector<std::string> texts;
  for (const nb::handle name : names) texts.push_back(ToName(name));
  std::vector<VertexId> ids;
  Call(self.session()).Run([&] {
    std::vector<std::optional<VertexId>> found;
    RETURN_IF_ERROR(FindVertices(self.graph(), self.view(),
                                 std::vector<std::string_view>(texts.begin(), texts.end()),
                                 &found));
    for (const std::optional<VertexId>& id : found) ids.push_back(id.value_or(UINT64_MAX));
    return Status::OK();
  });
  return ToIdArray(std::move(ids));
}

nb::object FindVertexNames(const GraphView& self, const IdArray& ids) {
  std::vector<std::string> names;
  Call(self.session()).Run([&] {
    return FindAllNames(self.graph(), self.view(), ToSpan(ids), &names);
  });
  return ToNameArray(names);
}

nb::tuple GetKinds(const GraphView& self) {
  const Call call(self.session());
  return nb::make_tuple(static_cast<int>(self.graph().kind()),
                        static_cast<int>(self.graph().ids()));
}

nb::tuple GetSchema(const GraphView& self) {
  const Call call(self.session());
  const Schema schema = self.graph().schema();
  nb::dict types;
  for (const Property& property : schema.properties) {
    types[ToNameObject(property.name)] = GetPropertyTypeName(property.type);
  }
  return nb::make_tuple(types, schema.edge_key);
}

nb::dict GetCounters(const GraphView& self) {
  const Call call(self.session());
  const GraphCounters counters = GetGraphCounters(self.graph());
  nb::dict result;
  result["base_arcs"] = counters.base_arcs;
  result["base_bytes"] = counters.base_bytes;
  result["live_bytes"] = counters.live_bytes;
  result["folds"] = counters.folds;
  result["last_fold_error"] = counters.last_fold_error.ok()
                                  ? nb::none()
                                  : ToNameObject(counters.last_fold_error.ToString());
  result["cache_hits"] = counters.cache_hits;
  result["cache_misses"] = counters.cache_misses;
  result["cache_bytes"] = counters.cache_bytes;
  result["numbering_bytes"] = counters.numbering_bytes;
  return result;
}

uint64_t CountTableBytes(const GraphView& self) {
  uint64_t bytes = 0;
  Call(self.session()).Run([&] { return GetTableBytes(self.graph(), &bytes); });
  return bytes;
}

}  // namespace

Status FindAllNames(const Graph& graph, const ReadView& view, std::span<const VertexId> vertices,
                    std::vector<std::string>* names) {
  std::vector<std::optional<std::string>> found;
  RETURN_IF_ERROR(FindNames(graph, view, vertices, &found));
  names->resize(found.size());
  for (size_t i = 0; i < found.size(); ++i) {
    if (!found[i]) return Status::NotFound(fmt::format("vertex {} has no name", vertices[i]));
    (*names)[i] = std::move(*found[i]);
  }
  return Status::OK();
}

void BindQueries(nb::class_<GraphView>& graph) {
  const auto any = nb::arg().none();
  graph.def("get_neighbors", GetNeighbors, any, any, any)
      .def("has_edge", HasOneEdge, any, any)
      .def("get_degree", GetDegree, any, any)
      .def("get_edges", GetEdgesOfVertex, any, any, any, nb::arg(), any, nb::arg(), nb::arg(), any)
      .def("find_ids", FindVertexIds)
      .def("find_names", FindVertexNames, nb::arg().noconvert())
      .def("get_kinds", GetKinds)
      .def("get_schema", GetSchema)
      .def("get_counters", GetCounters)
      .def("get_table_bytes", CountTableBytes);
}

}  // namespace tilegraph::python
