// The graph under test, and the random sequences of operations on it. All are the same in each run.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tilegraph/types.h"
#include "tools/bench/digest.h"

namespace tilegraph::bench {

// Draws `count` of `vertices` by a Zipf law, over a fixed random order of them.
std::vector<VertexId> DrawZipfVertices(std::span<const VertexId> vertices, size_t count);

class Dataset {
 public:
  // Drops repeats. There must be at least one edge.
  Dataset(std::vector<Edge> edges, GraphKind kind);

  GraphKind kind() const { return kind_; }

  // All edges, shuffled, and their two halves. The second is never empty.
  std::span<const Edge> edges() const { return edges_; }
  std::span<const Edge> first_half() const { return edges().first(edges_.size() / 2); }
  std::span<const Edge> second_half() const { return edges().subspan(edges_.size() / 2); }

  // The arcs that a store keeps for `edges`, and those of them that a scan outwards visits.
  uint64_t StoredArcs(std::span<const Edge> edges) const;
  uint64_t ScannedArcs(std::span<const Edge> edges) const;

  // The vertex of query number `i`, drawn evenly from those that have neighbours.
  VertexId QueryVertex(uint64_t i) const { return query_vertices_[i % query_vertices_.size()]; }

  // The same under a Zipf distribution. A vertex's rank is independent of its id and its degree.
  VertexId GetZipfVertex(uint64_t i) const { return zipf_vertices_[i % zipf_vertices_.size()]; }

  // How many queries fill a cache: four for each vertex with neighbours, or all that were drawn.
  uint64_t warm_up_query_count() const { return warm_up_query_count_; }

  // For even `i` an arc of the graph. For odd `i` the source of one arc with the target of another,
  // which is no arc, unless the graph is so dense that none was found.
  Edge QueryEdge(uint64_t i) const { return query_edges_[i % query_edges_.size()]; }

  // The smallest id above all the graph's; 0 if there is none.
  VertexId end_vertex() const { return end_vertex_; }

 private:
  void DrawQueries();

  GraphKind kind_;
  std::vector<Edge> edges_;
  VertexId end_vertex_ = 0;
  uint64_t warm_up_query_count_ = 0;

  // Drawn beforehand, so that a query does not pay for a random look into a large array.
  std::vector<VertexId> query_vertices_;
  std::vector<VertexId> zipf_vertices_;
  std::vector<Edge> query_edges_;
};

void ShuffleEdges(uint64_t seed, std::span<Edge> edges);

// What a scan outwards of a graph of these edges gives.
Digest DigestArcs(GraphKind kind, std::span<const Edge> edges);

}  // namespace tilegraph::bench
