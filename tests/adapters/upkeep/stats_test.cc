#include "tilegraph/stats.h"

#include "tests/adapters/load_fixture.h"
#include "tests/support/database/small_load.h"

namespace tilegraph::test {
namespace {

class StatsOfEachKind : public LoadFixture, public testing::WithParamInterface<GraphKind> {};

TEST_P(StatsOfEachKind, AgreeWithTheModel) {
  Open(GetParam());
  options_ = SmallTiles();
  Load(RandomEdges(1, 5000, 3000));
  Load(StarEdges(77, 3 * kHubTileArcs));
  Add({{UINT64_MAX, UINT64_MAX}, {3, 3}, {4, VertexId{1} << 40}, {5, VertexId{1} << 40}});
  Remove(RandomEdges(1, 5000, 100));

  std::set<VertexId> vertices;
  uint64_t self_loops = 0;
  for (const Edge edge : model_.Edges()) {
    vertices.insert({edge.source, edge.target});
    self_loops += edge.source == edge.target ? 1 : 0;
  }
  const bool both = GetParam() == GraphKind::kDirected;
  GraphStats stats;
  ASSERT_OK(GetGraphStats(*graph_, {}, &stats));
  EXPECT_EQ(stats.edges, model_.Edges().size());
  EXPECT_EQ(stats.arcs, model_.Arcs(Direction::kOut).size() * (both ? 2 : 1));
  EXPECT_EQ(stats.vertices, vertices.size());
  EXPECT_EQ(stats.self_loops, self_loops);
  ASSERT_EQ(stats.largest_degrees.size(), 5U);
  EXPECT_EQ(stats.largest_degrees[0],
            (VertexDegree{77, model_.Neighbors(77, Direction::kOut).size()}));
  EXPECT_EQ(stats.largest_in_degrees.empty(), !both);
}

INSTANTIATE_TEST_SUITE_P(All, StatsOfEachKind,
                         testing::Values(GraphKind::kDirected, GraphKind::kDirectedOutOnly,
                                         GraphKind::kUndirected));

using TileCountersTest = LoadFixture;

TEST_F(TileCountersTest, FollowChangesIntoTheirTile) {
  Open(GraphKind::kDirectedOutOnly);
  options_.codec = Codec::kLz4;
  Load(StarEdges(1, 1000, 2));
  Add({{1, 1}});
  Add({{1, 3}, {1, 5}});
  TileCounters counters;
  ASSERT_OK(CountTiles(*graph_, {}, &counters));
  EXPECT_EQ(counters.by_codec.at(Codec::kLz4).arcs, 1000U);
  EXPECT_EQ(counters.all.tiles, 2U);
  EXPECT_EQ(counters.pending_deltas, 2U);
  EXPECT_EQ(counters.pending_changes, 3U);
  EXPECT_EQ(counters.folds, 0U);

  ASSERT_OK(Compact(host_.store()));
  ASSERT_OK(CountTiles(*graph_, {}, &counters));
  EXPECT_EQ(counters.by_codec.at(Codec::kKt).arcs, 1003U);
  EXPECT_EQ(counters.by_shape.size(), 1U);
  EXPECT_EQ(counters.all.tiles, 1U);
  EXPECT_EQ(counters.pending_deltas + counters.pending_changes, 0U);
  EXPECT_EQ(counters.folds, 1U);
}

TEST_F(TileCountersTest, CountEachWriteOnceAlsoWithNoTileUnderIt) {
  Create(GraphKind::kDirectedOutOnly);
  TileCounters counters;
  for (uint64_t writes = 1; writes <= 3; ++writes) {
    Add({{1, writes}, {1, 100 + writes}});
    ASSERT_OK(CountTiles(*graph_, {}, &counters));
    EXPECT_EQ(counters.pending_deltas, writes);
    EXPECT_EQ(counters.pending_changes, 2 * writes);
  }
  ASSERT_OK(host_.Flush());  // That merges them into one.
  ASSERT_OK(CountTiles(*graph_, {}, &counters));
  EXPECT_EQ(counters.pending_deltas, 1U);
  EXPECT_EQ(counters.pending_changes, 6U);
}

}  // namespace
}  // namespace tilegraph::test
