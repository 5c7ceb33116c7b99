#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {
namespace {

using CursorTest = GraphFixture;

TEST_F(CursorTest, ResumesFromTheLastNeighbourSeen) {
  Create();
  Add(StarEdges(5, 2000, 3));
  ASSERT_OK(Compact(host_.store()));
  Remove(StarEdges(5, 400, 9));
  Add({{5, 1}, {5, UINT64_MAX}, {4, 7}, {6, 7}});
  std::vector<VertexId> walked;
  while (walked.empty() || walked.back() != UINT64_MAX) {
    const auto cursor = graph_->NewNeighborCursor({}, 5, Direction::kOut);
    EXPECT_FALSE(cursor->Valid());
    cursor->Seek(walked.empty() ? 0 : walked.back() + 1);
    ASSERT_TRUE(cursor->Valid());
    for (int step = 0; step < 150 && cursor->Valid(); ++step, cursor->Next()) {
      walked.push_back(cursor->neighbor());
    }
  }
  EXPECT_EQ(walked, model_.Neighbors(5, Direction::kOut));
}

TEST_F(CursorTest, EndsWhereAPageEndsAtTheLargestId) {
  Create();
  Add(StarEdges(5, 127));
  Add({{5, UINT64_MAX}});
  const auto cursor = graph_->NewNeighborCursor({}, 5, Direction::kOut);
  cursor->Seek(0);
  std::vector<VertexId> walked;
  ASSERT_OK(Drain(cursor.get(), &walked));
  EXPECT_EQ(walked, model_.Neighbors(5, Direction::kOut));
}

TEST_F(CursorTest, FillsAPageAcrossALongStretchOfDeletes) {
  Create();
  Add(StarEdges(5, 3000));
  ASSERT_OK(Compact(host_.store()));
  Remove(StarEdges(5, 2990));
  std::vector<VertexId> page;
  ASSERT_OK(graph_->Neighbors({}, 5, Direction::kOut, {.first = 10, .limit = 3}, &page));
  EXPECT_EQ(page, (std::vector<VertexId>{2990, 2991, 2992}));
  ASSERT_OK(graph_->Neighbors({}, 5, Direction::kOut, {.first = 0, .limit = 0}, &page));
  EXPECT_TRUE(page.empty());
}

TEST_F(CursorTest, SeesTheStateAtItsCreation) {
  Create();
  Add(StarEdges(5, 1000));
  Add(RandomEdges(1, 1000, 1000));
  const GraphModel then = model_;
  const auto neighbors = graph_->NewNeighborCursor({}, 5, Direction::kOut);
  const auto edges = graph_->NewEdgeCursor({}, {});
  Remove(then.Edges());
  Add({{5, 5000}});
  ASSERT_OK(Compact(host_.store()));

  std::vector<VertexId> walked;
  std::vector<Edge> scanned;
  neighbors->Seek(0);
  ASSERT_OK(Drain(neighbors.get(), &walked));
  ASSERT_OK(Drain(edges.get(), &scanned));
  EXPECT_EQ(walked, then.Neighbors(5, Direction::kOut));
  EXPECT_EQ(scanned, then.Edges());
}

TEST_F(CursorTest, ScansFromAnySourceAndGivesAnUndirectedEdgeOnce) {
  Create(GraphKind::kUndirected);
  Add(RandomEdges(1, 1000, 3000));
  for (const VertexId first : {0U, 255U, 256U, 300U, 5000U}) {
    std::vector<Edge> wanted = model_.Edges();
    std::erase_if(wanted, [&](Edge edge) { return edge.source < first; });
    EXPECT_EQ(EdgesOf(*graph_, {}, {.first_source = first}), wanted);
  }
}

TEST_F(CursorTest, IgnoresBoundsThatTheHostMeantForItsOwnKeys) {
  Create();
  Add(RandomEdges(1, 1000, 100));
  const rocksdb::Slice lower("user:1");
  const rocksdb::Slice upper("user:2");
  rocksdb::ReadOptions options;
  options.iterate_lower_bound = &lower;
  options.iterate_upper_bound = &upper;
  options.prefix_same_as_start = true;
  EXPECT_TRUE(Matches(*graph_, model_, options));
}

}  // namespace
}  // namespace tilegraph::test
