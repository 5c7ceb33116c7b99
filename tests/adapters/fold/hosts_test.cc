// Folds, loads and drops in hosts whose settings once broke them, or easily could.

#include <array>
#include <atomic>
#include <filesystem>
#include <thread>

#include <rocksdb/convenience.h>
#include <rocksdb/env_encryption.h>
#include <rocksdb/memtablerep.h>
#include <rocksdb/utilities/checkpoint.h>

#include "adapters/graph/graph_impl.h"
#include "plugin/column_family.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

class FoldHostTest : public GraphFixture {
 protected:
  // Opens the files as a kill of the process would leave them, and has `check` look at them.
  void AfterACrash(const std::function<void(const Host&, const Graph&)>& check) {
    const TempDir copy;
    Require(host_.db()->PauseBackgroundWork());
    std::filesystem::copy(host_.path(), copy / "db");
    Require(host_.db()->ContinueBackgroundWork());
    Host host(copy / "db");
    Require(host.Open());
    check(host, *AttachOrCreate(host.store()));
  }
};

TEST_F(FoldHostTest, AnEncryptedDatabaseOpensAgainAfterALoadOrDrop) {
  std::shared_ptr<rocksdb::BlockCipher> cipher;
  ASSERT_OK(rocksdb::BlockCipher::CreateFromString({}, "ROT13", &cipher));
  const std::unique_ptr<rocksdb::Env> env(rocksdb::NewEncryptedEnv(
      rocksdb::Env::Default(), rocksdb::EncryptionProvider::NewCTRProvider(cipher)));
  host_.db_options.env = env.get();
  [&] {
    Create();
    Load(WithHashedIds(RandomEdges(1, 300, 2000)));
    Reopen();
    ASSERT_OK(Repack(graph_.get(), SmallTiles()));
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(DropGraph(host_.store(), "default"));
    Reopen();
    EXPECT_TRUE(EdgesOf(*graph_).empty());
  }();
  Close();
}

TEST_F(FoldHostTest, LoadsUnderUniversalCompactionLeaveTheHostWriting) {
  host_.graph_options.compaction_style = rocksdb::kCompactionStyleUniversal;
  host_.graph_options.write_buffer_size = 64 << 10;
  host_.graph_options.level0_file_num_compaction_trigger = 2;
  Create();
  const auto other = AttachOrCreate(host_.store(), GraphKind::kDirected, "other");
  std::atomic<VertexId> written = 0;
  {
    const std::jthread writer([&](const std::stop_token& stop) {
      for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::microseconds(50))) {
        ASSERT_OK(host_.db()->Put({}, "property", "value"));
        ASSERT_OK(other->AddEdge({}, written % 100, written));
        ++written;
      }
    });
    for (uint64_t round = 0; round < 12; ++round) {
      Load(RandomEdges(round, 1000, 500));
      const VertexId so_far = written;
      ASSERT_TRUE(WaitUntil([&] { return written > so_far; }));
    }
  }
  EXPECT_TRUE(MatchesModel());
  EXPECT_EQ(EdgesOf(*other).size(), written);
}

TEST_F(FoldHostTest, ARowCacheKeepsNoNameOfADroppedGraph) {
  host_.db_options.row_cache = rocksdb::NewLRUCache(1 << 20);
  Require(host_.Open());
  GraphOptions options;
  options.create_if_missing = true;
  options.ids = IdKind::kName;
  ASSERT_OK(Graph::Attach(host_.store(), options, &graph_));
  ASSERT_OK(AddNamedEdges(graph_.get(), {}, {{{"packed", "too"}}}));
  ASSERT_OK(Compact(host_.store()));
  ASSERT_OK(AddNamedEdges(graph_.get(), {}, {{{"plain", "too"}}}));
  ASSERT_OK(host_.Flush());
  const auto count_found = [this] {
    VertexId id = 0;
    std::string name;
    return FindVertex(*graph_, {}, "packed", &id).ok() + FindName(*graph_, {}, 0, &name).ok() +
           FindVertex(*graph_, {}, "plain", &id).ok() + FindName(*graph_, {}, 2, &name).ok();
  };
  EXPECT_EQ(count_found(), 4);
  ASSERT_OK(DropGraph(host_.store(), "default"));
  ASSERT_OK(Graph::Attach(host_.store(), options, &graph_));
  EXPECT_EQ(count_found(), 0);
}

