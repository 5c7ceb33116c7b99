#include "tests/support/graph_model.h"

#include <random>

namespace tilegraph::test {
namespace {

std::vector<EdgeChange> ChangesOfType(std::span<const Edge> edges, ChangeType type) {
  std::vector<EdgeChange> changes;
  changes.reserve(edges.size());
  for (const Edge edge : edges) changes.push_back({edge, type});
  return changes;
}

}  // namespace

void GraphModel::SetArc(Edge arc, bool present) {
  if (present) {
    out_.insert(arc);
    in_.insert({arc.target, arc.source});
  } else {
    out_.erase(arc);
    in_.erase({arc.target, arc.source});
  }
}

void GraphModel::Apply(std::span<const EdgeChange> changes) {
  for (const auto& [edge, type] : changes) {
    SetArc(edge, type == ChangeType::kAdd);
    if (kind_ == GraphKind::kUndirected) {
      SetArc({edge.target, edge.source}, type == ChangeType::kAdd);
    }
  }
}

void GraphModel::RemoveVertex(VertexId vertex) {
  for (const VertexId target : Neighbors(vertex, Direction::kOut)) SetArc({vertex, target}, false);
  for (const VertexId source : Neighbors(vertex, Direction::kIn)) SetArc({source, vertex}, false);
}

std::vector<VertexId> GraphModel::Neighbors(VertexId vertex, Direction direction) const {
  const std::set<Edge>& arcs = direction == Direction::kOut ? out_ : in_;
  std::vector<VertexId> neighbors;
  for (auto arc = arcs.lower_bound({vertex, 0}); arc != arcs.end() && arc->source == vertex;
       ++arc) {
    neighbors.push_back(arc->target);
  }
  return neighbors;
}

std::vector<Edge> GraphModel::Arcs(Direction direction) const {
  const std::set<Edge>& arcs = direction == Direction::kOut ? out_ : in_;
  return {arcs.begin(), arcs.end()};
}

std::vector<Edge> GraphModel::Edges() const {
  std::vector<Edge> edges = Arcs(Direction::kOut);
  if (kind_ == GraphKind::kUndirected) {
    std::erase_if(edges, [](Edge edge) { return edge.source > edge.target; });
  }
  return edges;
}

std::vector<Edge> RandomEdges(uint64_t seed, uint64_t vertices, size_t count) {
  std::mt19937_64 random(seed);
  std::vector<Edge> edges(count);
  for (Edge& edge : edges) edge = {random() % vertices, random() % vertices};
  return edges;
}

std::vector<Edge> StarEdges(VertexId hub, size_t count, uint64_t step) {
  std::vector<Edge> edges(count);
  for (size_t i = 0; i < count; ++i) edges[i] = {hub, i * step};
  return edges;
}

std::vector<EdgeChange> Adding(std::span<const Edge> edges) {
  return ChangesOfType(edges, ChangeType::kAdd);
}

std::vector<EdgeChange> Removing(std::span<const Edge> edges) {
  return ChangesOfType(edges, ChangeType::kRemove);
}

}  // namespace tilegraph::test
