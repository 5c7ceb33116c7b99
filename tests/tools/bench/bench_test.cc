#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tools/bench/workloads/committers.h"
#include "tools/bench/workloads/workloads.h"
#include "tools/generate/random.h"

namespace tilegraph::bench {
namespace {

std::vector<Edge> SomeBenchEdges() {
  tools::SplitMix random(5);
  std::vector<Edge> edges(2000);
  for (Edge& edge : edges) edge = {random.Below(300), random.Below(300)};
  return edges;
}

TEST(BenchRace, GivesEveryLaneEachOperationOnce) {
  std::vector<uint64_t> next(3);
  std::vector<Lane> lanes;
  lanes.reserve(next.size());
  for (uint64_t& expected : next) {
    lanes.push_back({"lane", [&expected](uint64_t begin, uint64_t end, Digest*) {
                       EXPECT_EQ(begin, std::exchange(expected, end));
                       return Status::OK();
                     }});
  }
  ASSERT_OK(Race(lanes, 1000, 100));
  EXPECT_EQ(next, std::vector<uint64_t>(3, 1000));
  EXPECT_EQ(lanes[2].tally.operations, 1000U);
}

TEST(BenchRace, FailsIfOneAnswerDiffers) {
  const auto answering = [](uint64_t wrong_at) {
    return [wrong_at](uint64_t begin, uint64_t end, Digest* answers) {
      for (uint64_t i = begin; i < end; ++i) answers->Add(i == wrong_at ? 1 : 0);
      return Status::OK();
    };
  };
  std::vector<Lane> lanes = {{"right", answering(kEndless)}, {"wrong", answering(777)}};
  EXPECT_ERROR(Race(lanes, 1000, 100), "right and wrong answer differently");
}

TEST(BenchArena, NoticesStoresThatHoldDifferentGraphs) {
  const test::TempDir folder;
  BenchOptions options;
  options.folder = folder.path();
  const Arena arena(options, Dataset(SomeBenchEdges(), GraphKind::kDirected));
  Contenders contenders;
  ASSERT_OK(arena.LoadAll(arena.dataset().first_half(), &contenders));
  EXPECT_OK(arena.CheckSameGraph(contenders));
  ASSERT_OK(InsertEdges(contenders[2]->store.get(), arena.dataset().second_half().first(1), 1));
  EXPECT_ERROR(arena.CheckSameGraph(contenders), "tilegraph and vertex-list hold different graphs");
}

TEST(BenchCommitters, CountsConflictsAndRemembersWhatWasCommitted) {
  const test::TempDir folder;
  BenchOptions options;
  options.folder = folder.path();
  options.settings.transactions = Transactions::kOptimistic;
  const Arena arena(options, Dataset(SomeBenchEdges(), GraphKind::kDirected));
  for (const bool same_edge : {false, true}) {
    std::unique_ptr<Contender> contender;
    ASSERT_OK(arena.Load("edge-key", {}, &contender));
    Committers committers(contender->store.get(), [=](uint64_t i) {
      return Edge{0, same_edge ? 0 : i};
    });
    while (committers.tally().operations < 50) ASSERT_OK(committers.TakeTurn(0.05));
    EXPECT_EQ(committers.failure_share() > 0, same_edge);
    const size_t edges = committers.CommittedEdges().size();
    EXPECT_GE(edges, 5 * committers.tally().operations);
    uint64_t degree = 0;
    ASSERT_OK(contender->store->Degree(0, &degree));
    EXPECT_EQ(degree, same_edge ? 1 : edges);
  }
}

TEST(BenchDataset, HalfOfTheQueriedEdgesArePresent) {
  const Dataset dataset(SomeBenchEdges(), GraphKind::kUndirected);
  std::set<Edge> arcs;
  for (const Edge& edge : dataset.edges()) arcs.insert({edge, {edge.target, edge.source}});
  EXPECT_EQ(dataset.StoredArcs(dataset.edges()), arcs.size());
  EXPECT_FALSE(std::ranges::is_sorted(dataset.edges()));
  for (uint64_t i = 0; i < 10000; ++i) {
    ASSERT_EQ(arcs.contains(dataset.QueryEdge(i)), i % 2 == 0);
    ASSERT_EQ(arcs.lower_bound({dataset.QueryVertex(i), 0})->source, dataset.QueryVertex(i));
  }
}

TEST(BenchDataset, ZipfQueriesFavorAFewVerticesThatHaveNeighbors) {
  const Dataset dataset(SomeBenchEdges(), GraphKind::kDirected);
  std::map<VertexId, int> query_counts;
  for (const Edge& edge : dataset.edges()) query_counts[edge.source] = 0;
  const size_t source_count = query_counts.size();
  int max_count = 0;
  for (uint64_t i = 0; i < 3000; ++i) {
    max_count = std::max(max_count, ++query_counts[dataset.GetZipfVertex(i)]);
  }
  EXPECT_EQ(query_counts.size(), source_count);
  EXPECT_NEAR(max_count, 3000 / 6.45, 60);  // The weights of 300 ranks add up to 6.45.
}

TEST(BenchReport, JsonHasRatesAndRatios) {
  const Rows rows = {{"scan", "tilegraph", {300, 0.5, 0.75}, {{"p99_us", 1.5}}},
                     {"scan", "edge-key", {200, 1, 1}}};
  EXPECT_EQ(Json(rows),
            "[\n"
            R"(  {"workload": "scan", "store": "tilegraph", "ops_per_s": 600, "operations": 300, )"
            R"("cpu_us_per_op": 2500, "ratio_to_edge_key": 3, "p99_us": 1.5},)"
            "\n"
            R"(  {"workload": "scan", "store": "edge-key", "ops_per_s": 200, "operations": 200, )"
            R"("cpu_us_per_op": 5000, "ratio_to_edge_key": 1})"
            "\n]\n");
}

class BenchProgram : public testing::Test {
 protected:
  test::CommandResult RunBench(std::string_view input, std::string_view flags) {
    return test::RunCommand(
        fmt::format("{} | tilegraph-bench - --dir {} {}", input, folder_.path().string(), flags));
  }

