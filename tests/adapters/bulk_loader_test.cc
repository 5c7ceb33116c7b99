#include <algorithm>
#include <random>

#include "adapters/graph/graph_impl.h"
#include "adapters/sort/arc_sorter.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/stored_tiles.h"

namespace tilegraph::test {
namespace {

class LoadOfEachKind : public LoadFixture, public testing::WithParamInterface<GraphKind> {
 protected:
  void SetUp() override { Open(GetParam()); }
};

TEST_P(LoadOfEachKind, MakesOneTableFileThatSurvivesReopening) {
  const LoadSummary summary = Load(RandomEdges(1, 500, 20000));
  EXPECT_EQ(summary.edges_given, 20000U);
  EXPECT_EQ(summary.edges, model_.Edges().size());
  EXPECT_EQ(summary.edges_added, summary.edges);
  EXPECT_TRUE(MatchesModel());
  Reopen();
  EXPECT_TRUE(MatchesModel());
  EXPECT_EQ(Entries(".sst").size(), 1U);
  EXPECT_TRUE(Entries().empty());
}

TEST_P(LoadOfEachKind, MergesIntoLiveEdgesAndFreesTheOldTiles) {
  options_.tile_arcs = 300;
  Load(RandomEdges(1, 500, 5000));
  Add(RandomEdges(2, 900, 300));
  Remove(RandomEdges(1, 500, 200));
  const size_t before = model_.Edges().size();
  const uint64_t bytes_before = host_.TableBytes();
  const LoadSummary summary = Load(RandomEdges(3, 500, 200));
  EXPECT_EQ(summary.edges, model_.Edges().size());
  EXPECT_EQ(summary.edges_added, summary.edges - before);
  EXPECT_LT(host_.TableBytes(), bytes_before * 3 / 2);
  Add({{1, 2}, {5000, 3}});
  EXPECT_TRUE(MatchesModel());
}

TEST_P(LoadOfEachKind, GivesTheSameBytesWhateverTheBudgetAndThreads) {
  std::vector<Edge> edges = RandomEdges(4, 3000, 30000);
  edges[20000] = {UINT64_MAX, 0};
  edges[25000] = {UINT64_MAX, UINT64_MAX};
  options_.memory_bytes = 1 << 20;  // Too little for the arcs, and enough for a numbering.
  options_.threads = 3;
  Load(edges);
  EXPECT_TRUE(ScansMatch(*graph_, model_));

  Host other(dir_ / "other");
  ASSERT_OK(other.Open());
  LoadOptions roomy;
  roomy.threads = 1;
  ASSERT_OK(BulkLoad(other.store(), graph_options_, roomy, edges));
  EXPECT_TRUE(StoredBases(other.store()) == StoredBases(host_.store()));
}

TEST_P(LoadOfEachKind, TakesNoEdges) {
  EXPECT_EQ(Load({}).edges, 0U);
  Add({{1, 2}});
  EXPECT_TRUE(MatchesModel());
}

INSTANTIATE_TEST_SUITE_P(All, LoadOfEachKind,
                         testing::Values(GraphKind::kDirected, GraphKind::kDirectedOutOnly,
                                         GraphKind::kUndirected));

class BulkLoaderTest : public LoadFixture {
 protected:
  void SetUp() override { Open(GraphKind::kDirectedOutOnly); }

