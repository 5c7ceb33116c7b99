// The edges and names that the files in version2/ hold. Neither ever changes.
//
// There is one loaded graph for each numbering, a graph "names", and the graph "default". That one
// was dropped and created again, so its creation epoch is not 0. Of its Version2Writes():
//
//   0 to 2  are merged values, around the mark of a fold that has committed but not cut;
//   3       is flushed operands, followed by the marks and cuts of a complete fold;
//   4, 5    are in the WAL alone, around the marks of a fold that was abandoned.

#pragma once

#include <map>
#include <string>
#include <vector>

#include "tests/support/database/folds.h"
#include "tests/support/graph_model.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::test {

inline constexpr const char* kVersion2 = TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version2";

// The first are packed, the next are in plain keys in a table, and the last in the WAL alone.
inline constexpr VertexId kVersion2Names[] = {600, 620, 640};

inline std::string Version2Name(VertexId id) { return "Zoë/" + std::to_string(id * 7919 % 1000); }

struct NumberedLoad {
  VertexNumbering numbering;
  GraphKind kind;
  std::vector<Edge> edges;
};

// Each has a hub that is split by columns, and each numbering has two pieces.
inline std::vector<NumberedLoad> NumberedLoads() {
  using enum VertexNumbering;
  std::vector<NumberedLoad> loads{
      {kIds, GraphKind::kDirectedOutOnly, ShapedEdges(Shape::kEven, 1, 1024, 2000)},
      {kRank, GraphKind::kDirectedOutOnly, ShapedEdges(Shape::kEven, 2, 4096, 2000)},
      {kPopularity, GraphKind::kDirected, ShapedEdges(Shape::kSkewed, 3, 4096, 12'000)},
      {kBisection, GraphKind::kUndirected, ShapedEdges(Shape::kCommunities, 4, 4096, 8000)}};
  for (NumberedLoad& load : loads) {
    for (const Edge& edge : StarEdges(7, 700)) load.edges.push_back(edge);
    if (load.numbering == kRank) load.edges = WithHashedIds(std::move(load.edges));
    if (load.numbering != kBisection) continue;
    for (Edge& edge : load.edges) edge = {edge.source * 1000 + 1, edge.target * 1000 + 1};
  }
  return loads;
}

// The writes to the default graph.
inline std::vector<std::vector<EdgeChange>> Version2Writes() {
  const auto edges = [](uint64_t seed, size_t count) {
    return ShapedEdges(Shape::kEven, seed, 32, count);
  };
  return {Adding(edges(5, 150)),  Adding(StarEdges(3, 1000, 3)), Removing(edges(5, 40)),
          Removing(edges(5, 60)), Adding(edges(5, 20)),          Removing(edges(5, 1))};
}

// All graphs, by name.
inline std::map<std::string, GraphModel> GetVersion2Models() {
  std::map<std::string, GraphModel> models{{"default", GraphModel(GraphKind::kUndirected)}};
  for (const auto& changes : Version2Writes()) models["default"].Apply(changes);
  for (const NumberedLoad& load : NumberedLoads()) {
    (models[NumberingName(load.numbering)] = GraphModel(load.kind)).Apply(Adding(load.edges));
  }
  models["names"].Apply(Adding(StarEdges(0, kVersion2Names[2])));
  return models;
}

}  // namespace tilegraph::test