  // Nothing may be left behind, whatever the outcome.
  void TearDown() override { EXPECT_TRUE(std::filesystem::is_empty(folder_.path())); }

  static constexpr std::string_view kGenerate =
      "tilegraph generate rmat --vertices 999 --edges 5000";
  test::TempDir folder_;
};

TEST_F(BenchProgram, RunsTheFixedWorkloadsOnTheFixedStores) {
  const test::CommandResult result = RunBench(kGenerate, "--undirected --json --seconds 0.02");
  ASSERT_EQ(result.exit_status, 0) << result.err;
  for (const char* workload : {"neighbors", "neighbors-small-cache", "has-edge", "degree", "scan",
                               "insert", "insert-batch", "mixed", "load"}) {
    for (const char* store : {"tilegraph", "edge-key", "vertex-list"}) {
      const std::string row =
          fmt::format(R"({{"workload": "{}", "store": "{}", "ops_per_s": )", workload, store);
      const size_t at = result.out.find(row);
      ASSERT_NE(at, std::string::npos) << row;
      EXPECT_GT(std::stod(result.out.substr(at + row.size())), 0) << row;
    }
  }
  EXPECT_EQ(std::ranges::count(result.out, '{'), 27);
}

TEST_F(BenchProgram, RunsTheOtherWorkloadsOnChosenStores) {
  const test::CommandResult result = RunBench(
      kGenerate,
      "--workloads two-readers,grow,hub,hub-grown --stores tilegraph:lz4:512,edge-key:zstd "
      "--hub-degree 3000 --seconds 0.01");
  ASSERT_EQ(result.exit_status, 0) << result.err;
  for (const char* word : {"ratio_to_one_reader=", "bits_per_arc_compacted=", "hub-next-100",
                           "hub-grown-insert", "tilegraph:lz4:512", "edge-key:zstd"}) {
    EXPECT_NE(result.out.find(word), std::string::npos) << word;
  }
}

TEST_F(BenchProgram, ReadsBesideAWriterThatIsNeverAheadOfItsPace) {
  const test::CommandResult result =
      RunBench(kGenerate, "--workloads neighbors-beside-writer --seconds 0.01");
  ASSERT_EQ(result.exit_status, 0) << result.err;
  constexpr std::string_view kKey = "writes_per_s=";
  int stores = 0;
  for (size_t at = 0; (at = result.out.find(kKey, at)) != std::string::npos; ++stores) {
    at += kKey.size();
    EXPECT_LE(std::stod(result.out.substr(at)), 10000);
  }
  EXPECT_EQ(stores, 3);
}

TEST_F(BenchProgram, RunsTransactionsOnTheStoresThatHaveThem) {
  const test::CommandResult result = RunBench(
      kGenerate, "--workloads transactions,optimistic-transactions --quick --seconds 0.05 --json");
  ASSERT_EQ(result.exit_status, 0) << result.err;
  for (const char* mode : {"transactions", "optimistic-transactions"}) {
    for (const char* kind : {"", "-grown", "-skewed", "-plain-insert"}) {
      for (const char* store : {"tilegraph", "edge-key"}) {
        const std::string row = fmt::format(R"("{}{}", "store": "{}")", mode, kind, store);
        EXPECT_NE(result.out.find(row), std::string::npos) << row;
      }
    }
  }
  EXPECT_EQ(std::ranges::count(result.out, '{'), 16);
}

TEST_F(BenchProgram, RunsReadsOnRelabeledIds) {
  const test::CommandResult result =
      RunBench(kGenerate,
               "--workloads neighbors-zipf,neighbors-zipf-small-cache,neighbors-beside-host-writer "
               "--ids snowflake --seconds 0.01 --json");
  ASSERT_EQ(result.exit_status, 0) << result.err;
  EXPECT_EQ(std::ranges::count(result.out, '{'), 9);
}

TEST_F(BenchProgram, NeedsAFileOnlyForWorkloadsThatReadIt) {
  const std::string command = "tilegraph-bench --scale 0.001 --dir " + folder_.path().string();
  const test::CommandResult generated = test::RunCommand(command + " --workloads live-hub");
  EXPECT_EQ(generated.exit_status, 0) << generated.err;
  EXPECT_NE(generated.out.find("live_changes=500.00"), std::string::npos) << generated.out;
  const test::CommandResult missing = test::RunCommand(command + " --workloads live-hub,scan");
  EXPECT_EQ(missing.exit_status, 2);
  EXPECT_NE(missing.err.find("scan needs a FILE"), std::string::npos) << missing.err;
}

TEST_F(BenchProgram, CopesWithASingleEdge) {
  const test::CommandResult result = RunBench("echo 0 18446744073709551615", "--seconds 0.001");
  EXPECT_EQ(result.exit_status, 0) << result.err;
}

TEST_F(BenchProgram, NamesWhatIsWrong) {
  const auto expect_failure = [&](const char* input, const char* flags, int status,
                                  const char* words) {
    const test::CommandResult result = RunBench(input, flags);
    EXPECT_EQ(result.exit_status, status) << flags;
    EXPECT_NE(result.err.find(words), std::string::npos) << result.err;
    EXPECT_EQ(result.out, "");
  };
  expect_failure("true", "--workloads scan,walk", 2, "no workload \"walk\"");
  expect_failure("true", "--stores tilegraph:gzip", 2, "no store \"tilegraph:gzip\"");
  expect_failure("true", "--seconds 0", 2, "number of seconds");
  expect_failure("true", "--scale 0", 2, "positive factor");
  expect_failure("true", "", 1, "no edges");
  expect_failure("echo 1 2", "--workloads transactions --stores vertex-list", 1,
                 "has transactions");
  expect_failure("echo 1 2", "--policy colour=red", 1, "colour");
  expect_failure("echo 1 2", "--baseline-options colour=red", 1, "colour");
}

}  // namespace
}  // namespace tilegraph::bench
