// GraphOptions::expected_edges fixes the number of live tiles of a new graph.

#include "adapters/graph/graph_impl.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/stored_tiles.h"

namespace tilegraph::test {
namespace {

class ExpectedEdgesTest : public GraphFixture {
 protected:
  static constexpr uint64_t kBillion = 1'000'000'000;

  ExpectedEdgesTest() { Require(host_.Open()); }

  static GraphOptions MakeOptions(const std::string& name, uint64_t expected_edges,
                                  GraphKind kind = GraphKind::kDirected) {
    GraphOptions options;
    options.name = name;
    options.create_if_missing = true;
    options.kind = kind;
    options.expected_edges = expected_edges;
    options.auto_fold = false;
    return options;
  }

  // Replaces `graph_`.
  uint64_t AttachAndGetBucketCount(const GraphOptions& options) {
    Require(Graph::Attach(host_.store(), options, &graph_));
    return GraphImpl::Of(*graph_).live_layout(Direction::kOut).bucket_count();
  }
};

TEST_F(ExpectedEdgesTest, TheBucketCountGrowsWithTheArcsOfOneDirection) {
  const uint64_t count = AttachAndGetBucketCount(MakeOptions("directed", kBillion));
  EXPECT_GT(count, AttachAndGetBucketCount(MakeOptions("default", 0)));
  EXPECT_EQ(AttachAndGetBucketCount(MakeOptions("larger", 4 * kBillion)), 4 * count);
  EXPECT_EQ(AttachAndGetBucketCount(MakeOptions("undirected", kBillion, GraphKind::kUndirected)),
            2 * count);
  EXPECT_EQ(AttachAndGetBucketCount(MakeOptions("out", kBillion, GraphKind::kDirectedOutOnly)),
            count);
}

TEST_F(ExpectedEdgesTest, TheLargestValuesGiveTheMaximumBucketCount) {
  for (const uint64_t edges : {uint64_t{1} << 63, UINT64_MAX}) {
    const GraphOptions options = MakeOptions(std::to_string(edges), edges, GraphKind::kUndirected);
    EXPECT_EQ(AttachAndGetBucketCount(options), uint64_t{1} << kMaxBucketBits);
    model_ = GraphModel(GraphKind::kUndirected);
    Add(RandomEdges(1, 100, 300));
    EXPECT_TRUE(MatchesModel());
  }
}

TEST_F(ExpectedEdgesTest, WritesUseEveryLiveTileAndNoMore) {
  const uint64_t count = AttachAndGetBucketCount(MakeOptions("default", 20'000));
  Add(RandomEdges(1, 1'000'000, 20 * count));
  EXPECT_EQ(SurveyTiles(host_.store()).live_tiles, 2 * count);
}

TEST_F(ExpectedEdgesTest, AGraphKeepsItsBucketCountUntilItIsDropped) {
  const uint64_t count = AttachAndGetBucketCount(MakeOptions("default", 20'000));
  Add(RandomEdges(1, 100, 300));
  const GraphOptions larger = MakeOptions("default", kBillion);
  ASSERT_OK(BulkLoad(host_.store(), larger, SmallTiles(), {{{1, 2}}}));
  model_.Apply(Adding({{{1, 2}}}));
  Remove(RandomEdges(1, 100, 100));
  Close();
  ASSERT_OK(host_.Open());
  EXPECT_EQ(AttachAndGetBucketCount(larger), count);
  EXPECT_TRUE(MatchesModel());

  ASSERT_OK(DropGraph(host_.store(), "default"));
  EXPECT_GT(AttachAndGetBucketCount(larger), count);
}

TEST_F(ExpectedEdgesTest, ALoadTakesTheSizeOfItsInputUnlessTheOptionIsSet) {
  const std::vector<Edge> edges = RandomEdges(1, 1000, 20'000);
  ASSERT_OK(BulkLoad(host_.store(), MakeOptions("unset", 0), {}, edges));
  ASSERT_OK(BulkLoad(host_.store(), MakeOptions("set", kBillion), {}, edges));
  const uint64_t count_of_input = AttachAndGetBucketCount(MakeOptions("small", edges.size()));
  ASSERT_NE(count_of_input, AttachAndGetBucketCount(MakeOptions("default", 0)));
  EXPECT_EQ(AttachAndGetBucketCount(MakeOptions("unset", 0)), count_of_input);
  EXPECT_EQ(AttachAndGetBucketCount(MakeOptions("set", 0)),
            AttachAndGetBucketCount(MakeOptions("large", kBillion)));
}

}  // namespace
}  // namespace tilegraph::test
