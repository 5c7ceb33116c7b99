// Folds, loads and migrations go through the WAL, so they change nothing that the host reads there.

#include <mutex>

#include <rocksdb/utilities/backup_engine.h>

#include "plugin/rocksdb_versions.h"
#include "tests/support/database/copies.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"
#include "tilegraph/edge_keys.h"
#include "tilegraph/fold.h"
#include "tilegraph/repack.h"

namespace tilegraph::test {
namespace {

class HostWalTest : public GraphFixture {
 protected:
  // Calls `check` after each kind of bulk write.
  void AfterEachBulkWrite(const std::function<void()>& check) {
    const std::function<void()> writes[] = {
        [this] { Load(RandomEdges(1, 300, 1000)); },
        [this] {
          Add(RandomEdges(2, 300, 1000));
          const uint64_t folds = GetFoldStatus(*graph_).folds;
          MakeFoldDue(graph_.get());
          ASSERT_TRUE(AwaitFolds(*graph_, folds + 1));
        },
        [this] { Require(Repack(graph_.get(), SmallTiles())); },
        [this] {
          rocksdb::ColumnFamilyHandle* keys = nullptr;
          Require(host_.db()->CreateColumnFamily({}, "keys", &keys));
          const std::unique_ptr<rocksdb::ColumnFamilyHandle> owner(keys);
          Require(ToEdgeKeys(*graph_, {host_.db(), keys}, {}, nullptr));
        }};
    for (const auto& write : writes) {
      write();
      check();
    }
  }
};

TEST_F(HostWalTest, PersistedReadsStillSeeTheHostsSyncedKeys) {
  Create();
  rocksdb::WriteOptions synced;
  synced.sync = true;
  rocksdb::ReadOptions persisted;
  persisted.read_tier = rocksdb::kPersistedTier;
  ASSERT_OK(host_.db()->Put(synced, "key", "value"));
  AfterEachBulkWrite([&] {
    std::string value;
    EXPECT_OK(host_.db()->Get(persisted, "key", &value));
  });
}

TEST_F(HostWalTest, TheWalHasEverySequenceNumber) {
  host_.db_options.WAL_ttl_seconds = 1000;
  Create();
  AfterEachBulkWrite([&] {
    std::unique_ptr<rocksdb::TransactionLogIterator> updates;
    ASSERT_OK(host_.db()->GetUpdatesSince(1, &updates));
    uint64_t expected = 1;
    for (; updates->Valid(); updates->Next()) {
      const rocksdb::BatchResult update = updates->GetBatch();
      ASSERT_EQ(update.sequence, expected);
      expected += update.writeBatchPtr->Count();
    }
    EXPECT_EQ(expected, host_.db()->GetLatestSequenceNumber() + 1);
  });
}

TEST_F(HostWalTest, ACheckpointWorksUnderLockWal) {
#if !TILEGRAPH_ROCKSDB_HAS_CHECKPOINTS_UNDER_LOCK_WAL
  GTEST_SKIP() << "this RocksDB deadlocks there by itself";
#endif
  Create();
  ASSERT_OK(host_.db()->Put({}, "key", "value"));
  AfterEachBulkWrite([&] {
    ASSERT_OK(host_.db()->LockWAL());
    EXPECT_NO_THROW({
      const DatabaseCopy copy(host_, CopyKind::kFlushedCheckpoint);
      EXPECT_TRUE(ScansMatch(*AttachOrCreate(copy.store()), model_));
    });
    ASSERT_OK(host_.db()->UnlockWAL());
  });
}

TEST_F(HostWalTest, ABackupThatOverlapsALoadRestoresOneOfTheTwoGraphs) {
  Create();
  Load(RandomEdges(1, 300, 1000));
  ASSERT_OK(host_.db()->Put({}, "unflushed", "value"));
  const std::vector<Edge> before = model_.Edges();
  rocksdb::BackupEngineOptions options(dir_ / "backups");
  options.callback_trigger_interval_size = 1;
  rocksdb::BackupEngine* opened = nullptr;
  ASSERT_OK(rocksdb::BackupEngine::Open(options, rocksdb::Env::Default(), &opened));
  const std::unique_ptr<rocksdb::BackupEngine> engine(opened);
  rocksdb::CreateBackupOptions backup;
  std::once_flag once;
  backup.progress_callback = [&] {
    std::call_once(once, [this] { Load(RandomEdges(2, 300, 1000)); });
  };
  ASSERT_OK(engine->CreateNewBackup(backup, host_.db()));
  ASSERT_NE(model_.Edges(), before);
  ASSERT_OK(engine->RestoreDBFromLatestBackup(dir_ / "restored", dir_ / "restored"));
  std::unique_ptr<Graph> restored;
  ASSERT_OK(Graph::Open({}, {}, dir_ / "restored", &restored));
  const std::vector<Edge> edges = EdgesOf(*restored);
  EXPECT_TRUE(edges == before || edges == model_.Edges());
}

}  // namespace
}  // namespace tilegraph::test
