#include "tests/safety/harness/random_query.h"

#include "tests/support/database/graph_checks.h"

namespace tilegraph::test {

void ExpectRandomQueryToAgree(const Graph& graph, const ReadView& view, const GraphModel& model,
                              Edge edge, std::mt19937_64* random) {
  const uint64_t sort = (*random)() % 16;
  if (sort < 5) {
    bool present = false;
    Require(graph.HasEdge(view, edge.source, edge.target, &present));
    ASSERT_EQ(present, model.HasEdge(edge));
    return;
  }
  const bool in = model.kind() != GraphKind::kDirectedOutOnly && (*random)() % 2 == 0;
  const Direction direction = in ? Direction::kIn : Direction::kOut;
  if (in) std::swap(edge.source, edge.target);
  std::vector<VertexId> wanted = model.Neighbors(edge.source, direction);
  std::vector<VertexId> got;
  if (sort < 8) {
    uint64_t degree = 0;
    Require(graph.Degree(view, edge.source, direction, &degree));
    ASSERT_EQ(degree, wanted.size());
    return;
  }
  if (sort < 11) {
    Require(graph.Neighbors(view, edge.source, direction, &got));
  } else if (sort == 11) {
    std::vector<std::vector<VertexId>> lists;
    Require(graph.MultiNeighbors(view, {{edge.target, edge.source}}, direction, &lists));
    ASSERT_EQ(lists.at(0), model.Neighbors(edge.target, direction));
    got = lists.at(1);
  } else {
    std::erase_if(wanted, [&](VertexId neighbor) { return neighbor < edge.target; });
    if (sort == 12) {
      const auto cursor = graph.NewNeighborCursor(view, edge.source, direction);
      cursor->Seek(edge.target);
      Require(Drain(cursor.get(), &got));
    } else {
      const NeighborRange page{edge.target, 1 + (*random)() % 20};
      wanted.resize(std::min(wanted.size(), page.limit));
      Require(graph.Neighbors(view, edge.source, direction, page, &got));
    }
  }
  ASSERT_EQ(got, wanted) << "query " << sort << " of vertex " << edge.source;
}

}  // namespace tilegraph::test
