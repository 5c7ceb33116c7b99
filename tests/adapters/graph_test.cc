// Queries and writes on each kind of graph, in every state that a tile passes through.

#include <rocksdb/cache.h>
#include <rocksdb/statistics.h>

#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"

namespace tilegraph::test {
namespace {

class GraphOfEachKind : public GraphFixture, public testing::WithParamInterface<GraphKind> {
 protected:
  void SetUp() override { Create(GetParam()); }

  void ExpectMatchInEveryState() {
    EXPECT_TRUE(MatchesModel()) << "in the memtable";
    ASSERT_OK(host_.Flush());
    EXPECT_TRUE(MatchesModel()) << "flushed";
    ASSERT_OK(host_.CompactOnce());
    EXPECT_TRUE(MatchesModel()) << "merged";
    ASSERT_OK(Compact(host_.store()));
    EXPECT_TRUE(MatchesModel()) << "sealed";
  }
};

TEST_P(GraphOfEachKind, StartsEmpty) {
  EXPECT_EQ(graph_->kind(), GetParam());
  EXPECT_TRUE(MatchesModel());
}

TEST_P(GraphOfEachKind, FollowsAddsAndRemoves) {
  for (uint64_t round = 0; round < 3; ++round) {
    Add(RandomEdges(round, 700, 3000 >> (3 * round)));
    Remove(RandomEdges(0, 700, 20 + 100 * round));
    for (const Edge edge : RandomEdges(0, 700, 10)) Add({edge});
    ExpectMatchInEveryState();
  }
}

TEST_P(GraphOfEachKind, TakesSelfLoopsAndIdsAtBothEnds) {
  const VertexId ids[] = {
      0, 1, 255, 256, uint64_t{1} << 32, uint64_t{1} << 63, UINT64_MAX - 1, UINT64_MAX};
  for (const VertexId source : ids) {
    for (const VertexId target : ids) Add({{source, target}});
  }
  ExpectMatchInEveryState();
  Remove({{0, 0}, {UINT64_MAX, UINT64_MAX}, {0, UINT64_MAX}});
  ExpectMatchInEveryState();
}

TEST_P(GraphOfEachKind, CountsRepeatedAndIdleChangesOnce) {
  Add(StarEdges(7, 500, 2));
  ASSERT_OK(Compact(host_.store()));
  Add({{7, 0}, {7, 2}, {7, 3}, {7, 3}});
  Remove({{7, 5}, {7, 4}, {7, 4}, {9, 9}});
  ExpectMatchInEveryState();
}

TEST_P(GraphOfEachKind, LetsTheLastChangeOfACallWin) {
  const EdgeChange changes[] = {{{1, 2}, ChangeType::kAdd},    {{1, 2}, ChangeType::kRemove},
                                {{3, 4}, ChangeType::kRemove}, {{3, 4}, ChangeType::kAdd},
                                {{5, 6}, ChangeType::kAdd},    {{6, 5}, ChangeType::kRemove}};
  for (size_t i = 0; i < std::size(changes); i += 2) Apply(std::span(changes).subspan(i, 2));
  EXPECT_TRUE(MatchesModel());
  Apply(changes);
  ExpectMatchInEveryState();
}

TEST_P(GraphOfEachKind, RecoversFromTheWal) {
  Add(RandomEdges(1, 600, 2000));
  ASSERT_OK(Compact(host_.store()));
  Remove(RandomEdges(1, 600, 300));
  Add({{1, 1000}});
  Reopen();
  EXPECT_TRUE(MatchesModel());
}

TEST_P(GraphOfEachKind, RemovesAVertexAndCanDoSoAgain) {
  Add(RandomEdges(2, 600, 4000));
  ASSERT_OK(Compact(host_.store()));
  Add({{300, 300}, {300, UINT64_MAX}, {UINT64_MAX, 300}});
  model_.RemoveVertex(300);
  for (int time = 0; time < 2; ++time) {
    ASSERT_OK(graph_->RemoveVertex({}, 300));
    EXPECT_TRUE(MatchesModel());
  }
}

INSTANTIATE_TEST_SUITE_P(Kinds, GraphOfEachKind,
                         testing::Values(GraphKind::kDirected, GraphKind::kDirectedOutOnly,
                                         GraphKind::kUndirected),
                         [](const auto& kind) { return std::to_string(kind.index); });

using GraphTest = GraphFixture;

TEST_F(GraphTest, OutOnlyRefusesInNeighbours) {
  Create(GraphKind::kDirectedOutOnly);
  Add({{1, 2}});
  std::vector<VertexId> neighbors;
  std::vector<Edge> edges;
  uint64_t degree = 0;
  EXPECT_ERROR(graph_->Neighbors({}, 2, Direction::kIn, &neighbors), "out-only");
  EXPECT_ERROR(graph_->Degree({}, 2, Direction::kIn, &degree), "out-only");
  EXPECT_ERROR(Drain(graph_->NewEdgeCursor({}, {.direction = Direction::kIn}).get(), &edges),
               "out-only");
}

TEST_F(GraphTest, RefusesAWholeCallForOneUnknownChange) {
  Create();
  const EdgeChange changes[] = {{{1, 2}, ChangeType::kAdd}, {{3, 4}, static_cast<ChangeType>(7)}};
  EXPECT_ERROR(graph_->Write({}, changes), "unknown change type");
  EXPECT_TRUE(MatchesModel());
}

TEST_F(GraphTest, MultiNeighborsKeepsOrderAndRepeats) {
  Create();
  Add({{1, 10}, {1, 11}, {900, 12}});
  std::vector<std::vector<VertexId>> lists{{99}};
  const VertexId vertices[] = {900, 1, 5, 900, 1};
  ASSERT_OK(graph_->MultiNeighbors({}, vertices, Direction::kOut, &lists));
  EXPECT_EQ(lists, (std::vector<std::vector<VertexId>>{{12}, {10, 11}, {}, {12}, {10, 11}}));
  ASSERT_OK(graph_->MultiNeighbors({}, {}, Direction::kOut, &lists));
  EXPECT_TRUE(lists.empty());
}

TEST_F(GraphTest, MultiNeighborsReadsEachTileOnce) {
  host_.db_options.statistics = rocksdb::CreateDBStatistics();
  Create();
  Load(RandomEdges(2, 512, 3000));
  std::vector<VertexId> vertices;
  for (VertexId i = 0; i < 256; ++i) vertices.insert(vertices.end(), {i, 511 - i});
  std::vector<std::vector<VertexId>> lists;
  ASSERT_OK(host_.db_options.statistics->Reset());
  ASSERT_OK(graph_->MultiNeighbors({}, vertices, Direction::kOut, &lists));
  const uint64_t keys = host_.db_options.statistics->getTickerCount(rocksdb::NUMBER_KEYS_READ);
  const StoredTiles stored = SurveyTiles(host_.store());
  // Besides the tiles of one direction, the descriptor and perhaps a piece of a numbering.
  EXPECT_NEAR(static_cast<double>(keys), static_cast<double>(stored.tiles) / 2, 3);
}

TEST_F(GraphTest, WorksWithTheHostsRowCacheBlobsAndEagerMerges) {
  host_.db_options.row_cache = rocksdb::NewLRUCache(1 << 20);
  host_.graph_options.max_successive_merges = 3;
  host_.graph_options.enable_blob_files = true;
  host_.graph_options.min_blob_size = 100;
  Create();
  for (uint64_t round = 0; round < 3; ++round) {
    Add(RandomEdges(round, 600, 2000));
    for (const Edge edge : RandomEdges(round, 600, 30)) Remove({edge});
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(round == 1 ? host_.Flush() : Compact(host_.store()));
    EXPECT_TRUE(MatchesModel());
  }
}

}  // namespace
}  // namespace tilegraph::test
