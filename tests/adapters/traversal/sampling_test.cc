// The distribution of samples. reader_test.cc shows that a GraphReader gives the same ones.

#include <cmath>
#include <set>

#include "tests/adapters/traversal/traversal_fixture.h"

namespace tilegraph::test {
namespace {

// Pearson's statistic must lie within five standard deviations of its mean.
template <typename Outcome>
void ExpectUniform(const std::map<Outcome, size_t>& counts, size_t outcome_count) {
  ASSERT_EQ(counts.size(), outcome_count);
  double total = 0;
  for (const auto& entry : counts) total += static_cast<double>(entry.second);
  const double expected = total / static_cast<double>(outcome_count);
  double statistic = 0;
  for (const auto& entry : counts) {
    statistic += std::pow(static_cast<double>(entry.second) - expected, 2) / expected;
  }
  const auto degrees_of_freedom = static_cast<double>(outcome_count - 1);
  EXPECT_NEAR(statistic, degrees_of_freedom, 5 * std::sqrt(2 * degrees_of_freedom));
}

class SamplingTest : public TraversalFixture {};

TEST_F(SamplingTest, EverySubsetIsEquallyLikelyOverPositionsAndOverSeeds) {
  model_.Apply(Adding(StarEdges(100, 10)));
  ModelReader reader(model_);
  VertexLists lists;
  std::map<std::vector<VertexId>, size_t> by_position;
  std::map<std::vector<VertexId>, size_t> by_seed;
  ASSERT_OK(
      SampleNeighbors(&reader, std::vector<VertexId>(24'000, 100), Direction::kOut, 3, 1, &lists));
  for (size_t i = 0; i < lists.size(); ++i) ++by_position[ToSortedVector(lists[i])];
  ExpectUniform(by_position, 120);
  for (uint64_t seed = 0; seed < 24'000; ++seed) {
    ASSERT_OK(
        SampleNeighbors(&reader, std::vector<VertexId>{100}, Direction::kOut, 3, seed, &lists));
    ++by_seed[ToSortedVector(lists[0])];
  }
  ExpectUniform(by_seed, 120);
}

TEST_F(SamplingTest, AdjacentPositionsAreIndependent) {
  model_.Apply(Adding(StarEdges(100, 12)));
  ModelReader reader(model_);
  VertexLists lists;
  ASSERT_OK(
      SampleNeighbors(&reader, std::vector<VertexId>(30'000, 100), Direction::kOut, 1, 2, &lists));
  std::map<Edge, size_t> pairs;
  for (size_t i = 0; i < lists.size(); i += 2) ++pairs[{lists[i][0], lists[i + 1][0]}];
  ExpectUniform(pairs, 144);
}

TEST_F(SamplingTest, EveryNeighborOfAStoredHubIsEquallyLikely) {
  CreateGraph(GraphKind::kDirectedOutOnly);
  Load(StarEdges(1, 1500, 1009));
  VertexLists lists;
  ASSERT_OK(SampleNeighbors(OpenReader().get(), std::vector<VertexId>(3000, 1), Direction::kOut, 10,
                            3, &lists));
  std::map<VertexId, size_t> counts;
  for (size_t i = 0; i < lists.size(); ++i) {
    ASSERT_EQ(std::set(lists[i].begin(), lists[i].end()).size(), 10U);
    for (const VertexId neighbor : lists[i]) ++counts[neighbor];
  }
  ExpectUniform(counts, 1500);
}

TEST_F(SamplingTest, ExpandsEachNewVertexOnceWithItsHopsFanout) {
  model_.Apply(Adding(RandomEdges(1, 400, 2400)));
  ModelReader reader(model_);
  const std::vector<size_t> fanouts = {5, 3, 2};
  NeighborhoodSample sample;
  ASSERT_OK(
      SampleNeighborhood(&reader, std::vector<VertexId>{9, 4, 9, 7}, fanouts, 1, {}, &sample));
  ASSERT_EQ(sample.levels.size(), 4U);
  ASSERT_EQ(ToVector(sample.levels[0]), (std::vector<VertexId>{9, 4, 7}));
  ASSERT_EQ(sample.neighbors.size(), sample.levels.offsets[3]);
  std::set<VertexId> visited = {9, 4, 7};
  for (size_t hop = 0; hop < fanouts.size(); ++hop) {
    std::vector<VertexId> reached;
    for (size_t i = sample.levels.offsets[hop]; i < sample.levels.offsets[hop + 1]; ++i) {
      const auto row = model_.Neighbors(sample.levels.vertices[i], Direction::kOut);
      ASSERT_EQ(sample.neighbors[i].size(), std::min(row.size(), fanouts[hop]));
      ASSERT_TRUE(std::ranges::includes(row, ToSortedVector(sample.neighbors[i])));
      for (const VertexId neighbor : sample.neighbors[i]) {
        if (visited.insert(neighbor).second) reached.push_back(neighbor);
      }
    }
    ASSERT_FALSE(reached.empty());
    ASSERT_EQ(ToVector(sample.levels[hop + 1]), reached);
  }
}

}  // namespace
}  // namespace tilegraph::test
