// GetGraphCounters().

#include "tilegraph/counters.h"

#include "tests/adapters/reads/read_fixture.h"
#include "tests/support/database/watched_db.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/fold.h"

namespace tilegraph::test {
namespace {

class GraphCountersTest : public ReadFixture {
 protected:
  GraphCountersTest() { OpenGraph(); }

  GraphCounters GetCounters() const { return GetGraphCounters(*graph_); }
};

TEST_F(GraphCountersTest, FollowWritesAndFoldsThroughEveryHandle) {
  const std::unique_ptr<Graph> other_handle = AttachHandle(host_.store());
  EXPECT_EQ(GetCounters().live_bytes, 0U);
  Add(RandomEdges(1, 300, 2000));
  GraphCounters counters = GetGraphCounters(*other_handle);
  EXPECT_GT(counters.live_bytes, 2 * 2000U);
  EXPECT_EQ(counters.base_arcs, 0U);
  EXPECT_EQ(counters.folds, 0U);

  ASSERT_OK(FoldIfDue(graph_.get()));
  counters = GetGraphCounters(*other_handle);
  EXPECT_EQ(counters.live_bytes, 0U);
  EXPECT_EQ(counters.base_arcs, 2 * model_.Edges().size());
  EXPECT_EQ(counters.folds, 1U);
  Load({{1000, 1001}});
  EXPECT_EQ(GetCounters().base_arcs, counters.base_arcs + 2);
  EXPECT_EQ(GetCounters().folds, 2U);
}

TEST_F(GraphCountersTest, GiveTheSizeOfTheStoredBaseAfterAReopen) {
  Load(WithHashedIds(RandomEdges(1, 300, 2000)));
  OpenGraph();
  GraphCounters counters;
  EXPECT_EQ(CountGets([&] { counters = GetCounters(); }), 0U);
  const TileCounters tiles = CountersOf(*graph_);
  EXPECT_EQ(counters.base_arcs, tiles.all.arcs);
  EXPECT_GE(counters.base_bytes, tiles.all.bytes + tiles.numbering_bytes);
  EXPECT_LT(counters.base_bytes, tiles.all.bytes + tiles.numbering_bytes + 200) << "tile bounds";
  EXPECT_EQ(counters.folds, 0U);
  EXPECT_GT(counters.numbering_bytes, 0U);
  EXPECT_EQ(counters.numbering_bytes, tiles.numbering_memory_bytes);
  EXPECT_GE(counters.cache_bytes, counters.numbering_bytes);
}

TEST_F(GraphCountersTest, CountOneCacheLookupForEachQuery) {
  Load(RandomEdges(1, 20, 100));
  EXPECT_EQ(GetCounters().cache_bytes, 0U);
  for (VertexId row = 0; row < 20; ++row) NeighborsOf(*graph_, row);
  const GraphCounters counters = GetCounters();
  EXPECT_EQ(counters.cache_misses, 1U);
  EXPECT_EQ(counters.cache_hits, 19U);
  EXPECT_GT(counters.cache_bytes, 0U);
  EXPECT_EQ(counters.numbering_bytes, 0U);

  Load({{1, 100}});
  NeighborsOf(*graph_, 1);
  EXPECT_EQ(GetCounters().cache_misses, 2U) << "the counts outlive a base";
}

TEST_F(GraphCountersTest, KeepTheErrorOfAFoldUntilOneSucceeds) {
  Add(RandomEdges(1, 300, 2000));
  EXPECT_OK(GetCounters().last_fold_error);
  WatchedDb watched(host_.store());
  const std::unique_ptr<Graph> failing_handle = AttachHandle(watched.store());
  watched.before_write = [] { return rocksdb::Status::IOError("injected"); };
  EXPECT_ERROR(FoldIfDue(failing_handle.get()), "injected");
  EXPECT_ERROR(GetCounters().last_fold_error, "injected");
  EXPECT_EQ(GetCounters().folds, 0U);
  EXPECT_GT(GetCounters().live_bytes, 0U);

  ASSERT_OK(FoldIfDue(graph_.get()));
  EXPECT_OK(GetCounters().last_fold_error);
  EXPECT_EQ(GetCounters().folds, 1U);
}

}  // namespace
}  // namespace tilegraph::test
