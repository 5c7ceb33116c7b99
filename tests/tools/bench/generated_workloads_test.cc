// Each workload checks its final graph itself, so a status of OK covers the contents.

#include <algorithm>
#include <set>

#include <gtest/gtest.h>

#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tools/bench/workloads/workloads.h"

namespace tilegraph::bench {
namespace {

TEST(BenchVertexIds, RelabelingKeepsVerticesDistinctAndEdgesConnected) {
  for (const IdScheme scheme : {IdScheme::kHashed, IdScheme::kTagged, IdScheme::kSnowflake}) {
    std::vector<Edge> path;
    for (uint64_t i = 0; i < 1000; ++i) path.push_back({7 * i, 7 * (i + 1)});
    RelabelEdges(scheme, path);
    std::set<VertexId> ids = {path[0].source};
    for (size_t i = 0; i < path.size(); ++i) {
      ASSERT_EQ(path[i], (Edge{MakeVertexId(scheme, i), MakeVertexId(scheme, i + 1)}));
      ids.insert(path[i].target);
    }
    EXPECT_EQ(ids.size(), 1001U);
    EXPECT_GT(*ids.begin(), UINT32_MAX);
    EXPECT_EQ(std::ranges::is_sorted(path), scheme == IdScheme::kSnowflake);
  }
}

TEST(BenchGeneratedGraph, HasDistinctEdgesWithUniformSourcesAndCubicTargets) {
  const std::vector<Edge> edges = GeneratedGraph(IdScheme::kPublished, 8000).GenerateEdges(40000);
  EXPECT_EQ(std::set<Edge>(edges.begin(), edges.end()).size(), 40000U);
  const auto count_in_first_eighth = [&](VertexId Edge::*endpoint) {
    return static_cast<double>(
        std::ranges::count_if(edges, [=](const Edge& edge) { return edge.*endpoint < 1000; }));
  };
  EXPECT_NEAR(count_in_first_eighth(&Edge::source), 5000, 300);
  EXPECT_NEAR(count_in_first_eighth(&Edge::target), 20000, 500);
}

class BenchGeneratedWorkload : public testing::Test {
 protected:
  Rows RunWorkload(WorkloadFunction* workload, std::optional<Dataset> dataset = std::nullopt) {
    options_.folder = directory_.path();
    options_.scale = 0.001;
    Arena arena(options_, std::move(dataset));
    Rows rows;
    EXPECT_OK(workload(&arena, &rows));
    return rows;
  }

  test::TempDir directory_;
  BenchOptions options_;
};

TEST_F(BenchGeneratedWorkload, ChurnReplacesTheSameEdgesInEveryStore) {
  options_.ids = IdScheme::kTagged;
  for (WorkloadFunction* workload : {RunChurn, RunGrownChurn, RunPacedChurn, RunGrownPacedChurn}) {
    const Rows rows = RunWorkload(workload);
    ASSERT_EQ(rows.size(), 3U);
    for (const Row& row : rows) {
      EXPECT_EQ(row.tally.operations, 1500U);
      EXPECT_EQ(row.GetValue("edges"), 1000);
      EXPECT_GE(row.GetValue("peak_sst_bytes"), row.GetValue("final_bytes"));
      EXPECT_GT(row.GetValue("mean_size_ratio_to_loaded"), 0);
    }
    EXPECT_EQ(rows[1].GetValue("mean_size_ratio_to_edge_key"), 1);
  }
}

TEST_F(BenchGeneratedWorkload, ChurnKeepsHalfOfTheEdgesOfAnInputGraph) {
  options_.settings.kind = GraphKind::kUndirected;
  std::vector<Edge> path;
  for (uint64_t i = 0; i < 400; ++i) path.push_back({i, i + 1});
  const Rows rows = RunWorkload(RunChurn, Dataset(path, GraphKind::kUndirected));
  ASSERT_EQ(rows.size(), 3U);
  EXPECT_EQ(rows[0].GetValue("edges"), 200);
  EXPECT_EQ(rows[0].tally.operations, 1500U);
}

TEST_F(BenchGeneratedWorkload, ManyGraphsAreAllFolded) {
  const Rows rows = RunWorkload(RunManyGraphs);
  ASSERT_EQ(rows.size(), 1U);
  EXPECT_EQ(rows[0].tally.operations, 3U);
  EXPECT_EQ(rows[0].GetValue("folded_graphs"), 3);
}

TEST_F(BenchGeneratedWorkload, OutgrownMemoryReportsItsLargestStep) {
  const Rows rows = RunWorkload(RunOutgrownMemory);
  ASSERT_EQ(rows.size(), 29U);
  double max_step = 0;
  for (size_t i = 0; i < 28; ++i) max_step = std::max(max_step, rows[i].GetValue("size_step"));
  EXPECT_GT(max_step, 1);
  EXPECT_EQ(rows.back().GetValue("max_size_step"), max_step);
}

TEST_F(BenchGeneratedWorkload, OldSnapshotsKeepTheirEdges) {
  options_.seconds = 0.001;
  const Rows rows = RunWorkload(RunOldSnapshots);
  ASSERT_EQ(rows.size(), 1U);
  EXPECT_GT(rows[0].tally.operations, 0U);
}

TEST_F(BenchGeneratedWorkload, LargeGraphIsFoldedAndQueried) {
  const Rows fold = RunWorkload(RunLargeFold);
  ASSERT_EQ(fold.size(), 1U);
  EXPECT_EQ(fold[0].tally.operations, 20000U);
  EXPECT_LT(fold[0].GetValue("final_bytes"), fold[0].GetValue("start_bytes"));
  const Rows queries = RunWorkload(RunQueriesAfterFold);
  ASSERT_EQ(queries.size(), 1U);
  EXPECT_EQ(queries[0].tally.operations, 10000U);
}

TEST_F(BenchGeneratedWorkload, NameChurnUsesFourTimesTheNamesInItsSecondCase) {
  const Rows rows = RunWorkload(RunNameChurn);
  ASSERT_EQ(rows.size(), 2U);
  EXPECT_EQ(rows[0].tally.operations, 500U);
  EXPECT_EQ(rows[1].tally.operations, 2000U);
}

}  // namespace
}  // namespace tilegraph::bench
