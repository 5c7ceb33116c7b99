// Other views of one database: snapshots, read-only and secondary instances, checkpoints, backups.

#include <atomic>
#include <future>

#include <rocksdb/snapshot.h>
#include <rocksdb/utilities/backup_engine.h>
#include <rocksdb/utilities/checkpoint.h>

#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {
namespace {

class InstanceTest : public GraphFixture {
 protected:
  // Leaves sealed tiles, deltas in a table and deltas in the WAL.
  void SetUp() override {
    Create();
    Add(RandomEdges(1, 600, 3000));
    ASSERT_OK(Compact(host_.store()));
    Remove(RandomEdges(1, 600, 300));
    ASSERT_OK(host_.Flush());
    Add(RandomEdges(2, 900, 300));
  }

  static void ExpectDatabaseMatches(const std::string& path, const GraphModel& model) {
    std::unique_ptr<Graph> copy;
    ASSERT_OK(Graph::Open({}, {}, path, &copy));
    EXPECT_TRUE(Matches(*copy, model));
  }
};

class HeldView {
 public:
  explicit HeldView(rocksdb::DB* db) : snapshot_(db) { options.snapshot = snapshot_.snapshot(); }

  rocksdb::ReadOptions options;

 private:
  rocksdb::ManagedSnapshot snapshot_;
};

TEST_F(InstanceTest, SnapshotsOutlastRemovalAndCompaction) {
  const HeldView full(host_.db());
  const GraphModel then = model_;
  Remove(model_.Edges());
  const HeldView empty(host_.db());
  ASSERT_OK(Compact(host_.store()));
  Add({{1, 2}});
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(Matches(*graph_, then, full.options));
  EXPECT_TRUE(Matches(*graph_, GraphModel(), empty.options));
  EXPECT_TRUE(MatchesModel());
}

TEST_F(InstanceTest, ASnapshotOutlastsADropAndPredatesTheSuccessor) {
  const HeldView before(host_.db());
  ASSERT_OK(DropGraph(host_.store(), "default"));
  EXPECT_TRUE(Matches(*graph_, model_, before.options));
  const auto successor = AttachOrCreate(host_.store());
  ASSERT_OK(successor->Write({}, Adding(RandomEdges(3, 600, 100))));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(Matches(*graph_, model_, before.options));
  EXPECT_TRUE(Matches(*successor, GraphModel(), before.options));
}

TEST_F(InstanceTest, ASnapshotOutlastsALoad) {
  const HeldView before(host_.db());
  const GraphModel then = model_;
  const auto cursor = graph_->NewNeighborCursor({}, 7, Direction::kOut);
  Load(RandomEdges(3, 2000, 3000));
  const HeldView between(host_.db());
  const GraphModel later = model_;
  Load(StarEdges(7, 3000));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(Matches(*graph_, then, before.options));
  EXPECT_TRUE(Matches(*graph_, later, between.options));
  EXPECT_TRUE(MatchesModel());
  std::vector<VertexId> walked;
  cursor->Seek(0);
  ASSERT_OK(Drain(cursor.get(), &walked));
  EXPECT_EQ(walked, then.Neighbors(7, Direction::kOut));
}

TEST_F(InstanceTest, AReadThatMayNotTouchTheDiskSaysSo) {
  Reopen();
  rocksdb::ReadOptions cache_only;
  cache_only.read_tier = rocksdb::kBlockCacheTier;
  std::vector<VertexId> neighbors;
  EXPECT_TRUE(graph_->Neighbors(cache_only, 7, Direction::kOut, &neighbors).IsIncomplete());
}

TEST_F(InstanceTest, ASecondaryFollowsWritesLoadsAndDrops) {
  Host secondary(host_.path());
  ASSERT_OK(secondary.Open(HostMode::kSecondary));
  const auto follower = AttachOrCreate(secondary.store());
  EXPECT_TRUE(Matches(*follower, model_));
  const auto caught_up = [&] {
    Require(secondary.db()->TryCatchUpWithPrimary());
    // A point query first, which unlike a scan starts from the layout that it last saw.
    EXPECT_EQ(NeighborsOf(*follower, 7), model_.Neighbors(7, Direction::kOut));
    return Matches(*follower, model_);
  };
  Remove(RandomEdges(2, 900, 100));
  EXPECT_TRUE(caught_up());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(caught_up());
  Add(RandomEdges(3, 900, 100));
  EXPECT_TRUE(caught_up());
  Load(RandomEdges(4, 900, 3000));
  EXPECT_TRUE(caught_up());
  Remove(RandomEdges(4, 900, 100));
  EXPECT_TRUE(caught_up());

  ASSERT_OK(DropGraph(host_.store(), "default"));
  ASSERT_OK(secondary.db()->TryCatchUpWithPrimary());
  bool present = false;
  EXPECT_ERROR(follower->HasEdge({}, 1, 2, &present), "dropped");
}

TEST_F(InstanceTest, ReadersOpenBesideAWriterAndMissNoAcknowledgedWrite) {
  constexpr VertexId kHub = 5000;
  std::atomic<VertexId> written = 0;
  std::atomic<bool> stop = false;
  auto writer = std::async(std::launch::async, [&] {
    for (; !stop; ++written) {
      Require(graph_->AddEdge({}, kHub, written));
      if (written % 16 == 0) Require(host_.Flush());
      rocksdb::Env::Default()->SleepForMicroseconds(200);
    }
  });
  DatabaseOptions options;
  options.read_only = true;
  while (written < 600 && !HasFailure()) {
    const VertexId acknowledged = written;
    std::unique_ptr<Graph> reader;
    std::vector<VertexId> seen;
    EXPECT_OK(Graph::Open(options, {}, host_.path(), &reader));
    if (reader == nullptr) break;
    EXPECT_OK(reader->Neighbors({}, kHub, Direction::kOut, &seen));
    EXPECT_GE(seen.size(), acknowledged);
    EXPECT_TRUE(seen.empty() || seen.back() == seen.size() - 1) << "a write is missing in between";
  }
  stop = true;
  writer.get();
}

TEST_F(InstanceTest, ACheckpointIsACompleteDatabase) {
  rocksdb::Checkpoint* created = nullptr;
  ASSERT_OK(rocksdb::Checkpoint::Create(host_.db(), &created));
  const std::unique_ptr<rocksdb::Checkpoint> checkpoint(created);
  Load(RandomEdges(3, 2000, 3000));
  Add({{1, 5000}});
  ASSERT_OK(checkpoint->CreateCheckpoint(dir_ / "copy", /*log_size_for_flush=*/UINT64_MAX));
  const GraphModel then = model_;
  Remove(model_.Edges());
  ExpectDatabaseMatches(dir_ / "copy", then);
}

TEST_F(InstanceTest, EachBackupRestoresItsOwnState) {
  rocksdb::BackupEngine* opened = nullptr;
  ASSERT_OK(rocksdb::BackupEngine::Open(rocksdb::BackupEngineOptions(dir_ / "backups"),
                                        rocksdb::Env::Default(), &opened));
  const std::unique_ptr<rocksdb::BackupEngine> engine(opened);
  ASSERT_OK(engine->CreateNewBackup(host_.db()));
  const GraphModel first = model_;
  Load(RandomEdges(3, 2000, 3000));
  Remove(RandomEdges(3, 2000, 30));
  ASSERT_OK(engine->CreateNewBackup(host_.db()));
  ASSERT_OK(engine->RestoreDBFromBackup(1, dir_ / "first", dir_ / "first"));
  ASSERT_OK(engine->RestoreDBFromBackup(2, dir_ / "second", dir_ / "second"));
  ExpectDatabaseMatches(dir_ / "first", first);
  ExpectDatabaseMatches(dir_ / "second", model_);
}

}  // namespace
}  // namespace tilegraph::test
