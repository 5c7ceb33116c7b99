// A GraphReader with a property filter.

#include <random>

#include "tests/adapters/traversal/traversal_fixture.h"

namespace tilegraph::test {
namespace {

class FilteredReaderTest : public TraversalFixture {
 protected:
  FilteredReaderTest() {
    Require(host_.Open());
    GraphOptions options;
    options.create_if_missing = true;
    options.schema = {{{"time", PropertyType::kInt64}, {"label", PropertyType::kString}}, "time"};
    Require(Graph::Attach(host_.store(), options, &graph_));
  }

  std::unique_ptr<GraphReader> OpenFiltered(const RangeFilter& filter) const {
    std::unique_ptr<GraphReader> reader;
    Require(GraphReader::Open(*graph_, {}, filter, &reader));
    return reader;
  }
};

TEST_F(FilteredReaderTest, SeesEachNeighborWithAMatchingEdgeOnce) {
  std::mt19937_64 random(1);
  const std::vector<Edge> edges = RandomEdges(1, 12, 600);
  for (size_t i = 0; i < edges.size(); ++i) {
    const auto time = static_cast<int64_t>(random() % 100);
    ASSERT_OK(graph_->PutEdge({}, edges[i].source, edges[i].target, {{"time", time}}));
    if (time >= 20 && time <= 50) model_.Apply(Adding({&edges[i], 1}));
    if (i == edges.size() / 2) {
      ASSERT_OK(Compact(host_.store()));
    }
  }
  const std::unique_ptr<GraphReader> reader = OpenFiltered({"time", int64_t{20}, int64_t{50}});
  ASSERT_OK(graph_->PutEdge({}, 0, 99, {{"time", int64_t{30}}}));
  ModelReader expected_reader(model_);
  const std::vector<VertexId> vertices = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    for (const size_t limit : {size_t{0}, size_t{1}, size_t{5}, AdjacencyReader::kNoLimit}) {
      VertexLists lists;
      VertexLists expected;
      ASSERT_OK(reader->ReadNeighbors(vertices, direction, limit, &lists));
      ASSERT_OK(expected_reader.ReadNeighbors(vertices, direction, limit, &expected));
      EXPECT_TRUE(lists == expected) << limit;
    }
  }
}

TEST_F(FilteredReaderTest, KeepsItsOwnCopyOfATextBound) {
  const auto put = [&](VertexId source, VertexId target, std::string_view label) {
    Require(graph_->PutEdge({}, source, target, {{"time", int64_t{0}}, {"label", label}}));
  };
  put(1, 3, "road");
  put(1, 2, "rail");
  put(2, 3, "rail");
  std::string label = "rail";
  const auto reader = OpenFiltered({"label", std::string_view(label), std::string_view(label)});
  label = "road";
  std::vector<VertexId> path;
  ASSERT_OK(FindShortestPath(reader.get(), 1, 3, {}, &path));
  EXPECT_EQ(path, (std::vector<VertexId>{1, 2, 3}));
}

TEST_F(FilteredReaderTest, RefusesABadFilterWhenItOpens) {
  std::unique_ptr<GraphReader> reader;
  EXPECT_ERROR(GraphReader::Open(*graph_, {}, {"weight"}, &reader), "weight");
  EXPECT_ERROR(GraphReader::Open(*graph_, {}, {"time", std::string_view("x")}, &reader), "time");
}

}  // namespace
}  // namespace tilegraph::test
