// A secondary instance whose memtable the primary has flushed.

#include "plugin/rocksdb_versions.h"
#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {
namespace {

class SecondaryTest : public GraphFixture {
 protected:
  void SetUp() override {
    Create();
    Add(StarEdges(1, 8));
    Require(secondary_.Open(HostMode::kSecondary));
    follower_ = AttachOrCreate(secondary_.store());
  }

  testing::AssertionResult MatchesAfterCatchUp() {
    Require(secondary_.db()->TryCatchUpWithPrimary());
    return Matches(*follower_, model_);
  }

  Host secondary_{host_.path()};
  std::unique_ptr<Graph> follower_;
};

TEST_F(SecondaryTest, FollowsACompact) {
  Add(RandomEdges(1, 2000, 20'000));
  Remove(StarEdges(1, 4));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesAfterCatchUp());
}

TEST_F(SecondaryTest, IsRefusedWithAnotherMemtable) {
  Host plain(host_.path());
  plain.graph_options.memtable_factory = std::make_shared<rocksdb::SkipListFactory>();
  ASSERT_OK(plain.Open(HostMode::kSecondary));
  std::unique_ptr<Graph> graph;
  EXPECT_ERROR(Graph::Attach(plain.store(), {}, &graph), "needs tilegraph's memtable_factory");
}

TEST_F(SecondaryTest, FollowsTheHostsFlush) {
  Remove(StarEdges(1, 4));
  ASSERT_OK(host_.Flush());
  EXPECT_TRUE(MatchesAfterCatchUp());
}

TEST_F(SecondaryTest, FollowsARestartOfThePrimary) {
  Remove(StarEdges(1, 4));
  Reopen();
  EXPECT_TRUE(MatchesAfterCatchUp());
  Add({{1, 100}});
  EXPECT_TRUE(MatchesAfterCatchUp());
}

TEST_F(SecondaryTest, FollowsTheHostsCompactionThatZeroesSequenceNumbers) {
  Remove(StarEdges(1, 4));
  ASSERT_OK(host_.Flush());
  rocksdb::CompactRangeOptions options;
  options.bottommost_level_compaction = rocksdb::BottommostLevelCompaction::kForce;
  for (int pass = 0; pass < 2; ++pass) {
    ASSERT_OK(host_.db()->CompactRange(options, host_.store().column_family, nullptr, nullptr));
  }
  EXPECT_TRUE(MatchesAfterCatchUp());
}

TEST_F(SecondaryTest, ANeighborCursorKeepsItsStateAcrossACatchUp) {
  Add(StarEdges(1, 1000));
  ASSERT_TRUE(MatchesAfterCatchUp());
  const std::vector<VertexId> expected = model_.Neighbors(1, Direction::kOut);
  const auto cursor = follower_->NewNeighborCursor({}, 1, Direction::kOut);
  cursor->Seek(0);
  Remove(StarEdges(1, 1000));
  ASSERT_OK(Compact(host_.store()));
  ASSERT_TRUE(MatchesAfterCatchUp());
  std::vector<VertexId> neighbors;
  ASSERT_OK(Drain(cursor.get(), &neighbors));
  EXPECT_EQ(neighbors, expected);
}

}  // namespace
}  // namespace tilegraph::test
