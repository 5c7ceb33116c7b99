// A graph with hashed ids keeps a numbering when its vertices exceed LoadOptions::memory_bytes.

#include "tests/adapters/load_fixture.h"
#include "tests/support/database/folds.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/counters.h"

namespace tilegraph::test {
namespace {

class SmallMemoryTest : public LoadFixture, public testing::WithParamInterface<GraphKind> {
 protected:
  SmallMemoryTest() {
    graph_options_.auto_fold = false;
    options_ = SmallTiles();
    options_.memory_bytes = 64 << 10;
    Open(GetParam());
  }

  // The ids of 16,384 vertices alone take twice the memory budget.
  static std::vector<Edge> DrawEdges(uint64_t seed, size_t count, uint64_t vertices = 16384) {
    return WithHashedIds(RandomEdges(seed, vertices, count));
  }

  void ExpectRankedGraph() const {
    EXPECT_EQ(CountersOf(*graph_).numbering, VertexNumbering::kRank);
    EXPECT_EQ(CountersOf(*graph_).pending_changes, 0U);
    EXPECT_TRUE(MatchesModel());
  }
};

TEST_P(SmallMemoryTest, LoadsAndFoldsKeepTheRankNumbering) {
  std::vector<Edge> edges = DrawEdges(1, 20'000);
  for (const Edge& edge : WithHashedIds(StarEdges(7, 3 * kHubTileArcs))) edges.push_back(edge);
  Load(edges);
  ExpectRankedGraph();

  Remove(DrawEdges(1, 3000));
  Add(DrawEdges(2, 5000, /*vertices=*/20'000));
  ASSERT_OK(Compact(host_.store()));
  ExpectRankedGraph();

  Load(DrawEdges(3, 2000));
  ExpectRankedGraph();
}

TEST_P(SmallMemoryTest, AGraphThatOutgrowsTheBudgetIsAsSmallAsWithEnoughMemory) {
  Load(DrawEdges(1, 500, /*vertices=*/100));
  Add(DrawEdges(2, 25'000));
  ASSERT_OK(Compact(host_.store()));
  ExpectRankedGraph();

  GraphOptions options = graph_options_;
  options.name = "enough memory";
  ASSERT_OK(BulkLoad(host_.store(), options, SmallTiles(), model_.Edges()));
  std::unique_ptr<Graph> unconstrained;
  ASSERT_OK(Graph::Attach(host_.store(), options, &unconstrained));
  EXPECT_LE(GetGraphCounters(*graph_).base_bytes,
            GetGraphCounters(*unconstrained).base_bytes * 11 / 10);
}

std::string GetKindName(const testing::TestParamInfo<GraphKind>& kind) {
  constexpr const char* kNames[] = {"Directed", "OutOnly", "Undirected"};
  return kNames[static_cast<size_t>(kind.param)];
}

INSTANTIATE_TEST_SUITE_P(Kinds, SmallMemoryTest,
                         testing::Values(GraphKind::kDirected, GraphKind::kDirectedOutOnly,
                                         GraphKind::kUndirected),
                         GetKindName);

}  // namespace
}  // namespace tilegraph::test
