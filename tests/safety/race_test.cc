// Many threads on the same few tiles. The long form runs under ThreadSanitizer.

#include <algorithm>
#include <array>
#include <atomic>
#include <random>
#include <set>
#include <thread>

#include "tests/safety/harness/effort.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

class RaceTest : public GraphFixture {
 protected:
  using Task = std::function<void(std::mt19937_64& random)>;

  RaceTest() {
    host_.graph_options.write_buffer_size = 64 << 10;
    host_.graph_options.level0_file_num_compaction_trigger = 2;
    // With no time to wait, even a lock that is free may be refused while its table is in use.
    host_.transaction_options.transaction_lock_timeout = 60'000;
  }

  // Repeats each task on a thread of its own until every one has had `rounds` turns.
  static void Race(uint64_t rounds, const std::map<std::string, Task>& tasks) {
    std::atomic<size_t> unfinished = tasks.size();
    Tally tally;
    // Not std::async, whose task runs inside pthread_once(), where ThreadSanitizer would not look.
    std::vector<std::jthread> threads;
    threads.reserve(tasks.size());
    for (const auto& task : tasks) {
      threads.emplace_back([&, seed = threads.size(), turns = &tally["turns of " + task.first]] {
        std::mt19937_64 random(seed);
        while (unfinished > 0 && !HasFailure()) {
          EXPECT_NO_THROW(task.second(random));
          if (++*turns == rounds) --unfinished;
          if (*turns >= rounds) std::this_thread::sleep_for(std::chrono::microseconds(300));
        }
      });
    }
  }
};

constexpr VertexId kRacedRows = 4;
constexpr VertexId kRacedColumns = 600;

// Column c is always there. Writers add or remove its two twins together, which lie so far apart
// that a row which was not read in one state shows one without the other.
Edge Twin(VertexId row, VertexId column, VertexId which) {
  return {row, which == 0 ? 3 * column + 1 : 3 * (kRacedColumns - 1 - column) + 2};
}

void ExpectWholeRow(const std::vector<VertexId>& row) {
  ASSERT_TRUE(std::ranges::is_sorted(row));
  for (VertexId column = 0; column < kRacedColumns; ++column) {
    ASSERT_TRUE(std::ranges::binary_search(row, 3 * column));
    ASSERT_EQ(std::ranges::binary_search(row, Twin(0, column, 0).target),
              std::ranges::binary_search(row, Twin(0, column, 1).target));
  }
}

TEST_F(RaceTest, ReadersSeeWholeWritesThroughCompactionsFoldsAndRepacks) {
  Create();
  for (VertexId row = 0; row < kRacedRows; ++row) Add(StarEdges(row, kRacedColumns, 3));
  std::array<std::vector<EdgeChange>, 2> written;
  const auto writer = [&](VertexId parity) -> Task {
    return [&, parity](std::mt19937_64& random) {
      const VertexId row = random() % kRacedRows;
      const VertexId column = random() % (kRacedColumns / 2) * 2 + parity;
      const ChangeType type = random() % 2 == 0 ? ChangeType::kAdd : ChangeType::kRemove;
      const EdgeChange twins[] = {{Twin(row, column, 0), type}, {Twin(row, column, 1), type}};
      ASSERT_OK(graph_->Write({}, twins));
      written[parity].insert(written[parity].end(), std::begin(twins), std::end(twins));
    };
  };
  const Task queries = [&](std::mt19937_64& random) {
    const VertexId row = random() % kRacedRows;
    ExpectWholeRow(NeighborsOf(*graph_, row));
    uint64_t degree = 0;
    bool present = false;
    ASSERT_OK(graph_->Degree({}, row, Direction::kOut, &degree));
    EXPECT_EQ(degree % 2, 0U);
    ASSERT_OK(graph_->HasEdge({}, row, random() % kRacedColumns * 3, &present));
    EXPECT_TRUE(present);
  };
  const Task cursors = [&](std::mt19937_64& random) {
    const auto handle = AttachOrCreate(host_.store());
    const auto cursor = handle->NewNeighborCursor({}, random() % kRacedRows, Direction::kOut);
    std::vector<VertexId> row;
    cursor->Seek(0);
    ASSERT_OK(Drain(cursor.get(), &row));
    ExpectWholeRow(row);
    VerifyReport report;
    if (random() % 4 == 0) {
      EXPECT_OK(VerifyGraph(*handle, {}, &report));
    }
  };
  const Task compactions = [&](std::mt19937_64& /*random*/) { EXPECT_OK(host_.CompactOnce()); };
  const Task repacks = [&](std::mt19937_64& random) {
    LoadOptions options = SmallTiles(static_cast<Codec>(random() % 5));
    options.threads = 2;
    options.reorder = random() % 2 == 0;
    EXPECT_OK(Repack(graph_.get(), options));
    MakeFoldDue(graph_.get());
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  };
  Race(Effort(12, 150), {{"one writer", writer(0)},
                         {"the other writer", writer(1)},
                         {"queries", queries},
                         {"cursors", cursors},
                         {"compactions", compactions},
                         {"repacks", repacks}});
  for (const std::vector<EdgeChange>& changes : written) model_.Apply(changes);
  EXPECT_TRUE(MatchesModel());
}

