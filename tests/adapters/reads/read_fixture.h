// A GraphFixture without background work, which counts the Get() calls of queries.

#pragma once

#include <algorithm>

#include <rocksdb/statistics.h>

#include "adapters/graph/graph_impl.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {

class ReadFixture : public GraphFixture {
 protected:
  ReadFixture() { host_.db_options.statistics = rocksdb::CreateDBStatistics(); }

  std::unique_ptr<Graph> AttachHandle(const Store& store) const {
    GraphOptions options;
    options.kind = model_.kind();
    options.create_if_missing = true;
    options.auto_fold = options.flush_for_reads = false;
    std::unique_ptr<Graph> graph;
    Require(Graph::Attach(store, options, &graph));
    return graph;
  }

  // Opens or reopens the host, and creates the graph if it is missing.
  void OpenGraph(HostMode mode = HostMode::kPlain) {
    graph_.reset();
    Require(host_.Open(mode));
    graph_ = AttachHandle(host_.store());
  }

  GraphState& GetState() const { return GraphImpl::Of(*graph_).state(); }

  template <typename Queries>
  uint64_t CountGets(const Queries& run_queries) const {
    host_.db_options.statistics->getAndResetTickerCount(rocksdb::NUMBER_KEYS_READ);
    run_queries();
    return host_.db_options.statistics->getTickerCount(rocksdb::NUMBER_KEYS_READ);
  }

  // Compares each kind of point query on one row with `model`. The queries that do not fill the
  // cache of changes come first, so that they see an entry as an earlier call has left it.
  void ExpectRow(VertexId vertex, Direction direction, const GraphModel& model,
                 const ReadView& view = {}) const {
    SCOPED_TRACE((direction == Direction::kIn ? "in-row " : "out-row ") + std::to_string(vertex));
    const std::vector<VertexId> expected = model.Neighbors(vertex, direction);
    const std::span<const VertexId> rest = std::span(expected).subspan(expected.size() / 2);
    const VertexId middle = rest.empty() ? vertex : rest.front();
    for (const VertexId other : {middle, middle + 1}) {
      const Edge edge = direction == Direction::kOut ? Edge{vertex, other} : Edge{other, vertex};
      bool present = false;
      ASSERT_OK(graph_->HasEdge(view, edge.source, edge.target, &present));
      ASSERT_EQ(present, model.HasEdge(edge)) << other;
    }
    std::vector<VertexId> page;
    ASSERT_OK(graph_->Neighbors(view, vertex, direction, {.first = middle, .limit = 3}, &page));
    ASSERT_TRUE(std::ranges::equal(page, rest.first(std::min<size_t>(rest.size(), 3))));
    uint64_t degree = 0;
    ASSERT_OK(graph_->Degree(view, vertex, direction, &degree));
    ASSERT_EQ(degree, expected.size());
    ASSERT_EQ(NeighborsOf(*graph_, vertex, view, direction), expected);
  }

  void ExpectRow(VertexId vertex, Direction direction = Direction::kOut) const {
    ExpectRow(vertex, direction, model_);
  }
};

}  // namespace tilegraph::test