TEST_F(FoldHostTest, UnorderedWritesAreNotLostToFolds) {
  host_.db_options.unordered_write = true;
  Create();
  std::array<VertexId, 4> written{};
  {
    std::vector<std::jthread> writers;
    writers.reserve(written.size());
    for (VertexId row = 0; row < written.size(); ++row) {
      writers.emplace_back([&, row](const std::stop_token& stop) {
        // So large a batch is numbered long before all of it is in the memtable.
        for (VertexId& next = written[row]; !stop.stop_requested() && next < 20'000; next += 50) {
          rocksdb::WriteBatch batch;
          for (VertexId i = 0; i < 50; ++i) ASSERT_OK(graph_->AddEdge(&batch, row, next + i));
          ASSERT_OK(host_.db()->Write({}, &batch));
          std::this_thread::sleep_for(std::chrono::microseconds(500));
        }
      });
    }
    for (int fold = 0; fold < 6; ++fold) ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
  }
  for (VertexId row = 0; row < written.size(); ++row) {
    model_.Apply(Adding(StarEdges(row, written[row])));
  }
  EXPECT_TRUE(MatchesModel());
}

TEST_F(FoldHostTest, UnderAtomicFlushACrashTearsNoUnloggedBatch) {
  host_.db_options.atomic_flush = true;
  Create();
  rocksdb::WriteOptions unlogged;
  unlogged.disableWAL = true;
  VertexId batches = 0;
  size_t survivors = 0;
  const auto write_and_crash = [&] {
    AfterACrash([&](const Host& host, const Graph& graph) {
      std::string property = "0";
      host.db()->Get({}, "batches", &property).PermitUncheckedError();
      survivors = EdgesOf(graph).size();
      EXPECT_EQ(survivors, std::stoul(property.empty() ? "0" : property));
    });
    rocksdb::WriteBatch batch;
    Require(graph_->AddEdge(&batch, 1, ++batches));
    Require(batch.Put("batches", std::to_string(batches)));
    Require(host_.db()->Write(unlogged, &batch));
  };
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, write_and_crash));
  EXPECT_GT(survivors, 0U);
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kForeground, write_and_crash));
}

TEST_F(FoldHostTest, UnderAtomicFlushAHostThatUsesTheWalIsNotFlushed) {
  host_.db_options.atomic_flush = true;
  Create();
  ASSERT_OK(host_.db()->Put({}, "key", "value"));
  Add(RandomEdges(1, 300, 1000));
  MakeFoldDue(graph_.get());
  ASSERT_TRUE(AwaitFolds(*graph_, 1));
  EXPECT_EQ(GetIntProperty({host_.db(), host_.db()->DefaultColumnFamily()},
                           rocksdb::DB::Properties::kNumEntriesActiveMemTable),
            1U);
}

class ReplicaTest : public GraphFixture {
 protected:
  void SetUp() override {
    host_.db_options.WAL_ttl_seconds = 1000;
    Require(host_.Open());
    Require(replica_.Open());
    next_ = host_.db()->GetLatestSequenceNumber() + 1;
    Attach();
  }

  void Attach() {
    GraphOptions options;
    options.create_if_missing = true;
    Require(Graph::Attach(host_.store(), options, &graph_));
    CatchUp([] {});
    Require(Graph::Attach(replica_.store(), {}, &copy_));
  }

  // Applies the leader's batches, and calls `after` after each.
  void CatchUp(const std::function<void()>& after) {
    std::unique_ptr<rocksdb::TransactionLogIterator> updates;
    Require(host_.db()->GetUpdatesSince(next_, &updates));
    for (; updates->Valid(); updates->Next()) {
      const rocksdb::BatchResult update = updates->GetBatch();
      ASSERT_EQ(update.sequence, next_) << "a write is missing from the WAL";
      next_ += update.writeBatchPtr->Count();
      Require(replica_.db()->Write({}, update.writeBatchPtr.get()));
      after();
    }
  }

  Host replica_{dir_ / "replica"};
  std::unique_ptr<Graph> copy_;
  uint64_t next_ = 0;
};

TEST_F(ReplicaTest, OpenHandlesFollowTheLeadersWritesFoldsLoadsAndDrop) {
  const auto expect_same = [this] { EXPECT_TRUE(Matches(*copy_, model_)); };
  for (uint64_t round = 0; round < 2; ++round) {
    Load(WithHashedIds(RandomEdges(round, 200, 600)));
    CatchUp([] {});
    expect_same();
    Remove(WithHashedIds(RandomEdges(round, 200, 100)));
    CatchUp(expect_same);
    MakeFoldDue(graph_.get());
    ASSERT_TRUE(AwaitFolds(*graph_, 2 * round + 2));
    CatchUp([&] {
      Require(replica_.CompactOnce());
      expect_same();
    });
    EXPECT_EQ(CountersOf(*copy_).pending_changes, 0U);
  }
  ASSERT_OK(DropGraph(host_.store(), "default"));
  CatchUp([] {});
  bool present = false;
  EXPECT_TRUE(copy_->HasEdge({}, 1, 2, &present).IsNotFound());
}