// Each writer flips edges of its own, and first checks that its last flip of the edge has held.
TEST_F(RaceTest, NoCommitIsLostOrFailedByAFoldOrRepack) {
  std::array<std::set<Edge>, 2> committed;
  for (const HostMode mode : {HostMode::kPessimistic, HostMode::kOptimistic}) {
    Reopen(mode);
    const auto writer = [&](VertexId which) -> Task {
      return [&, which](std::mt19937_64& random) {
        const Edge edge{(which << 16) + random() % 256, (which << 16) + random() % 8};
        bool present = false;
        ASSERT_OK(graph_->HasEdge({}, edge.source, edge.target, &present));
        ASSERT_EQ(present, committed[which].contains(edge));
        const auto transaction = host_.Begin();
        Status status = present ? graph_->RemoveEdge(transaction.get(), edge.source, edge.target)
                                : graph_->AddEdge(transaction.get(), edge.source, edge.target);
        std::this_thread::sleep_for(std::chrono::microseconds(random() % 8 == 0 ? 9000 : 0));
        if (status.ok()) status = transaction->Commit();
        if (status.IsTryAgain()) return;  // The memtables that would tell of a conflict are gone.
        ASSERT_OK(status);
        if (committed[which].erase(edge) == 0) committed[which].insert(edge);
      };
    };
    const Task repacks = [&](std::mt19937_64& /*random*/) {
      EXPECT_OK(Repack(graph_.get(), SmallTiles()));
      MakeFoldDue(graph_.get());
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    };
    Race(Effort(20, 300),
         {{"one writer", writer(0)}, {"the other writer", writer(1)}, {"repacks", repacks}});
  }
  for (const std::set<Edge>& edges : committed) {
    model_.Apply(Adding(std::vector(edges.begin(), edges.end())));
  }
  EXPECT_TRUE(MatchesModel());
}

// Between folds the readers find the graph quiet, and then read the base alone.
TEST_F(RaceTest, ReadersNeverGoBackInTimeWhileBasesComeAndGo) {
  Create();
  Load(WithHashedIds(RandomEdges(1, 200, 1000)));
  constexpr VertexId kCounter = 7;
  std::atomic<uint64_t> acknowledged = 0;
  const Task writer = [&](std::mt19937_64& random) {
    ASSERT_OK(graph_->AddEdge({}, kCounter, Hashed(acknowledged)));
    ++acknowledged;
    ASSERT_OK(FoldInSteps(*graph_, static_cast<FoldStyle>(random() % 2)));
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  };
  const Task reader = [&](std::mt19937_64& /*random*/) {
    for (int i = 0; i < 100; ++i) {
      const uint64_t least = acknowledged;
      const size_t degree = NeighborsOf(*graph_, kCounter).size();
      ASSERT_GE(degree, least);
      ASSERT_LE(degree, acknowledged + 1);
    }
  };
  Race(Effort(25, 500), {{"writer", writer}, {"one reader", reader}, {"the other reader", reader}});
}

