// A fold in the background does not keep a host from shutting down.

#include <chrono>
#include <future>
#include <thread>

#include <rocksdb/compaction_filter.h>
#include <rocksdb/convenience.h>

#include "plugin/rocksdb_versions.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/folds.h"

namespace tilegraph::test {
namespace {

class FoldShutdownTest : public LoadFixture {
 protected:
  FoldShutdownTest() { graph_options_.create_if_missing = true; }

  void Attach() { Require(Graph::Attach(host_.store(), graph_options_, &graph_)); }

  // Waits for so long that only a hang gives false.
  static bool Ends(const std::future<void>& call) {
    return call.wait_for(std::chrono::seconds(60)) == std::future_status::ready;
  }
};

TEST_F(FoldShutdownTest, TheLastHandleAndTheHostCloseWhileBackgroundWorkIsPaused) {
  Open();
  Attach();
  ASSERT_OK(host_.db()->Put({}, "unflushed", "value"));
  ASSERT_OK(host_.db()->PauseBackgroundWork());
  Add(RandomEdges(1, 300, 1000));
  MakeFoldDue(graph_.get());
  EXPECT_TRUE(AwaitFolds(*graph_, 1));
  const auto closed = std::async(std::launch::async, [this] {
    graph_.reset();
    rocksdb::CancelAllBackgroundWork(host_.db(), /*wait=*/true);
  });
  EXPECT_TRUE(Ends(closed));
  ASSERT_OK(host_.db()->ContinueBackgroundWork());
  closed.wait();
  Reopen();
  EXPECT_TRUE(MatchesModel());
}

TEST_F(FoldShutdownTest, TheLastHandleCancelsAnAtomicFlushWhileBackgroundWorkIsPaused) {
  if (!TILEGRAPH_ROCKSDB_CAN_START_FLUSH_OF_ALL) GTEST_SKIP() << "this RocksDB always waits there";
  host_.db_options.atomic_flush = true;
  Open();
  Attach();
  rocksdb::WriteOptions unlogged;
  unlogged.disableWAL = true;
  ASSERT_OK(host_.db()->Put(unlogged, "unlogged", "value"));
  ASSERT_OK(host_.db()->PauseBackgroundWork());
  Add(RandomEdges(1, 300, 1000));
  MakeFoldDue(graph_.get());
  // The flush includes the host's column family.
  EXPECT_TRUE(WaitUntil([this] {
    uint64_t count = 0;
    return host_.db()->GetIntProperty(rocksdb::DB::Properties::kNumImmutableMemTable, &count) &&
           count > 0;
  }));
  const auto closed = std::async(std::launch::async, [this] { graph_.reset(); });
  EXPECT_TRUE(Ends(closed));
  ASSERT_OK(host_.db()->ContinueBackgroundWork());
  closed.wait();
  Reopen();
  EXPECT_TRUE(MatchesModel());
}

class SlowFilter final : public rocksdb::CompactionFilter {
 public:
  const char* Name() const override { return "SlowFilter"; }
  bool Filter(int, const rocksdb::Slice&, const rocksdb::Slice&, std::string*,
              bool*) const override {
    started = true;
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    return false;
  }

  mutable std::atomic<bool> started = false;
};

// The compaction after the fold waits for the thread that the host's would hold for five minutes.
TEST_F(FoldShutdownTest, TheLastHandleDoesNotWaitForTheHostsCompactions) {
  SlowFilter filter;
  host_.property_options.compaction_filter = &filter;
  host_.property_options.level0_file_num_compaction_trigger = 2;
  Open();
  for (int file = 0; file < 2; ++file) {
    for (int key = 0; key < 3000; ++key) Require(host_.db()->Put({}, std::to_string(key), "v"));
    Require(host_.db()->Flush({}));
  }
  EXPECT_TRUE(WaitUntil([&] { return filter.started.load(); }));
  Attach();
  Add(RandomEdges(1, 300, 1000));
  MakeFoldDue(graph_.get());
  EXPECT_TRUE(WaitUntil([this] { return host_.TableBytes() > 0; }));

  const auto closed = std::async(std::launch::async, [this] { graph_.reset(); });
  EXPECT_TRUE(Ends(closed));
  rocksdb::CancelAllBackgroundWork(host_.db());
  closed.wait();
  host_.property_options.compaction_filter = nullptr;
  Reopen();
  EXPECT_TRUE(MatchesModel());
}

}  // namespace
}  // namespace tilegraph::test
