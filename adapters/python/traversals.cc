#include "call.h"
#include "graph_view.h"
#include "partition_reader.h"
#include "tilegraph/traversal.h"
#include "values.h"

namespace tilegraph::python {
namespace {

// Runs `traverse(reader, options)` without the GIL. `scope` has the direction, the filter, max_hops
// and max_vertices.
template <typename Traverse>
void RunTraversal(const GraphView& self, const nb::tuple& scope, Traverse traverse) {
  Call call(self.session());
  const std::optional<RangeFilter> filter = ToRangeFilter(self.graph(), scope[1]);
  const TraversalOptions options{ToDirection(scope[0]), ToLimit(scope[2], "max_hops"),
                                 ToLimit(scope[3], "max_vertices"), call.GetProgressCallback()};
  call.Run([&] {
    std::unique_ptr<AdjacencyReader> reader;
    RETURN_IF_ERROR(OpenAdjacencyReader(self, filter, &reader));
    return traverse(reader.get(), options);
  });
}

nb::tuple ReadNeighborLists(const GraphView& self, const IdArray& vertices, nb::handle limit,
                            const nb::tuple& scope) {
  const size_t max_count = ToLimit(limit, "limit");
  VertexLists lists;
  RunTraversal(self, scope, [&](AdjacencyReader* reader, const TraversalOptions& options) {
    return reader->ReadNeighbors(ToSpan(vertices), options.direction, max_count, &lists);
  });
  return ToArrayPair(std::move(lists));
}

nb::object ReadDegreeArray(const GraphView& self, const IdArray& vertices, const nb::tuple& scope) {
  std::vector<uint64_t> degrees;
  RunTraversal(self, scope, [&](AdjacencyReader* reader, const TraversalOptions& options) {
    return reader->ReadDegrees(ToSpan(vertices), options.direction, &degrees);
  });
  return ToCountArray(std::move(degrees));
}

nb::tuple SampleOneHop(const GraphView& self, const IdArray& vertices, nb::handle fanout,
                       nb::handle seed, const nb::tuple& scope) {
  const size_t count = ToUnsigned(fanout, "fanout");
  const uint64_t seed_bits = ToUnsigned(seed, "seed");
  VertexLists lists;
  RunTraversal(self, scope, [&](AdjacencyReader* reader, const TraversalOptions& options) {
    return SampleNeighbors(reader, ToSpan(vertices), options.direction, count, seed_bits, &lists);
  });
  return ToArrayPair(std::move(lists));
}

nb::tuple SampleSeveralHops(const GraphView& self, const IdArray& vertices,
                            const nb::iterable& fanouts, nb::handle seed, const nb::tuple& scope) {
  std::vector<size_t> counts;
  for (const nb::handle fanout : fanouts) counts.push_back(ToUnsigned(fanout, "each of fanouts"));
  const uint64_t seed_bits = ToUnsigned(seed, "seed");
  NeighborhoodSample sample;
  RunTraversal(self, scope, [&](AdjacencyReader* reader, const TraversalOptions& options) {
    return SampleNeighborhood(reader, ToSpan(vertices), counts, seed_bits, options, &sample);
  });
  return nb::make_tuple(ToArrayPair(std::move(sample.levels)),
                        ToArrayPair(std::move(sample.neighbors)));
}

nb::tuple SearchLevels(const GraphView& self, const IdArray& sources, const nb::tuple& scope) {
  VertexLists levels;
  RunTraversal(self, scope, [&](AdjacencyReader* reader, const TraversalOptions& options) {
    return FindLevels(reader, ToSpan(sources), options, &levels);
  });
  return ToArrayPair(std::move(levels));
}

// For FindShortestPath() and FindCommonNeighbors().
template <auto kFind>
nb::object SearchFromPair(const GraphView& self, nb::handle first, nb::handle second,
                          const nb::tuple& scope) {
  const Edge pair{ToUnsigned(first, "a vertex"), ToUnsigned(second, "a vertex")};
  std::vector<VertexId> found;
  RunTraversal(self, scope, [&](AdjacencyReader* reader, const TraversalOptions& options) {
    return kFind(reader, pair.source, pair.target, options, &found);
  });
  return ToIdArray(std::move(found));
}

}  // namespace

void BindTraversals(nb::class_<GraphView>& graph) {
  const auto ids = nb::arg().noconvert();
  const auto any = nb::arg().none();
  graph.def("read_neighbors", ReadNeighborLists, ids, any, nb::arg())
      .def("read_degrees", ReadDegreeArray, ids, nb::arg())
      .def("sample_neighbors", SampleOneHop, ids, any, any, nb::arg())
      .def("sample_neighborhood", SampleSeveralHops, ids, nb::arg(), any, nb::arg())
      .def("find_levels", SearchLevels, ids, nb::arg())
      .def("find_shortest_path", SearchFromPair<FindShortestPath>, any, any, nb::arg())
      .def("find_common_neighbors", SearchFromPair<FindCommonNeighbors>, any, any, nb::arg());
}

}  // namespace tilegraph::python
