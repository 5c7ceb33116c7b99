#include "tools/bench/generated_graph.h"

#include <algorithm>
#include <cassert>

#include "tools/bench/dataset.h"
#include "tools/generate/random.h"
#include "tools/layouts/arcs.h"

namespace tilegraph::bench {

GeneratedGraph::GeneratedGraph(IdScheme scheme, uint64_t vertex_count)
    : scheme_(scheme), vertex_count_(std::max<uint64_t>(vertex_count, 64)) {}

VertexId GeneratedGraph::GetQueryVertex(uint64_t i) const {
  // The complement keeps the draw independent of MakeVertexId(), which is seeded with an index.
  return GetVertex(tools::SplitMix(~i).Below(vertex_count_));
}

std::vector<Edge> GeneratedGraph::GenerateEdges(uint64_t edge_count, uint64_t seed) const {
  assert(edge_count <= 16 * vertex_count_);
  const auto multiply = [](uint64_t value, uint64_t fraction) {
    return static_cast<uint64_t>((__uint128_t{value} * fraction) >> 64);
  };
  tools::SplitMix random(seed);
  // The surplus makes up for duplicates, so that one sort is usually enough.
  const uint64_t draw_count = edge_count + edge_count / 64;
  std::vector<Edge> edges;
  edges.reserve(draw_count);
  while (edges.size() < edge_count) {
    while (edges.size() < draw_count) {
      const uint64_t u = random.Next();
      edges.push_back(
          {random.Below(vertex_count_), multiply(vertex_count_, multiply(multiply(u, u), u))});
    }
    tools::SortDistinct(&edges);
  }
  ShuffleEdges(random.Next(), edges);
  edges.resize(edge_count);
  for (Edge& edge : edges) edge = {GetVertex(edge.source), GetVertex(edge.target)};
  return edges;
}

}  // namespace tilegraph::bench
