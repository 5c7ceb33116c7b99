// Vertices whose neighbours fill several tiles.

#include <rocksdb/statistics.h>

#include "adapters/graph/graph_impl.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"

namespace tilegraph::test {
namespace {

class HubTest : public GraphFixture {
 protected:
  static constexpr VertexId kHub = 300;

  void SetUp() override {
    host_.db_options.statistics = rocksdb::CreateDBStatistics();
    Create(GraphKind::kDirectedOutOnly);
    std::vector<Edge> edges = RandomEdges(1, 600, 2000);
    for (const VertexId hub : {VertexId{0}, kHub, kHub + 1, VertexId{UINT64_MAX}}) {
      for (const Edge edge : StarEdges(hub, 8 * kHubTileArcs, 3)) edges.push_back(edge);
    }
    Load(edges);
  }

  template <typename Query>
  uint64_t KeysReadBy(Query query) {
    GraphImpl::Of(*graph_).state().base()->EraseCachedTiles();
    Require(host_.db_options.statistics->Reset());
    Require(query());
    return host_.db_options.statistics->getTickerCount(rocksdb::NUMBER_KEYS_READ);
  }
};

TEST_F(HubTest, FollowsChangesInEachOfItsTiles) {
  EXPECT_TRUE(MatchesModel());
  Add(StarEdges(kHub, 300, 101));
  Add({{kHub, UINT64_MAX}, {UINT64_MAX, UINT64_MAX}, {kHub - 1, UINT64_MAX}});
  Remove(StarEdges(0, 3 * kHubTileArcs, 3));
  EXPECT_TRUE(MatchesModel());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesModel()) << "with some of its tiles gone";
}

TEST_F(HubTest, ReadsOneTileForAnEdgeOrAShortPage) {
  bool present = false;
  std::vector<VertexId> page;
  // Soon the graph knows that it has no live tiles, and reads only those of its base.
  for (int query = 0; query < 100; ++query) {
    EXPECT_GE(KeysReadBy([&] { return graph_->Neighbors({}, kHub, Direction::kOut, &page); }), 8U);
  }
  EXPECT_EQ(KeysReadBy([&] { return graph_->HasEdge({}, kHub, 6000, &present); }), 1U);
  EXPECT_TRUE(present);
  EXPECT_LE(KeysReadBy([&] {
              return graph_->Neighbors({}, kHub, Direction::kOut, {6000, 100}, &page);
            }),
            2U);
  EXPECT_EQ(page.size(), 100U);
}

TEST_F(HubTest, GivesPagesAcrossTileBounds) {
  std::vector<VertexId> walked;
  std::vector<VertexId> page;
  do {
    const NeighborRange next{walked.empty() ? 0 : walked.back() + 1, 97};
    ASSERT_OK(graph_->Neighbors({}, kHub, Direction::kOut, next, &page));
    walked.insert(walked.end(), page.begin(), page.end());
  } while (page.size() == 97);
  EXPECT_EQ(walked, model_.Neighbors(kHub, Direction::kOut));
}

using VertexRemovalTest = GraphFixture;

TEST_F(VertexRemovalTest, TakesAHugeVertexOutInSeveralWrites) {
  host_.db_options.statistics = rocksdb::CreateDBStatistics();
  Create(GraphKind::kUndirected);
  Add({{1, 2}});
  ASSERT_OK(graph_->Write({}, Adding(StarEdges(7, 140'000))));
  ASSERT_OK(host_.db_options.statistics->Reset());
  ASSERT_OK(graph_->RemoveVertex({}, 7));
  EXPECT_GE(host_.db_options.statistics->getTickerCount(rocksdb::WRITE_WITH_WAL), 3U);
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesModel());
  EXPECT_EQ(SurveyTiles(host_.store()).tiles, 1U);
}

}  // namespace
}  // namespace tilegraph::test
