// What release 1.0 has left behind is written to and folded.
//
// That release wrote both folders below from one graph. It loaded a ring of the names "100" to
// "299", removed the edge from "100", and added one from "299" to "300". It then wrote the graph's
// files. Last, it prepared a transaction "pending", which removes the edge from "150" and adds one
// from "300" to "100", and was killed.

#include "adapters/graph/graph_impl.h"
#include "plugin/keys.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"
#include "tests/support/database/watched_db.h"
#include "tilegraph/fold.h"
#include "tilegraph/repack.h"
#include "tilegraph/transfer.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

constexpr const char* kFormat1Files = TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version1-files";
constexpr const char* kFormat1Prepared =
    TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version1-prepared";

class Format1Test : public GraphFixture {
 protected:
  // The id of a name is its number less 100.
  Format1Test() {
    for (VertexId id = 1; id < 200; ++id) model_.Apply(Adding({{{id, (id + 1) % 200}}}));
    model_.Apply(Adding({{{199, 200}}}));
  }

  void OpenPrepared(HostMode mode = HostMode::kPessimistic) {
    std::filesystem::copy(kFormat1Prepared, host_.path());
    Reopen(mode);
  }

  std::unique_ptr<rocksdb::Transaction> Pending() {
    return std::unique_ptr<rocksdb::Transaction>(
        static_cast<rocksdb::TransactionDB*>(host_.db())->GetTransactionByName("pending"));
  }

  void CommitPending() {
    Require(Pending()->Commit());
    model_.Apply({{{{50, 51}, ChangeType::kRemove}, {{200, 0}, ChangeType::kAdd}}});
  }

  int StoredVersion() const {
    return StoredValues(host_.store()).at(SectionPrefix("default", Section::kDescriptor)).at(0);
  }

  void ExpectWholeGraph(uint64_t names = 201) {
    EXPECT_TRUE(MatchesModel());
    VerifyReport report;
    EXPECT_OK(VerifyGraph(*graph_, {}, &report));
    EXPECT_EQ(report.names, names);
    VertexId id = 0;
    EXPECT_OK(FindVertex(*graph_, {}, "300", &id));
    EXPECT_EQ(id, 200U);
  }

  void ExpectFoldedWhole(uint64_t names = 201) {
    ExpectWholeGraph(names);
    EXPECT_EQ(CountersOf(*graph_).pending_changes, 0U);
    EXPECT_GT(CountersOf(*graph_).name_bytes, 0U);
  }
};

TEST_F(Format1Test, IsRaisedByTheFirstWriteAndRewrittenByTheFirstFold) {
  OpenPrepared();
  CommitPending();
  ExpectWholeGraph();
  EXPECT_EQ(StoredVersion(), 1) << "release 1.0 can still read it";
  Remove({{7, 8}, {200, 0}});
  EXPECT_EQ(StoredVersion(), 3);
  ASSERT_OK(AddNamedEdges(graph_.get(), {}, {{{"100", "new"}}}));
  model_.Apply(Adding({{{0, 201}}}));
  ExpectWholeGraph(202);
  Reopen(HostMode::kPessimistic);
  ExpectWholeGraph(202);
  MakeFoldDue(graph_.get());
  ASSERT_TRUE(AwaitFolds(*graph_, 1));
  ExpectFoldedWhole(202);
}

TEST_F(Format1Test, IsNotFoldedWhileARecoveredTransactionMayChangeItsTiles) {
  OpenPrepared();
  Add({{50, 60}});
  EXPECT_ERROR(Repack(graph_.get(), SmallTiles()), "prepared transaction");
  ASSERT_OK(Compact(host_.store()));
  ExpectWholeGraph();
  CommitPending();
  ExpectWholeGraph();
  ASSERT_OK(Compact(host_.store()));
  ExpectFoldedWhole();
}

TEST_F(Format1Test, IsFoldedOnceThatTransactionIsRolledBack) {
  OpenPrepared();
  ASSERT_OK(Pending()->Rollback());
  ASSERT_OK(Compact(host_.store()));
  ExpectFoldedWhole();
}

// In format 1 an empty tile has no key, so one that a fold has deleted gives no error.
TEST_F(Format1Test, AQueryDoesNotTakeADeletedTileForAnEmptyOne) {
  OpenPrepared();
  CommitPending();
  ASSERT_OK(host_.Flush());
  Reopen();
  WatchedDb watched(host_.store());
  const auto reader = AttachOrCreate(watched.store());
  for (int i = 0; i < 100; ++i) NeighborsOf(*reader, 1);
  watched.before_get = [&, first = true]() mutable {
    if (std::exchange(first, false)) Require(Repack(graph_.get(), SmallTiles()));
  };
  GraphImpl::Of(*reader).state().base()->EraseCachedTiles();
  EXPECT_EQ(NeighborsOf(*reader, 5), std::vector<VertexId>{6});
  EXPECT_EQ(GetFoldStatus(*reader).folds, 1U);
}

TEST_F(Format1Test, FilesAreIngestedWholeAndCanBeWrittenAgain) {
  Require(host_.Open());
  AttachOrCreate(host_.store());
  ASSERT_OK(DropGraph(host_.store(), "default"));  // So its epochs are not those of the files.
  ASSERT_OK(IngestGraphFiles(host_.store(), "default", kFormat1Files));
  Reopen();
  ExpectWholeGraph();
  Remove({{7, 8}});
  ASSERT_OK(WriteGraphFiles(*graph_, dir_ / "files"));
  ASSERT_OK(IngestGraphFiles(host_.store(), "copy", dir_ / "files"));
  graph_ = AttachOrCreate(host_.store(), GraphKind::kDirected, "copy");
  ExpectWholeGraph();
  ASSERT_OK(Compact(host_.store()));
  ExpectFoldedWhole();
}

}  // namespace
}  // namespace tilegraph::test
