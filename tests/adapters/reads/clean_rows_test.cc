// A query of a row without live changes does not read its live tile.

#include "tests/adapters/reads/read_fixture.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::test {
namespace {

class CleanRowsTest : public ReadFixture {
 protected:
  static constexpr VertexId kRowCount = 20;

  // Each direction of the base is one tile, so a single query caches it.
  CleanRowsTest() {
    OpenGraph();
    Load(RandomEdges(1, kRowCount, 100));
  }

  // Unlike a query of a whole row, HasEdge() never caches the row's changes.
  uint64_t CountGetsOfRows(VertexId first, VertexId end) const {
    return CountGets([&] {
      for (VertexId row = first; row < end; ++row) {
        bool present = false;
        EXPECT_OK(graph_->HasEdge({}, row, 1, &present));
        EXPECT_EQ(present, model_.HasEdge({row, 1})) << row;
      }
    });
  }

  void ToggleEdgesOfRows(VertexId first, VertexId end) {
    for (VertexId row = first; row < end; ++row) {
      model_.HasEdge({row, 1}) ? Remove({{row, 1}}) : Add({{row, 1}});
    }
  }

  // Queries scan the live tiles in steps. Until that is complete, they must still be right.
  void ExpectOnlyChangedRowsToBeReadAfterAScan(VertexId changed_row_count) const {
    EXPECT_GE(CountGetsOfRows(0, kRowCount), kRowCount);
    for (int pass = 0; pass < 200; ++pass) CountGetsOfRows(0, kRowCount);
    EXPECT_EQ(CountGetsOfRows(0, changed_row_count), changed_row_count);
    EXPECT_EQ(CountGetsOfRows(changed_row_count, kRowCount), 0U);
    EXPECT_TRUE(MatchesModel());
  }
};

TEST_F(CleanRowsTest, AfterALoadOnlyTheRowsThatWereWrittenSinceAreRead) {
  EXPECT_LE(CountGetsOfRows(0, kRowCount), 2U) << "the descriptor and the tile of the base";
  ToggleEdgesOfRows(0, 5);
  EXPECT_EQ(CountGetsOfRows(0, 5), 5U);
  EXPECT_EQ(CountGetsOfRows(5, kRowCount), 0U);
}

TEST_F(CleanRowsTest, AFoldMakesEveryRowCleanAtOnce) {
  for (const FoldStyle style : {FoldStyle::kBackground, FoldStyle::kForeground}) {
    ToggleEdgesOfRows(0, kRowCount);
    ASSERT_OK(FoldInSteps(*graph_, style));
    EXPECT_LE(CountGetsOfRows(0, kRowCount), 2U) << "the descriptor and the tile of the base";
    EXPECT_EQ(CountGetsOfRows(0, kRowCount), 0U);
  }
}

TEST_F(CleanRowsTest, ARowThatWasWrittenAfterTheMarksIsReadAfterTheFold) {
  VertexId row = 0;
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [&] {
    ToggleEdgesOfRows(row, row + 1);
    ++row;
  }));
  CountGetsOfRows(0, kRowCount);
  EXPECT_EQ(CountGetsOfRows(0, 1), 0U);
  EXPECT_EQ(CountGetsOfRows(1, row), row - 1);
  EXPECT_EQ(CountGetsOfRows(row, kRowCount), 0U);
}

TEST_F(CleanRowsTest, WritesToAnotherColumnFamilyOrGraphLeaveAllRowsClean) {
  CountGetsOfRows(0, kRowCount);
  ASSERT_OK(host_.db()->Put({}, "key", "value"));
  ASSERT_OK(AttachOrCreate(host_.store(), GraphKind::kDirected, "other")->AddEdge({}, 2, 1));
  ASSERT_OK(host_.Flush());
  EXPECT_EQ(CountGetsOfRows(0, kRowCount), 0U);
}

TEST_F(CleanRowsTest, AfterAReopenQueriesFindTheCleanRows) {
  ToggleEdgesOfRows(0, 5);
  // These make the scan take several steps. They are few rows, since a clean row whose hash
  // collides with that of a changed one is read too.
  for (const Edge& edge : WithHashedIds(RandomEdges(2, 50, 5000))) Add({edge});
  OpenGraph();
  ExpectOnlyChangedRowsToBeReadAfterAScan(5);
  ToggleEdgesOfRows(5, 6);
  EXPECT_EQ(CountGetsOfRows(5, kRowCount), 1U);
}

TEST_F(CleanRowsTest, AReadOnlyHostFindsTheChangedRowsInTableFilesAndInTheWal) {
  ToggleEdgesOfRows(0, 3);
  ASSERT_OK(host_.Flush());
  ToggleEdgesOfRows(3, 5);
  OpenGraph(HostMode::kReadOnly);
  ExpectOnlyChangedRowsToBeReadAfterAScan(5);
}

}  // namespace
}  // namespace tilegraph::test
