#include "tools/bench/dataset.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tools/generate/random.h"
#include "tools/layouts/arcs.h"

namespace tilegraph::bench {

std::vector<VertexId> DrawZipfVertices(std::span<const VertexId> vertices, size_t count) {
  constexpr double kZipfExponent = 0.99;  // YCSB's default.
  std::vector<double> cumulative_weights(vertices.size());
  double total_weight = 0;
  for (size_t rank = 0; rank < vertices.size(); ++rank) {
    total_weight += std::pow(static_cast<double>(rank + 1), -kZipfExponent);
    cumulative_weights[rank] = total_weight;
  }
  const tools::RandomOrder order(vertices.size(), 3);
  tools::SplitMix random(3);
  std::vector<VertexId> drawn(count);
  for (VertexId& vertex : drawn) {
    const double weight = total_weight * std::ldexp(static_cast<double>(random.Next()), -64);
    const auto rank =
        std::ranges::lower_bound(cumulative_weights, weight) - cumulative_weights.begin();
    vertex = vertices[order[static_cast<uint64_t>(rank)]];
  }
  return drawn;
}

Dataset::Dataset(std::vector<Edge> edges, GraphKind kind) : kind_(kind), edges_(std::move(edges)) {
  for (Edge& edge : edges_) {
    if (kind == GraphKind::kUndirected && edge.source > edge.target) {
      std::swap(edge.source, edge.target);
    }
    end_vertex_ = std::max({end_vertex_, edge.source, edge.target});
  }
  ++end_vertex_;
  tools::SortDistinct(&edges_);
  DrawQueries();
  ShuffleEdges(1, edges_);
}

// Needs edges_ in ascending order.
void Dataset::DrawQueries() {
  constexpr size_t kMaxQueries = size_t{1} << 20;
  constexpr int kTriesForAbsentEdge = 16;
  std::vector<Edge> symmetric;
  if (kind_ == GraphKind::kUndirected) symmetric = tools::SortedSymmetricArcs(edges_);
  const std::vector<Edge>& arcs = kind_ == GraphKind::kUndirected ? symmetric : edges_;
  std::vector<VertexId> sources;
  for (const Edge& arc : arcs) {
    if (sources.empty() || sources.back() != arc.source) sources.push_back(arc.source);
  }

  tools::SplitMix random(2);
  const auto any_arc = [&] { return arcs[random.Below(arcs.size())]; };
  for (size_t i = 0; i < std::min(kMaxQueries, 2 * arcs.size()); ++i) {
    query_vertices_.push_back(sources[random.Below(sources.size())]);
    Edge query = any_arc();
    for (int tries = i % 2 == 1 ? kTriesForAbsentEdge : 0; tries > 0; --tries) {
      query = {any_arc().source, any_arc().target};
      if (!std::binary_search(arcs.begin(), arcs.end(), query)) break;
    }
    query_edges_.push_back(query);
  }
  zipf_vertices_ = DrawZipfVertices(sources, query_vertices_.size());
  warm_up_query_count_ = std::min(4 * sources.size(), query_vertices_.size());
}

uint64_t Dataset::StoredArcs(std::span<const Edge> edges) const {
  return kind_ == GraphKind::kDirected ? 2 * edges.size() : ScannedArcs(edges);
}

uint64_t Dataset::ScannedArcs(std::span<const Edge> edges) const {
  if (kind_ != GraphKind::kUndirected) return edges.size();
  uint64_t arcs = 0;
  for (const Edge& edge : edges) arcs += edge.source == edge.target ? 1 : 2;
  return arcs;
}

void ShuffleEdges(uint64_t seed, std::span<Edge> edges) {
  tools::SplitMix random(seed);
  for (size_t left = edges.size(); left > 1; --left) {
    std::swap(edges[left - 1], edges[random.Below(left)]);
  }
}

Digest DigestArcs(GraphKind kind, std::span<const Edge> edges) {
  Digest digest;
  for (const Edge& arc : kind == GraphKind::kUndirected
                             ? tools::SortedSymmetricArcs(edges)
                             : tools::SortedArcs(edges, Direction::kOut)) {
    digest.Add(arc);
  }
  return digest;
}

}  // namespace tilegraph::bench
