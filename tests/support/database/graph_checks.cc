#include "tests/support/database/graph_checks.h"

#include <algorithm>
#include <stdexcept>

#include "codec/result.h"
#include "tests/support/checks.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;
using testing::AssertionFailure;
using testing::AssertionResult;
using testing::AssertionSuccess;

std::vector<Direction> DirectionsOf(const Graph& graph) {
  if (graph.kind() == GraphKind::kDirectedOutOnly) return {Direction::kOut};
  return {Direction::kOut, Direction::kIn};
}

const char* InWords(Direction direction) { return direction == Direction::kIn ? "in" : "out"; }

// The name of the first query that disagrees with `wanted`, or null.
const char* FindWrongQuery(const Graph& graph, const ReadView& view, VertexId vertex,
                           Direction direction, const std::vector<VertexId>& wanted) {
  if (NeighborsOf(graph, vertex, view, direction) != wanted) return "Neighbors";
  uint64_t degree = 0;
  Require(graph.Degree(view, vertex, direction, &degree));
  if (degree != wanted.size()) return "Degree";

  const VertexId middle = wanted.empty() ? vertex : wanted[wanted.size() / 2];
  const std::unique_ptr<NeighborCursor> cursor = graph.NewNeighborCursor(view, vertex, direction);
  cursor->Seek(middle);
  std::vector<VertexId> walked;
  Require(Drain(cursor.get(), &walked));
  if (!std::ranges::equal(walked, std::span(wanted).subspan(wanted.size() / 2))) return "a cursor";

  for (const VertexId other : {middle, middle + 1}) {
    const Edge edge = direction == Direction::kOut ? Edge{vertex, other} : Edge{other, vertex};
    bool present = false;
    Require(graph.HasEdge(view, edge.source, edge.target, &present));
    if (present != std::ranges::binary_search(wanted, other)) return "HasEdge";
  }
  return nullptr;
}

}  // namespace

Status Drain(EdgeCursor* cursor, std::vector<Edge>* edges) {
  std::span<const Edge> page;
  do {
    TILEGRAPH_RETURN_IF_ERROR(cursor->Next(&page));
    edges->insert(edges->end(), page.begin(), page.end());
  } while (!page.empty());
  return Status::OK();
}

Status Drain(NeighborCursor* cursor, std::vector<VertexId>* neighbors) {
  for (; cursor->Valid(); cursor->Next()) neighbors->push_back(cursor->neighbor());
  return cursor->status();
}

void Require(const Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

std::unique_ptr<Graph> AttachOrCreate(const Store& store, GraphKind kind, const std::string& name) {
  GraphOptions options;
  options.name = name;
  options.create_if_missing = true;
  options.kind = kind;
  std::unique_ptr<Graph> graph;
  Require(Graph::Attach(store, options, &graph));
  return graph;
}

std::vector<Edge> EdgesOf(const Graph& graph, const ReadView& view, const ScanOptions& options) {
  std::vector<Edge> edges;
  Require(Drain(graph.NewEdgeCursor(view, options).get(), &edges));
  return edges;
}

std::vector<VertexId> NeighborsOf(const Graph& graph, VertexId vertex, const ReadView& view,
                                  Direction direction) {
  std::vector<VertexId> neighbors;
  Require(graph.Neighbors(view, vertex, direction, &neighbors));
  return neighbors;
}

AssertionResult ScansMatch(const Graph& graph, const GraphModel& model, const ReadView& view) {
  for (const Direction direction : DirectionsOf(graph)) {
    std::vector<Edge> got;
    const auto cursor = graph.NewEdgeCursor(view, {.direction = direction, .both_arcs = true});
    if (AssertionResult read = IsOk(Drain(cursor.get(), &got)); !read) return read;
    const std::vector<Edge> wanted = model.Arcs(direction);
    if (got == wanted) continue;
    const auto [extra, missing] = std::ranges::mismatch(got, wanted);
    const bool lacks = extra == got.end() || (missing != wanted.end() && *missing < *extra);
    return AssertionFailure() << "the " << InWords(direction) << "-scan has " << got.size()
                              << " arcs for " << wanted.size() << ", and "
                              << (lacks ? "lacks " : "should not have ")
                              << testing::PrintToString(lacks ? *missing : *extra);
  }
  return AssertionSuccess();
}

AssertionResult Matches(const Graph& graph, const GraphModel& model, const ReadView& view) {
  if (AssertionResult scans = ScansMatch(graph, model, view); !scans) return scans;
  uint64_t edges = 0;
  Require(graph.CountEdges(view, &edges));
  if (edges != model.Edges().size()) return AssertionFailure() << "CountEdges gives " << edges;

  for (const Direction direction : DirectionsOf(graph)) {
    const std::vector<Edge> arcs = model.Arcs(direction);
    std::set<VertexId> spread{0, UINT64_MAX};
    for (size_t i = 0; i < arcs.size(); i += arcs.size() / 24 + 1) {
      spread.insert({arcs[i].source, arcs[i].source + 1, arcs[i].target});
    }
    const std::vector<VertexId> vertices(spread.rbegin(), spread.rend());
    std::vector<std::vector<VertexId>> lists;
    Require(graph.MultiNeighbors(view, vertices, direction, &lists));
    for (size_t i = 0; i < vertices.size(); ++i) {
      const std::vector<VertexId> wanted = model.Neighbors(vertices[i], direction);
      const char* wrong = lists.at(i) != wanted
                              ? "MultiNeighbors"
                              : FindWrongQuery(graph, view, vertices[i], direction, wanted);
      if (wrong == nullptr) continue;
      return AssertionFailure() << wrong << " is wrong about the " << InWords(direction)
                                << "-neighbours of " << vertices[i];
    }
  }
  return AssertionSuccess();
}

}  // namespace tilegraph::test
