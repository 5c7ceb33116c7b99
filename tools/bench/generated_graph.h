// The random directed graph of the workloads that need no input file.

#pragma once

#include <cstdint>
#include <vector>

#include "tilegraph/types.h"
#include "tools/bench/vertex_ids.h"

namespace tilegraph::bench {

class GeneratedGraph {
 public:
  // Raises `vertex_count` to 64, so that a tiny graph has enough distinct edges.
  GeneratedGraph(IdScheme scheme, uint64_t vertex_count);

  uint64_t vertex_count() const { return vertex_count_; }
  VertexId GetVertex(uint64_t index) const { return MakeVertexId(scheme_, index); }

  // The vertex of query number `i`, drawn uniformly.
  VertexId GetQueryVertex(uint64_t i) const;

  // Distinct edges in random order, at most 16 for each vertex. The index of a source is uniform,
  // and that of a target is vertex_count() * u^3 for a uniform u.
  std::vector<Edge> GenerateEdges(uint64_t edge_count, uint64_t seed = 1) const;

 private:
  IdScheme scheme_;
  uint64_t vertex_count_;
};

}  // namespace tilegraph::bench
