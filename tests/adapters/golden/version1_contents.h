// The edges that the files in version1/ hold. Neither ever changes.

#pragma once

#include <map>
#include <random>
#include <string>
#include <vector>

#include "tests/support/database/small_load.h"
#include "tests/support/graph_model.h"

namespace tilegraph::test {

inline constexpr const char* kGoldenDatabase =
    TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version1";
inline constexpr DeclaredVertices kGoldenDeclared{1, 5000};
inline constexpr uint64_t kGoldenNames = 40;

// Ids are multiples of `step`, modulo 2^64.
inline std::vector<Edge> Scattered(uint64_t seed, uint64_t vertices, size_t count,
                                   uint64_t step = 1) {
  std::mt19937_64 random(seed);
  std::vector<Edge> edges(count);
  for (Edge& edge : edges) edge = {random() % vertices * step, random() % vertices * step};
  return edges;
}

// Five regions that each suit one shape of submatrix, and a hub of several chunks.
inline std::vector<Edge> OfEveryShape() {
  std::vector<Edge> edges;
  VertexId top = 0;
  for (const auto& [rows, columns] : {std::pair{1U, 1U}, {2U, 2U}, {4U, 1U}, {8U, 1U}, {4U, 4U}}) {
    for (const Edge& corner : Scattered(top, 400, 3000 / rows / columns)) {
      for (unsigned cell = 0; cell < rows * columns; ++cell) {
        if (columns == 4 && cell % 3 == 1) continue;
        edges.push_back({top + corner.source % 40 * rows + cell / columns,
                         corner.target * 5 * columns + cell % columns});
      }
    }
    top += 1024;
  }
  for (VertexId target = 0; target < 70'000; ++target) edges.push_back({top, 3 * target});
  return edges;
}

// With ids at both ends of the range, and a hub that SmallTiles() splits by columns.
inline std::vector<Edge> WithFarIds() {
  std::vector<Edge> edges = Scattered(1, 60, 500);
  for (const Edge& edge : Scattered(2, 30, 200, 0x9e3779b97f4a7c15)) edges.push_back(edge);
  for (VertexId target = 0; target < 1200; ++target) edges.push_back({7, target * target});
  edges.push_back({UINT64_MAX, UINT64_MAX});
  return edges;
}

struct GoldenLoad {
  std::string name;
  GraphKind kind;
  std::vector<Edge> edges;
  LoadOptions options;
};

inline std::vector<GoldenLoad> GoldenLoads() {
  std::vector<GoldenLoad> loads;
  for (const Codec codec : {Codec::kRaw, Codec::kSnappy, Codec::kLz4, Codec::kKt, Codec::kKtSeq}) {
    const std::string name(CodecName(codec));
    loads.push_back({name, GraphKind::kDirected, WithFarIds(), SmallTiles(codec)});
    if (codec < Codec::kKt) continue;
    LoadOptions options;
    options.tile_arcs = 1024;
    options.codec = codec;
    loads.push_back({name + " shapes", GraphKind::kDirectedOutOnly, OfEveryShape(), options});
  }
  return loads;
}

// The writes to the default graph: the first end in bodies, the second in tails, the third in
// flushed deltas, and the others in the WAL alone.
inline std::vector<std::vector<EdgeChange>> GoldenWrites() {
  return {Adding(Scattered(3, 600, 4000)),  Removing(Scattered(3, 600, 40)),
          Adding(Scattered(4, 600, 1200)),  Removing(Scattered(4, 600, 100)),
          Adding(Scattered(5, 100'000, 1)), Removing(Scattered(3, 600, 41))};
}

// All graphs, by name.
inline std::map<std::string, GraphModel> GetVersion1Models() {
  std::map<std::string, GraphModel> models{{"default", GraphModel(GraphKind::kUndirected)}};
  for (const auto& changes : GoldenWrites()) models["default"].Apply(changes);
  for (const GoldenLoad& load : GoldenLoads()) {
    (models[load.name] = GraphModel(load.kind)).Apply(Adding(load.edges));
  }
  for (VertexId id = 1; id < kGoldenNames; ++id) models["names"].Apply(Adding({{{0, id}}}));
  models["edge keys"].Apply(Adding({{{1, 2}, {3, 4}}}));
  return models;
}

}  // namespace tilegraph::test
