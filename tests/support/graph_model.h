// A graph as plain sets in memory, for tests to compare against.

#pragma once

#include <ostream>
#include <set>
#include <span>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph {

// For GoogleTest's messages.
inline void PrintTo(const Edge& edge, std::ostream* out) {
  *out << edge.source << "->" << edge.target;
}

namespace test {

class GraphModel {
 public:
  explicit GraphModel(GraphKind kind = GraphKind::kDirected) : kind_(kind) {}

  GraphKind kind() const { return kind_; }

  void Apply(std::span<const EdgeChange> changes);
  void RemoveVertex(VertexId vertex);

  bool HasEdge(Edge edge) const { return out_.contains(edge); }
  std::vector<VertexId> Neighbors(VertexId vertex, Direction direction) const;

  // Ascending, with both directions of an undirected edge. With kIn, each is turned round.
  std::vector<Edge> Arcs(Direction direction) const;

  // Ascending. An undirected edge stands once, with source <= target.
  std::vector<Edge> Edges() const;

 private:
  void SetArc(Edge arc, bool present);

  GraphKind kind_;
  std::set<Edge> out_;
  std::set<Edge> in_;
};

// Edges among the vertices 0 to `vertices` - 1, in no order and perhaps with repeats.
std::vector<Edge> RandomEdges(uint64_t seed, uint64_t vertices, size_t count);

// From `hub` to `count` targets, which are `step` apart from 0 on.
std::vector<Edge> StarEdges(VertexId hub, size_t count, uint64_t step = 1);

std::vector<EdgeChange> Adding(std::span<const Edge> edges);
std::vector<EdgeChange> Removing(std::span<const Edge> edges);

}  // namespace test
}  // namespace tilegraph
