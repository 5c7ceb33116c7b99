#include <algorithm>
#include <vector>

#include "adapters/c_api/handles.h"

namespace tilegraph::c_api {
namespace {

uint64_t* ToIdArray(std::span<const std::vector<VertexId>> lists, size_t* sizes) {
  size_t total = 0;
  for (const std::vector<VertexId>& list : lists) total += list.size();
  auto* const array = static_cast<uint64_t*>(Allocate(total * sizeof(uint64_t)));
  uint64_t* next = array;
  for (const std::vector<VertexId>& list : lists) {
    next = std::copy(list.begin(), list.end(), next);
    *sizes++ = list.size();
  }
  return array;
}

}  // namespace
}  // namespace tilegraph::c_api

using namespace tilegraph;
using namespace tilegraph::c_api;

unsigned char tilegraph_has_edge(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                                 uint64_t source, uint64_t target, char** errptr) {
  bool present = false;
  const auto ask = [&] {
    return graph->graph->HasEdge(graph->View(options), source, target, &present);
  };
  return Guarded(errptr, ask) && present ? 1 : 0;
}

uint64_t tilegraph_degree(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                          uint64_t vertex, int direction, char** errptr) {
  uint64_t degree = 0;
  const auto ask = [&] {
    Direction way{};
    TILEGRAPH_RETURN_IF_ERROR(ToDirection(direction, &way));
    return graph->graph->Degree(graph->View(options), vertex, way, &degree);
  };
  return Guarded(errptr, ask) ? degree : 0;
}

uint64_t tilegraph_count_edges(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                               char** errptr) {
  uint64_t edges = 0;
  const auto ask = [&] { return graph->graph->CountEdges(graph->View(options), &edges); };
  return Guarded(errptr, ask) ? edges : 0;
}

uint64_t* tilegraph_neighbors(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                              uint64_t vertex, int direction, uint64_t first, size_t limit,
                              size_t* count, char** errptr) {
  uint64_t* array = nullptr;
  *count = 0;
  Guarded(errptr, [&] {
    Direction way{};
    TILEGRAPH_RETURN_IF_ERROR(ToDirection(direction, &way));
    std::vector<VertexId> list;
    TILEGRAPH_RETURN_IF_ERROR(
        graph->graph->Neighbors(graph->View(options), vertex, way, {first, limit}, &list));
    array = ToIdArray({&list, 1}, count);
    return Status::OK();
  });
  return array;
}

uint64_t* tilegraph_multi_neighbors(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                                    const uint64_t* vertices, size_t count, int direction,
                                    size_t* degrees, char** errptr) {
  uint64_t* array = nullptr;
  std::fill_n(degrees, count, 0);
  Guarded(errptr, [&] {
    Direction way{};
    TILEGRAPH_RETURN_IF_ERROR(ToDirection(direction, &way));
    std::vector<std::vector<VertexId>> lists;
    TILEGRAPH_RETURN_IF_ERROR(
        graph->graph->MultiNeighbors(graph->View(options), {vertices, count}, way, &lists));
    array = ToIdArray(lists, degrees);
    return Status::OK();
  });
  return array;
}
