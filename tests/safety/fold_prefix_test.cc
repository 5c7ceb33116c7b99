// A crash keeps some first part of a fold's writes. This ends a fold before each of them in turn.

#include "plugin/keys.h"
#include "tests/safety/harness/faulty_disk.h"
#include "tests/safety/harness/history.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"
#include "tests/support/database/watched_db.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

class FoldPrefixTest : public GraphFixture, public testing::WithParamInterface<FoldStyle> {
 protected:
  void AttachDefault() {
    GraphOptions options;
    options.auto_fold = false;
    Require(Graph::Attach(host_.store(), options, &graph_));
  }

  // False if the fold made no more writes than that.
  bool FoldUntilWrite(int writes) {
    WatchedDb watched(host_.store());
    watched.before_write = [&] {
      if (--writes < 0) return Status::IOError(kInjected);
      Apply(writes % 2 == 0 ? Removing({{model_.Edges().back()}}) : Adding({{{1, 1}}}));
      return Status::OK();
    };
    std::unique_ptr<SteppedFold> fold;
    Status status = SteppedFold::Begin(watched.store(), "default", GetParam(), SmallTiles(), &fold);
    while (status.ok() && !fold->done()) status = fold->Step();
    EXPECT_TRUE(status.ok() || FailsWith(status, kInjected));
    return writes < 0;
  }

  void ExpectWholeGraph() {
    EXPECT_TRUE(ScansMatch(*graph_, model_));
    VerifyReport report;
    EXPECT_OK(VerifyGraph(*graph_, {}, &report));
    EXPECT_EQ(report.names, names_);
  }

  // One base, and neither live tiles nor plain names.
  void ExpectNoLeftovers() {
    std::set<uint64_t> epochs;
    for (const auto& [key, value] : StoredValues(host_.store())) {
      std::string_view rest = key;
      if (!rest.starts_with(GraphPrefix("default"))) continue;
      rest.remove_prefix(GraphPrefix("default").size());
      if (rest[0] == static_cast<char>(Section::kDescriptor)) continue;
      ASSERT_EQ(rest[0], static_cast<char>(Section::kBase));
      rest.remove_prefix(1);
      uint64_t epoch = 0;
      ASSERT_TRUE(GetOrdered(&rest, &epoch));
      epochs.insert(epoch);
    }
    EXPECT_EQ(epochs.size(), 1U);
  }

  // Takes the database as it is, and returns the number of the fold's writes.
  int EndAFoldBeforeEachWrite() {
    Close();
    std::filesystem::rename(host_.path(), dir_ / "start");
    const GraphModel start = model_;
    for (int writes = 0;; ++writes) {
      SCOPED_TRACE("after " + std::to_string(writes) + " writes");
      std::filesystem::copy(dir_ / "start", host_.path());
      model_ = start;
      Require(host_.Open());
      AttachDefault();
      const bool ended_early = FoldUntilWrite(writes);
      graph_.reset();
      Require(host_.Open());
      AttachDefault();
      Require(host_.CompactOnce());
      ExpectWholeGraph();
      Require(FoldInSteps(*graph_, GetParam()));
      ExpectWholeGraph();
      // A background fold leaves its emptied live tiles to two compactions.
      for (int pass = 0; pass < 2 && GetParam() == FoldStyle::kBackground; ++pass) {
        Require(host_.CompactOnce());
      }
      ExpectNoLeftovers();
      Close();
      std::filesystem::remove_all(host_.path());
      if (!ended_early || HasFailure()) return writes;
    }
  }

  uint64_t names_ = 0;
};

TEST_P(FoldPrefixTest, LeavesARightGraphThatTheNextFoldTidies) {
  Create();
  Load(WithHashedIds(RandomEdges(1, 300, 900)));
  Remove(WithHashedIds(RandomEdges(1, 300, 500)));
  Add(WithHashedIds(RandomEdges(2, 400, 500)));
  EXPECT_GE(EndAFoldBeforeEachWrite(), 6) << "marks and cuts each take several writes";
}

TEST_P(FoldPrefixTest, LeavesEveryName) {
  Require(host_.Open());
  GraphOptions options;
  options.create_if_missing = true;
  options.ids = IdKind::kName;
  ASSERT_OK(Graph::Attach(host_.store(), options, &graph_));
  for (; names_ < 600; ++names_) {
    ASSERT_OK(AddNamedEdges(graph_.get(), {}, {{{"0", std::to_string(names_)}}}));
    model_.Apply(Adding({{{0, names_}}}));
    if (names_ == 100) Require(Compact(host_.store()));
  }
  EXPECT_GE(EndAFoldBeforeEachWrite(), 5);
}

TEST_P(FoldPrefixTest, LeavesAGraphOfFormat1Whole) {
  CopyFormat1Database(host_.path());
  Create(GraphKind::kUndirected);
  model_.Apply(Adding(EdgesOf(*graph_)));
  Add({{1, 2}});  // The write that raises the descriptor holds a lock that the hook would need.
  EXPECT_GE(EndAFoldBeforeEachWrite(), 4);
}

INSTANTIATE_TEST_SUITE_P(Styles, FoldPrefixTest,
                         testing::Values(FoldStyle::kForeground, FoldStyle::kBackground),
                         [](const auto& style) {
                           return style.param == FoldStyle::kForeground ? "Foreground"
                                                                        : "Background";
                         });

}  // namespace
}  // namespace tilegraph::test
