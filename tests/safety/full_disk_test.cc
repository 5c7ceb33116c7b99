// What a caller is told when the disk is full, and who recovers from it.

#include <atomic>

#include <rocksdb/sst_file_manager.h>

#include "tests/safety/harness/faulty_disk.h"
#include "tests/support/checks.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"
#include "tests/support/files.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

// A database whose flush has found the disk full.
class FullDatabase {
 public:
  explicit FullDatabase(bool auto_resume) {
    DatabaseOptions options;
    options.create_if_missing = true;
    options.env = disk_.env();
    options.auto_resume = auto_resume;
    disk_.SetFreeBytes(uint64_t{1} << 40);  // RocksDB's own recovery would start at once.
    Require(Database::Open(options, directory_ / "db", &database));
    db = database->store().db;
    rocksdb::WriteOptions unlogged;
    unlogged.disableWAL = true;
    Require(db->Put(unlogged, "key", "value"));
    full = true;
    EXPECT_ERROR(db->Flush({}), kInjected);
  }

  std::atomic<bool> full = false;

 private:
  const TempDir directory_;
  FaultyDisk disk_{[this](DiskCall call) {
    return full && call == DiskCall::kWrite ? rocksdb::IOStatus::NoSpace(kInjected)
                                            : rocksdb::IOStatus::OK();
  }};

 public:
  std::unique_ptr<Database> database;
  rocksdb::DB* db = nullptr;
};

TEST(FullDiskTest, WritesResumeByThemselves) {
  FullDatabase disk(/*auto_resume=*/true);
  disk.full = false;
  EXPECT_TRUE(WaitUntil([&] { return disk.db->Put({}, "key", "later").ok(); }));
  EXPECT_OK(disk.database->Close());
}

TEST(FullDiskTest, WithoutAutoResumeTheHostResumes) {
  FullDatabase disk(/*auto_resume=*/false);
  disk.full = false;
  EXPECT_ERROR(disk.db->Put({}, "key", "later"), kInjected);
  EXPECT_OK(disk.db->Resume());
  EXPECT_OK(disk.db->Put({}, "key", "later"));
}

// Resume() is Busy while RocksDB's own recovery runs, which is what Close() could deadlock with.
TEST(FullDiskTest, RocksDbsOwnRecoveryNeverStarts) {
  for (int round = 0; round < 20; ++round) {
    FullDatabase disk(/*auto_resume=*/true);
    disk.full = false;
    if (round % 2 == 0) {
      EXPECT_OK(disk.db->Resume());
    }
    disk.database->Close().PermitUncheckedError();
  }
}

TEST(FullDiskTest, ACompactionWithoutRoomNamesTheCause) {
  const TempDir dir;
  const std::shared_ptr<rocksdb::SstFileManager> files(
      rocksdb::NewSstFileManager(rocksdb::Env::Default()));
  Host host(dir / "db");
  host.db_options.sst_file_manager = files;
  ASSERT_OK(host.Open());
  GraphOptions options;
  options.create_if_missing = true;
  std::unique_ptr<Graph> graph;
  ASSERT_OK(Graph::Attach(host.store(), options, &graph));
  ASSERT_OK(graph->AddEdge({}, 1, 2));
  files->SetMaxAllowedSpaceUsage(1 << 20);
  files->SetCompactionBufferSize(1 << 20);
  const Status status = Compact(host.store());
  EXPECT_TRUE(status.IsCompactionTooLarge());
  EXPECT_ERROR(status, "the disk has too little room for a compaction");
  EXPECT_EQ(EdgesOf(*graph).size(), 1U);
}

}  // namespace
}  // namespace tilegraph::test
