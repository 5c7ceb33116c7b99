// Levels, shortest paths and common neighbours, against a plain breadth-first search.

#include <atomic>
#include <thread>

#include "tests/adapters/traversal/traversal_fixture.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::test {
namespace {

class SearchTest : public TraversalFixture {
 protected:
  void ExpectLevels(const std::vector<VertexId>& sources, const TraversalOptions& options) {
    std::vector<std::vector<VertexId>> expected;
    for (const auto& [vertex, distance] : ComputeDistances(sources, options.direction)) {
      if (distance > options.max_hops) continue;
      expected.resize(std::max(expected.size(), distance + 1));
      expected[distance].push_back(vertex);
    }
    VertexLists levels;
    ASSERT_OK(FindLevels(OpenReader().get(), sources, options, &levels));
    ASSERT_EQ(levels.size(), expected.size());
    for (size_t i = 0; i < levels.size(); ++i) ASSERT_EQ(ToSortedVector(levels[i]), expected[i]);
  }

  void ExpectPaths(VertexId source, const std::vector<Edge>& edges, Direction direction) {
    const std::map<VertexId, size_t> distances = ComputeDistances({source}, direction);
    const std::unique_ptr<GraphReader> reader = OpenReader();
    std::vector<VertexId> path;
    for (size_t i = 0; i < 60; ++i) {
      const VertexId target = i == 0 ? source : edges[i].target;
      ASSERT_OK(FindShortestPath(reader.get(), source, target, {direction}, &path));
      ASSERT_EQ(path.size(), distances.contains(target) ? distances.at(target) + 1 : 0);
      if (path.empty()) continue;
      ASSERT_EQ((Edge{path.front(), path.back()}), (Edge{source, target}));
      for (size_t j = 1; j < path.size(); ++j) {
        ASSERT_TRUE(model_.HasEdge(direction == Direction::kOut ? Edge{path[j - 1], path[j]}
                                                                : Edge{path[j], path[j - 1]}));
      }
      const size_t hops = path.size() - 1;
      ASSERT_OK(FindShortestPath(reader.get(), source, target, {direction, hops}, &path));
      ASSERT_EQ(path.size(), hops + 1);
      if (hops == 0) continue;
      ASSERT_OK(FindShortestPath(reader.get(), source, target, {direction, hops - 1}, &path));
      ASSERT_TRUE(path.empty());
    }
  }
};

TEST_F(SearchTest, MatchesAPlainSearchForEveryKindAndIdRange) {
  uint64_t seed = 0;
  for (const GraphKind kind :
       {GraphKind::kDirected, GraphKind::kDirectedOutOnly, GraphKind::kUndirected}) {
    // Every id is hashed, every third, or none.
    for (const uint64_t hashed_step : {1U, 3U, 0U}) {
      SCOPED_TRACE(++seed);
      CreateGraph(kind);
      std::vector<Edge> edges =
          RandomEdges(seed, 1500, kind == GraphKind::kUndirected ? 1500 : 3000);
      for (Edge& edge : edges) {
        for (VertexId* id : {&edge.source, &edge.target}) {
          if (hashed_step != 0 && *id % hashed_step == 0) *id = Hashed(*id);
        }
      }
      edges.insert(edges.end(), {{edges[0].source, 0}, {0, UINT64_MAX}, {UINT64_MAX, UINT64_MAX}});
      Load({edges.begin() + 100, edges.end()});
      Add({edges.begin(), edges.begin() + 100});
      for (const Direction direction : {Direction::kOut, Direction::kIn}) {
        if (direction == Direction::kIn && kind != GraphKind::kDirected) continue;
        ExpectLevels({edges[0].source}, {direction});
        ExpectLevels({edges[1].source, edges[2].target, edges[1].source}, {direction, 3});
        ExpectLevels({edges[3].source}, {direction, 0});
        ExpectLevels({}, {direction});
        for (size_t i = 0; i < 3; ++i) ExpectPaths(edges[i].source, edges, direction);
      }
      graph_.reset();
      ASSERT_OK(DropGraph(host_.store(), "default"));
    }
  }
}

TEST_F(SearchTest, ExpandsALevelOfManyVertices) {
  CreateGraph(GraphKind::kDirectedOutOnly);
  std::vector<Edge> edges = StarEdges(1, 20'000);
  for (VertexId vertex = 0; vertex < 20'000; ++vertex)
    edges.push_back({vertex, 30'000 + vertex / 2});
  Load(edges);
  Load(WithHashedIds(edges));
  ExpectLevels({1}, {});
  ExpectLevels({Hashed(1)}, {});
}

TEST_F(SearchTest, KeepsTheNearestVerticesAtTheCap) {
  CreateGraph(GraphKind::kUndirected);
  Load(RandomEdges(1, 60, 120));
  const std::map<VertexId, size_t> distances = ComputeDistances({3}, Direction::kOut);
  ASSERT_GT(distances.size(), 50U);
  std::vector<size_t> nearest;
  nearest.reserve(distances.size());
  for (const auto& [vertex, distance] : distances) nearest.push_back(distance);
  std::sort(nearest.begin(), nearest.end());
  for (uint64_t cap = 0; cap <= distances.size(); ++cap) {
    VertexLists levels;
    const rocksdb::Status status =
        FindLevels(OpenReader().get(), std::vector<VertexId>{3}, {.max_vertices = cap}, &levels);
    ASSERT_EQ(status.IsIncomplete(), cap < distances.size()) << status.ToString();
    ASSERT_EQ(levels.vertices.size(), cap);
    ASSERT_EQ(levels.offsets.back(), cap);
    for (size_t level = 0; level < levels.size(); ++level) {
      ASSERT_FALSE(levels[level].empty());
      for (size_t i = levels.offsets[level]; i < levels.offsets[level + 1]; ++i) {
        ASSERT_EQ(distances.at(levels.vertices[i]), level);
        ASSERT_EQ(nearest[i], level);
      }
    }
  }
}

TEST_F(SearchTest, StopsAtTheCapOrOnCancellation) {
  for (VertexId vertex = 0; vertex < 1000; ++vertex) {
    model_.Apply(Adding(std::vector<Edge>{{vertex, vertex + 1}, {2000, vertex}, {2001, vertex}}));
  }
  ModelReader reader(model_);
  const std::vector<VertexId> start = {0};
  const std::vector<size_t> fanouts(100, 1);
  const auto run_all = [&](const TraversalOptions& options, std::string_view message) {
    VertexLists levels;
    NeighborhoodSample sample;
    std::vector<VertexId> found;
    reader.row_count = 0;
    EXPECT_ERROR(FindLevels(&reader, start, options, &levels), message);
    EXPECT_ERROR(FindShortestPath(&reader, 0, 1000, options, &found), message);
    EXPECT_ERROR(SampleNeighborhood(&reader, start, fanouts, 1, options, &sample), message);
    EXPECT_ERROR(FindCommonNeighbors(&reader, 2000, 2001, options, &found), message);
    EXPECT_LT(reader.row_count, 70U);
  };
  run_all({.max_vertices = 20}, "max_vertices = 20");
  run_all({.progress =
               [](std::string_view, uint64_t visited_count, uint64_t) {
                 return visited_count % 10 == 0 ? rocksdb::Status::Aborted("by the test")
                                                : rocksdb::Status::OK();
               }},
          "by the test");
}

TEST_F(SearchTest, SearchesFromTheEndWithFewerVertices) {
  model_.Apply(Adding(StarEdges(5000, 1000)));
  model_.Apply(Adding(std::vector<Edge>{{999, 6000}, {6000, 6001}}));
  ModelReader reader(model_);
  std::vector<VertexId> path;
  ASSERT_OK(FindShortestPath(&reader, 5000, 6001, {}, &path));
  EXPECT_EQ(path, (std::vector<VertexId>{5000, 999, 6000, 6001}));
  EXPECT_EQ(reader.row_count, 3U);
}

TEST_F(SearchTest, FindsCommonNeighborsInBothDirections) {
  CreateGraph(GraphKind::kDirected);
  Add({{1, 5}, {1, 6}, {1, 9}, {2, 6}, {2, 7}, {2, 9}, {3, 9}});
  std::vector<VertexId> common;
  ASSERT_OK(FindCommonNeighbors(OpenReader().get(), 1, 2, {}, &common));
  EXPECT_EQ(common, (std::vector<VertexId>{6, 9}));
  ASSERT_OK(FindCommonNeighbors(OpenReader().get(), 6, 9, {Direction::kIn}, &common));
  EXPECT_EQ(common, (std::vector<VertexId>{1, 2}));
}

// Each write moves a link of a chain to its other middle vertex, so every state has one path.
TEST_F(SearchTest, SeesOneStateBesideAWriterAndFolds) {
  constexpr VertexId kLinkCount = 30;
  CreateGraph(GraphKind::kDirected);
  for (VertexId i = 0; i < kLinkCount; ++i) Add({{3 * i, 3 * i + 1}, {3 * i + 1, 3 * i + 3}});
  std::atomic<bool> is_done = false;
  std::thread writer([&] {
    for (VertexId step = 0; step < 3000; ++step) {
      const VertexId first = 3 * (step % kLinkCount);
      const VertexId old_middle = first + 1 + step / kLinkCount % 2;
      const VertexId new_middle = 2 * first + 3 - old_middle;
      const EdgeChange changes[] = {{{first, old_middle}, ChangeType::kRemove},
                                    {{old_middle, first + 3}, ChangeType::kRemove},
                                    {{first, new_middle}, ChangeType::kAdd},
                                    {{new_middle, first + 3}, ChangeType::kAdd}};
      EXPECT_OK(graph_->Write({}, changes));
      if (step % 500 == 250) {
        EXPECT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
      }
    }
    is_done = true;
  });
  do {
    std::vector<VertexId> path;
    EXPECT_OK(FindShortestPath(OpenReader().get(), 0, 3 * kLinkCount, {}, &path));
    EXPECT_EQ(path.size(), 2 * kLinkCount + 1);
  } while (!is_done && !HasFailure());
  writer.join();
}

}  // namespace
}  // namespace tilegraph::test