  TileSpan TileAt(Edge cell) const {
    return GraphImpl::Of(*graph_).state().base()->tiles(Direction::kOut).Find(cell);
  }
};

TEST_F(BulkLoaderTest, SortsIdsOfEveryWidth) {
  ScratchDirectory scratch(host_.db());
  std::mt19937_64 random(1);
  for (const uint64_t mask : {0x3ULL, 0xfffffULL, 0xffffffffULL, 0xf0000000000000ffULL, ~0ULL}) {
    std::vector<Edge> edges(100000);
    for (Edge& edge : edges) {
      edge = {random() & mask, random() & mask};
      edge.source &= random();
    }
    ArcSorter sorter(GraphKind::kDirectedOutOnly, options_, &scratch);
    ASSERT_OK(sorter.Add(edges));
    ArcRun run;
    ASSERT_OK(sorter.Scan(Direction::kOut, &run));
    std::vector<Edge> sorted;
    ASSERT_OK(Drain(run.get(), &sorted));
    std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    EXPECT_TRUE(sorted == edges) << mask;
  }
}

TEST_F(BulkLoaderTest, GivesAHubTilesOfItsOwn) {
  options_.tile_arcs = 100;
  options_.hub_tile_arcs = 1000;
  Load(RandomEdges(1, 100, 600));
  Load(StarEdges(50, 2500));
  EXPECT_EQ(TileAt({50, 0}).first, (Edge{50, 0}));
  EXPECT_EQ(TileAt({50, 0}).last, (Edge{50, 999}));
  EXPECT_EQ(TileAt({50, 2499}).first, (Edge{50, 2000}));
  EXPECT_EQ(TileAt({50, 2499}).last, (Edge{50, UINT64_MAX}));
  EXPECT_TRUE(MatchesModel());
}

TEST_F(BulkLoaderTest, FillsTilesWhenAllIdsAreSparse) {
  options_.tile_arcs = 1000;
  Load(RandomEdges(1, UINT64_MAX, 10000));
  EXPECT_EQ(SurveyTiles(host_.store()).tiles, 10U);
}

TEST_F(BulkLoaderTest, KeepsOtherLoadsOutUntilItEndsButNoWriter) {
  Load({{1, 2}});
  std::unique_ptr<BulkLoader> loader;
  ASSERT_OK(BulkLoader::Start(host_.store(), graph_options_, options_, &loader));
  const Edge abandoned{3, 4};
  ASSERT_OK(loader->Add({&abandoned, 1}));
  Add({{5, 6}});
  EXPECT_TRUE(BulkLoad(host_.store(), graph_options_, options_, {}).IsBusy());
  loader.reset();
  Add({{7, 8}});
  EXPECT_TRUE(MatchesModel());
}

TEST_F(BulkLoaderTest, WidensTheDeclaredVertices) {
  for (const DeclaredVertices range : {DeclaredVertices{5, 10}, DeclaredVertices{1, 6}}) {
    std::unique_ptr<BulkLoader> loader;
    ASSERT_OK(BulkLoader::Start(host_.store(), graph_options_, options_, &loader));
    loader->Declare(range);
    ASSERT_OK(loader->Finish(nullptr));
    EXPECT_ERROR(loader->Finish(nullptr), "finished");
  }
  Load({});
  EXPECT_EQ(graph_->declared_vertices(), (DeclaredVertices{1, 14}));
}

TEST_F(BulkLoaderTest, RefusesWhatCannotWork) {
  Load({{1, 2}});
  GraphOptions undirected;
  undirected.kind = GraphKind::kUndirected;
  EXPECT_ERROR(BulkLoad(host_.store(), undirected, options_, {}), "not undirected");
  LoadOptions empty_tiles;
  empty_tiles.tile_arcs = 0;
  EXPECT_ERROR(BulkLoad(host_.store(), graph_options_, empty_tiles, {}), "a tile holds");
  Reopen(HostMode::kReadOnly);
  EXPECT_TRUE(BulkLoad(host_.store(), graph_options_, options_, {}).IsNotSupported());
  EXPECT_TRUE(Entries().empty());
}

TEST_F(BulkLoaderTest, WorksInTransactionDatabases) {
  for (const HostMode mode : {HostMode::kPessimistic, HostMode::kOptimistic}) {
    graph_.reset();
    ASSERT_OK(host_.Open(mode));
    Load(RandomEdges(static_cast<uint64_t>(mode), 100, 500));
    EXPECT_TRUE(MatchesModel());
  }
}

}  // namespace
}  // namespace tilegraph::test
