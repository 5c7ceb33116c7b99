// When a graph folds by itself, when it does not, and how such a fold ends.

#include <chrono>
#include <mutex>
#include <thread>

#include "adapters/graph/graph_impl.h"
#include "plugin/keys.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/stored_tiles.h"
#include "tests/support/database/watched_db.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/fold.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

class BackgroundFoldTest : public LoadFixture {
 protected:
  BackgroundFoldTest() { graph_options_.create_if_missing = true; }

  void Attach() { Require(Graph::Attach(host_.store(), graph_options_, &graph_)); }

  // A thread that was asked to fold counts as running from then on.
  void ExpectNoFoldToStart() {
    Add(RandomEdges(1, 300, 1000));
    MakeFoldDue(graph_.get());
    EXPECT_FALSE(GetFoldStatus(*graph_).running);
    EXPECT_EQ(GetFoldStatus(*graph_).folds, 0U);
    EXPECT_GT(CountersOf(*graph_).pending_changes, 0U);
  }

  void ExpectFolded(uint64_t folds) {
    ASSERT_TRUE(AwaitFolds(*graph_, folds));
    EXPECT_OK(GetFoldStatus(*graph_).last_error);
    EXPECT_EQ(CountersOf(*graph_).pending_changes, 0U);
    EXPECT_TRUE(MatchesModel());
  }
};