TEST_F(ReplicaTest, NeverFoldsUnderDefaultOptions) {
  Load(RandomEdges(1, 200, 600));
  Add(RandomEdges(2, 200, 100));
  CatchUp([] {});
  const uint64_t sequence = replica_.db()->GetLatestSequenceNumber();
  GraphImpl::Of(*copy_).state().trigger.AddRead({.base_lookups = uint64_t{1} << 40});
  EXPECT_TRUE(Matches(*copy_, model_));
  EXPECT_FALSE(GetFoldStatus(*copy_).running);
  ASSERT_OK(FoldIfDue(copy_.get()));
  ASSERT_OK(Compact(replica_.store()));
  EXPECT_EQ(replica_.db()->GetLatestSequenceNumber(), sequence);
  Load(RandomEdges(3, 200, 600));
  CatchUp([] {});
  EXPECT_TRUE(Matches(*copy_, model_));
}

TEST_F(ReplicaTest, DoesNotFoldBeforeTheFirstChangeAfterAnOpen) {
  for (const bool has_own_memtable : {false, true}) {
    Load(RandomEdges(has_own_memtable ? 1 : 2, 200, 600));
    graph_ = nullptr;
    GraphOptions options;
    options.auto_fold = false;
    ASSERT_OK(Graph::Attach(host_.store(), options, &graph_));
    Add(RandomEdges(has_own_memtable ? 3 : 4, 200, 3000));
    CatchUp([] {});
    copy_.reset();
    if (has_own_memtable) {
      replica_.graph_options.memtable_factory = std::make_shared<rocksdb::SkipListFactory>();
    }
    ASSERT_OK(replica_.Open());
    ASSERT_OK(Graph::Attach(replica_.store(), {}, &copy_));
    ASSERT_NE(GraphImpl::Of(*copy_).state().trigger.GetPriority(), FoldPriority::kNone);
    const uint64_t sequence = replica_.db()->GetLatestSequenceNumber();
    ASSERT_OK(FoldIfDue(copy_.get()));
    ASSERT_OK(Compact(replica_.store()));
    EXPECT_EQ(replica_.db()->GetLatestSequenceNumber(), sequence);

    Remove(RandomEdges(3, 200, 100));
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
    CatchUp([] {});
    EXPECT_TRUE(Matches(*copy_, model_));
  }
}

TEST_F(ReplicaTest, ACheckpointFoldsOnlyAfterItsFirstWriteButAMovedDatabaseAtOnce) {
  Add(RandomEdges(1, 200, 100));
  rocksdb::Checkpoint* created = nullptr;
  ASSERT_OK(rocksdb::Checkpoint::Create(host_.db(), &created));
  ASSERT_OK(std::unique_ptr<rocksdb::Checkpoint>(created)->CreateCheckpoint(dir_ / "checkpoint"));
  Close();
  std::filesystem::copy(host_.path(), dir_ / "copy");
  std::unique_ptr<Database> opened;
  ASSERT_OK(Database::Open({}, dir_ / "copy", &opened));
  ASSERT_OK(Compact(opened->store()));
  EXPECT_EQ(CountersOf(*AttachOrCreate(opened->store())).pending_changes, 0U);
  std::filesystem::rename(host_.path(), dir_ / "moved");
  const auto compact_and_count_changes = [](Host* host) {
    Require(host->Open());
    Require(Compact(host->store()));
    return CountersOf(*AttachOrCreate(host->store())).pending_changes;
  };
  Host moved(dir_ / "moved");
  EXPECT_EQ(compact_and_count_changes(&moved), 0U);

  Host checkpoint(dir_ / "checkpoint");
  EXPECT_GT(compact_and_count_changes(&checkpoint), 0U);
  ASSERT_OK(AttachOrCreate(checkpoint.store())->AddEdge({}, 1, 2));
  EXPECT_EQ(compact_and_count_changes(&checkpoint), 0U);
}

TEST_F(ReplicaTest, OfBatchesFoldsByItsOption) {
  GraphOptions options;
  options.fold_foreign_writes = true;
  ASSERT_OK(Graph::Attach(replica_.store(), options, &copy_));
  const std::vector<EdgeChange> changes = Adding(RandomEdges(1, 300, 3000));
  rocksdb::WriteBatch batch;
  ASSERT_OK(graph_->Write(&batch, changes));
  ASSERT_OK(replica_.db()->Write({}, &batch));
  model_.Apply(changes);
  ASSERT_TRUE(AwaitFolds(*copy_, 1));
  EXPECT_EQ(CountersOf(*copy_).pending_changes, 0U);
  EXPECT_TRUE(Matches(*copy_, model_));
}

}  // namespace
}  // namespace tilegraph::test
