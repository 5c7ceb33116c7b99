#include "tilegraph/repack.h"

#include "adapters/base/graph_snapshot.h"
#include "adapters/base/read_back.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/small_load.h"
#include "tests/support/database/stored_tiles.h"
#include "tilegraph/stats.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

// Omits each file's properties and footer. They exceed 1% of a small graph, and the number of files
// depends on the timing of background compactions.
uint64_t CountBlockBytes(const Host& host) {
  rocksdb::TablePropertiesCollection files;
  Require(host.db()->GetPropertiesOfAllTables(host.store().column_family, &files));
  uint64_t bytes = 0;
  for (const auto& [path, file] : files) {
    bytes += file->data_size + file->index_size + file->filter_size;
  }
  return bytes;
}

class RepackTest : public LoadFixture {
 protected:
  void Grow(GraphKind kind) {
    Create(kind);
    graph_options_.kind = kind;
    for (uint64_t round = 0; round < 4; ++round) {
      Add(RandomEdges(round, 3000, 10000));
      Remove(RandomEdges(round, 3000, 1500));
      if (round % 2 == 0) Require(host_.Flush());
    }
  }
};

class RepackOfEachKind : public RepackTest, public testing::WithParamInterface<GraphKind> {};

TEST_P(RepackOfEachKind, ComesWithinOnePercentOfAFreshLoad) {
  Grow(GetParam());
  ASSERT_OK(host_.db()->Put({}, "the host's", "key"));
  ASSERT_OK(Repack(graph_.get(), options_));
  EXPECT_TRUE(ScansMatch(*graph_, model_));
  EXPECT_EQ(SurveyTiles(host_.store()).changes, 0U);
  std::string value;
  EXPECT_OK(host_.db()->Get({}, "the host's", &value));

  Host fresh(dir_ / "fresh");
  ASSERT_OK(fresh.Open());
  ASSERT_OK(BulkLoad(fresh.store(), graph_options_, options_, model_.Edges()));
  EXPECT_LE(CountBlockBytes(host_), CountBlockBytes(fresh) * 101 / 100);
}

INSTANTIATE_TEST_SUITE_P(All, RepackOfEachKind,
                         testing::Values(GraphKind::kDirected, GraphKind::kDirectedOutOnly,
                                         GraphKind::kUndirected));

TEST_F(RepackTest, UsesTheCodecAskedForAndKeepsOldSnapshots) {
  host_.graph_options.target_file_size_base = 16 << 10;
  Grow(GraphKind::kDirected);
  rocksdb::ManagedSnapshot snapshot(host_.db());
  rocksdb::ReadOptions then;
  then.snapshot = snapshot.snapshot();
  const GraphModel old = model_;
  ASSERT_OK(Repack(graph_.get(), SmallTiles(Codec::kLz4)));
  EXPECT_EQ(SurveyTiles(host_.store()).codecs, std::set{Codec::kLz4});
  Add({{1, 2}, {9000, 1}});
  EXPECT_TRUE(ScansMatch(*graph_, model_));
  EXPECT_TRUE(ScansMatch(*graph_, old, then));
}

TEST_F(RepackTest, ChangesNothingWhenCancelledInAnyPhase) {
  Grow(GraphKind::kDirected);
  // A background fold would write tiles of its own.
  graph_.reset();
  GraphOptions manual_folds;
  manual_folds.auto_fold = false;
  ASSERT_OK(Graph::Attach(host_.store(), manual_folds, &graph_));
  const std::string key = SectionPrefix("default", Section::kDescriptor);
  const std::string descriptor = StoredValues(host_.store()).at(key);
  for (const std::string_view fatal : {"counting", "coding", "comparing"}) {
    options_.progress = [fatal](std::string_view phase, uint64_t done, uint64_t total) {
      EXPECT_LE(done, total);
      return phase == fatal && 2 * done > total ? Status::Aborted("enough") : Status::OK();
    };
    EXPECT_ERROR(Repack(graph_.get(), options_), "enough");
  }
  options_.progress = [](auto...) -> Status { throw std::runtime_error("thrown"); };
  EXPECT_ERROR(Repack(graph_.get(), options_), "thrown");
  EXPECT_EQ(StoredValues(host_.store()).at(key), descriptor);
  EXPECT_TRUE(ScansMatch(*graph_, model_));
  EXPECT_TRUE(Entries().empty());
  EXPECT_EQ(SurveyTiles(host_.store()).tiles, 0U);
  EXPECT_OK(graph_->AddEdge({}, 1, 2));
}

TEST_F(RepackTest, NoticesNewTilesThatDiffer) {
  Create(GraphKind::kDirectedOutOnly);
  Add({{1, 2}, {3, 4}});
  ASSERT_OK(Compact(host_.store()));
  const auto compare_with = [this](const std::string& name, const std::vector<Edge>& edges) {
    const auto other = AttachOrCreate(host_.store(), GraphKind::kDirectedOutOnly, name);
    Require(other->Write({}, Adding(edges)));
    std::unique_ptr<GraphSnapshot> arcs;
    Require(GraphSnapshot::Open(*other, &arcs));
    ChecksummingArcSource source(arcs.get());
    ArcRun run;
    std::vector<Edge> scanned;
    Require(source.Scan(Direction::kOut, &run));
    Require(Drain(run.get(), &scanned));
    return source.Compare(host_.store(), *GraphImpl::Of(*graph_).state().base(), nullptr);
  };
  EXPECT_OK(compare_with("same", {{1, 2}, {3, 4}}));
  EXPECT_ERROR(compare_with("changed", {{1, 2}, {3, 5}}), "differ");
  EXPECT_ERROR(compare_with("fewer", {{1, 2}}), "differ");
  EXPECT_ERROR(compare_with("more", {{1, 2}, {3, 4}, {5, 6}}), "differ");
}

TEST_F(RepackTest, CopiesAReadOnlyGraphToAnotherStoreOnce) {
  Grow(GraphKind::kUndirected);
  Reopen(HostMode::kReadOnly);
  Host target(dir_ / "target");
  ASSERT_OK(target.Open());
  ASSERT_OK(RepackTo(*graph_, target.store(), options_));
  EXPECT_TRUE(ScansMatch(*AttachOrCreate(target.store(), GraphKind::kUndirected), model_));
  EXPECT_ERROR(RepackTo(*graph_, target.store(), options_), "already has");
}

TEST_F(RepackTest, DoesNotReviveADroppedGraph) {
  Create();
  ASSERT_OK(DropGraph(host_.store(), "default"));
  EXPECT_ERROR(Repack(graph_.get(), options_), "dropped");
}

TEST_F(RepackTest, EstimatesTheSizeFromASampleWithinFivePercent) {
  Open(GraphKind::kDirectedOutOnly);
  std::vector<Edge> edges = RandomEdges(1, 400, 60000);
  for (const Edge edge : RandomEdges(2, 1 << 20, 60000)) edges.push_back(edge);
  for (const Edge edge : StarEdges(7, 20000, 3)) edges.push_back(edge);
  Load(edges);
  options_.tile_arcs = 64;
  uint64_t estimate = 0;
  uint64_t bytes = 0;
  ASSERT_OK(EstimateRepack(*graph_, options_, &estimate));
  ASSERT_OK(Repack(graph_.get(), options_));
  ASSERT_OK(GetTableBytes(*graph_, &bytes));
  EXPECT_EQ(bytes, host_.TableBytes());
  EXPECT_NEAR(static_cast<double>(estimate) / static_cast<double>(bytes), 1, 0.05);
}

}  // namespace
}  // namespace tilegraph::test