TEST_F(BackgroundFoldTest, KeepsAGrownGraphWithHashedIdsNearItsLoadedSize) {
  const std::vector<Edge> edges = WithHashedIds(ShapedEdges(Shape::kSkewed, 1, 4096, 40'000));
  Host loaded(dir_ / "loaded");
  ASSERT_OK(loaded.Open());
  ASSERT_OK(BulkLoad(loaded.store(), {}, {}, edges));
  Open();
  Attach();
  for (size_t i = 0; i < edges.size(); i += 10) Add({&edges[i], &edges[i] + 10});
  ASSERT_TRUE(WaitUntil([&] {
    return AwaitFolds(*graph_, 1) && host_.TableBytes() * 2 <= loaded.TableBytes() * 3;
  })) << host_.TableBytes()
      << " bytes, for " << loaded.TableBytes();
  Close();  // What is still in the memtable or the WAL counts too.
  Reopen();
  EXPECT_LE(host_.TableBytes() * 2, loaded.TableBytes() * 3);
  EXPECT_NE(CountersOf(*graph_).numbering, VertexNumbering::kIds);
  EXPECT_TRUE(MatchesModel());
}

TEST_F(BackgroundFoldTest, StartsForQueriesThatKeepPaying) {
  Open();
  Load(StarEdges(1, 5000));
  Remove(StarEdges(1, 100, 7));
  ASSERT_TRUE(WaitUntil([this] {
    uint64_t degree = 0;
    for (int i = 0; i < 100; ++i)
      Require(graph_->Degree(UncachedRead(), 1, Direction::kOut, &degree));
    return GetFoldStatus(*graph_).folds > 0;
  }));
  ExpectFolded(1);
}

TEST_F(BackgroundFoldTest, WithoutAutoFoldWaitsForTheHostsCall) {
  graph_options_.auto_fold = false;
  Open();
  Attach();
  Add({{1, 2}});
  ASSERT_OK(FoldIfDue(graph_.get()));
  ExpectNoFoldToStart();
  ASSERT_OK(FoldIfDue(graph_.get()));
  ExpectFolded(1);
}

TEST_F(BackgroundFoldTest, StartsWhereTheWalIsKept) {
  host_.db_options.WAL_ttl_seconds = 1000;
  Open();
  Attach();
  Add(RandomEdges(1, 300, 2000));
  ExpectFolded(1);
}

TEST_F(BackgroundFoldTest, CountsWhatAnEarlierProcessHasWritten) {
  graph_options_.auto_fold = false;
  Open();
  Attach();
  Add(RandomEdges(1, 300, 5000));
  Reopen();
  Add({{1, 2}});
  ExpectFolded(1);
}

TEST_F(BackgroundFoldTest, FoldsManyGraphsOnABoundedPool) {
  const auto count_threads = [] {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  Open();
  const auto threads_before = count_threads();
  std::vector<std::unique_ptr<Graph>> graphs;
  for (uint64_t i = 0; i < 100; ++i) {
    graphs.push_back(AttachOrCreate(host_.store(), GraphKind::kDirected, std::to_string(i)));
    ASSERT_OK(graphs.back()->Write({}, Adding(RandomEdges(i, 300, 2000))));
  }
  EXPECT_LE(count_threads() - threads_before, std::thread::hardware_concurrency());
  for (const auto& graph : graphs) {
    ASSERT_TRUE(AwaitFolds(*graph, 1));
    EXPECT_EQ(CountersOf(*graph).pending_changes, 0U);
  }
  EXPECT_TRUE(WaitUntil([this] { return SurveyTiles(host_.store()).live_tiles == 0; }));
}

TEST_F(BackgroundFoldTest, KeepsTheOrderAndTheTilesOfTheLastLoad) {
  const NumberedSample sample = SampleFor(VertexNumbering::kBisection);
  options_ = sample.options;
  Open();
  Load(sample.edges);
  const TileCounters loaded = CountersOf(*graph_);
  ASSERT_EQ(loaded.numbering, VertexNumbering::kBisection);
  // The first keep the bisection, and the last is enough for a new one.
  uint64_t folds = 0;
  for (const size_t changes : {20U, 20U, 4000U}) {
    Add(WithHashedIds(ShapedEdges(Shape::kCommunities, 2 + folds, 1024, changes)));
    Add({{folds, folds + 100}});
    MakeFoldDue(graph_.get());
    ExpectFolded(++folds);
    const TileCounters folded = CountersOf(*graph_);
    EXPECT_EQ(folded.numbering, VertexNumbering::kBisection);
    EXPECT_GE(folded.all.tiles + 2, loaded.all.tiles);
    EXPECT_LT(folded.all.bytes * loaded.all.arcs, loaded.all.bytes * folded.all.arcs * 11 / 10);
  }
}

// Its writes are turned away as in a stall, for which it waits until it is cancelled.
class StalledFoldTest : public BackgroundFoldTest {
 protected:
  void SetUp() override {
    Open();
    Load(RandomEdges(1, 300, 1000));
    Add(RandomEdges(2, 300, 1000));
    watched_.emplace(host_.store());
    watched_->before_write = [this, own = std::this_thread::get_id()] {
      return std::this_thread::get_id() != own && ++writes_ > 1 ? Status::Incomplete()
                                                                : Status::OK();
    };
    graph_ = AttachOrCreate(watched_->store());
    MakeFoldDue(graph_.get());
    ASSERT_TRUE(WaitUntil([this] { return writes_ > 2; }));
  }

  void TearDown() override { graph_.reset(); }

  std::atomic<int> writes_ = 0;
  std::optional<WatchedDb> watched_;
};

TEST_F(StalledFoldTest, EndsWithTheLastHandle) {
  auto other = AttachOrCreate(watched_->store());
  graph_.reset();
  const int so_far = writes_;
  ASSERT_TRUE(WaitUntil([&] { return writes_ > so_far + 2; }));
  other.reset();
  Reopen();
  EXPECT_GT(CountersOf(*graph_).pending_changes, 0U);
  EXPECT_TRUE(MatchesModel());
}

TEST_F(StalledFoldTest, IsCancelledByADropAndRevivesNothing) {
  ASSERT_OK(DropGraph(host_.store(), "default"));
  ASSERT_TRUE(AwaitFolds(*graph_, 0));
  EXPECT_OK(GetFoldStatus(*graph_).last_error);
  EXPECT_EQ(StoredValues(host_.store()).size(), 1U) << "the descriptor, which says so";
  EXPECT_TRUE(graph_->AddEdge({}, 1, 2).IsNotFound());
}

TEST_F(StalledFoldTest, GivesWayToALoad) {
  Load(RandomEdges(3, 300, 100));
  EXPECT_TRUE(MatchesModel());
}

class FoldWarnings final : public rocksdb::Logger {
 public:
  using Logger::Logv;
  void Logv(const char* format, va_list arguments) override {
    char line[500];
    std::vsnprintf(line, sizeof line, format, arguments);
    const std::string_view text(line);
    if (text.find("could not fold graph \"default\": Corruption") != text.npos) ++count;
  }

  std::atomic<int> count = 0;
};

TEST_F(BackgroundFoldTest, ThatFailsSaysSoBacksOffAndTriesAgain) {
  const auto warnings = std::make_shared<FoldWarnings>();
  host_.db_options.info_log = warnings;
  Open();
  Load(RandomEdges(1, 300, 1000));
  const auto [key, intact] = *StoredValues(host_.store()).begin();
  std::string damaged = intact;
  damaged.back() ^= 1;
  ASSERT_OK(host_.db()->Put({}, host_.store().column_family, key, damaged));

  const auto start = std::chrono::steady_clock::now();
  Add({{1000, 1001}});
  MakeFoldDue(graph_.get());
  ASSERT_TRUE(WaitUntil([&] { return warnings->count > 0 && AwaitFolds(*graph_, 0); }));
  EXPECT_ERROR(GetFoldStatus(*graph_).last_error, "checksum");
  for (VertexId target = 0; target < 30; ++target) {
    Add({{1000, target}});
    ASSERT_TRUE(AwaitFolds(*graph_, 0));
  }
  const int failures = warnings->count;
  EXPECT_LE(failures - 1, (std::chrono::steady_clock::now() - start) / std::chrono::seconds(1));

  // The stats scan the graph, so they tell of the failure only once that can be read again.
  std::unique_ptr<SteppedFold> no_retry;
  ASSERT_OK(SteppedFold::Begin(host_.store(), "default", FoldStyle::kForeground, {}, &no_retry));
  ASSERT_OK(host_.db()->Put({}, host_.store().column_family, key, intact));
  GraphStats stats;
  ASSERT_OK(GetGraphStats(*graph_, {}, &stats));
  EXPECT_NE(stats.fold_error.find("checksum"), std::string::npos);
  no_retry.reset();
  ExpectFolded(1);
  ASSERT_OK(GetGraphStats(*graph_, {}, &stats));
  EXPECT_EQ(stats.fold_error, "");
}

}  // namespace
}  // namespace tilegraph::test