TEST_F(RaceTest, BothDirectionsAgreeAfterLoadsBesideRemoves) {
  for (const GraphKind kind : {GraphKind::kDirected, GraphKind::kUndirected}) {
    Require(host_.Open());
    const auto graph =
        AttachOrCreate(host_.store(), kind, kind == GraphKind::kDirected ? "d" : "u");
    const std::vector<Edge> edges = RandomEdges(1, 20'000, 1500);
    const Task remover = [&](std::mt19937_64& random) {
      const Edge edge = edges[random() % edges.size()];
      ASSERT_OK(graph->RemoveEdge({}, edge.source, edge.target));
    };
    const Task loads = [&](std::mt19937_64& /*random*/) {
      ASSERT_OK(LoadInSmallTiles(*graph, edges));
      VerifyReport report;
      EXPECT_OK(VerifyGraph(*graph, {}, &report));
    };
    Race(Effort(8, 200), {{"remover", remover}, {"loads", loads}});
  }
}

TEST_F(RaceTest, NamesKeepTheirIdsThroughFoldsAndLoads) {
  Require(host_.Open());
  GraphOptions options;
  options.create_if_missing = true;
  options.ids = IdKind::kName;
  ASSERT_OK(Graph::Attach(host_.store(), options, &graph_));
  const auto writer = [&](const std::string& prefix) -> Task {
    return [&, prefix, ids = std::map<std::string, VertexId>()](std::mt19937_64& random) mutable {
      const std::string name = prefix + std::to_string(random() % 3000);
      const Status status = AddNamedEdges(graph_.get(), {}, {{{name, name}}});
      if (status.IsBusy() && !ids.contains(name)) return;
      ASSERT_OK(status);
      VertexId id = 0;
      std::string found;
      ASSERT_OK(FindVertex(*graph_, {}, name, &id));
      ASSERT_EQ(ids.try_emplace(name, id).first->second, id);
      ASSERT_OK(FindName(*graph_, {}, id, &found));
      ASSERT_EQ(found, name);
    };
  };
  const Task folds = [&](std::mt19937_64& random) {
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
    std::unique_ptr<BulkLoader> loader;
    ASSERT_OK(BulkLoader::Start(host_.store(), options, SmallTiles(), &loader));
    ASSERT_OK(loader->AddName("a" + std::to_string(random() % 3000)));
    ASSERT_OK(loader->Finish(nullptr));
    VerifyReport report;
    EXPECT_OK(VerifyGraph(*graph_, {}, &report));
  };
  Race(Effort(6, 100),
       {{"one writer", writer("a")}, {"the other writer", writer("b")}, {"folds", folds}});
}

// A handle that wants no thread may be the last to hold that of another, for a moment.
TEST_F(RaceTest, HandlesComeAndGoWhileTheirThreadFolds) {
  Require(host_.Open());
  AttachOrCreate(host_.store());
  const Task folder = [&](std::mt19937_64& random) {
    const auto graph = AttachOrCreate(host_.store());
    ASSERT_OK(graph->AddEdge({}, random() % 100, random() % 100));
    MakeFoldDue(graph.get());
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 1000));
  };
  const Task visitor = [&](std::mt19937_64& /*random*/) {
    GraphOptions options;
    options.auto_fold = options.flush_for_reads = false;
    std::unique_ptr<Graph> graph;
    ASSERT_OK(Graph::Attach(host_.store(), options, &graph));
  };
  Race(Effort(100, 5000), {{"folder", folder}, {"visitor", visitor}});
}

TEST_F(RaceTest, GraphsAreAttachedWrittenAndDroppedAtOnce) {
  Create();
  Add(RandomEdges(1, 300, 300));
  const auto expect_fair = [](const Status& status) {
    EXPECT_TRUE(status.ok() || status.IsNotFound() || status.IsBusy()) << status.ToString();
  };
  const Task user = [&](std::mt19937_64& random) {
    GraphOptions options;
    options.name = "fleeting";
    options.create_if_missing = true;
    options.ids = IdKind::kName;
    std::unique_ptr<Graph> graph;
    expect_fair(Graph::Attach(host_.store(), options, &graph));
    if (graph == nullptr) return;
    const std::string name = std::to_string(random() % 50);
    expect_fair(AddNamedEdges(graph.get(), {}, {{{name, "centre"}}}));
    VerifyReport report;
    expect_fair(VerifyGraph(*graph, {}, &report));
  };
  const Task dropper = [&](std::mt19937_64& /*random*/) {
    expect_fair(DropGraph(host_.store(), "fleeting"));
    std::vector<std::string> names;
    EXPECT_OK(ListGraphs(host_.store(), &names));
    EXPECT_EQ(names.at(0), "default");
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  };
  Race(Effort(40, 1000), {{"one user", user}, {"the other user", user}, {"drops", dropper}});
  EXPECT_TRUE(MatchesModel());
}

}  // namespace
}  // namespace tilegraph::test
