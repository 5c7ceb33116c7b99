// The settings that are refused, by name and before anything is written, and those that need care.

#include <future>

#include <rocksdb/convenience.h>
#include <rocksdb/table.h>
#include <rocksdb/utilities/db_ttl.h>

#include "adapters/base/flushing.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_fixture.h"
#include "tilegraph/names.h"
#include "tilegraph/repack.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

class OddSettingsTest : public GraphFixture {
 protected:
  void ExpectRefused(const std::function<Status()>& call, std::string_view setting) const {
    const rocksdb::DB* const db = with_ttl_ != nullptr ? with_ttl_.get() : host_.db();
    const rocksdb::SequenceNumber before = db->GetLatestSequenceNumber();
    const Status status = call();
    EXPECT_TRUE(status.IsNotSupported()) << status.ToString();
    EXPECT_ERROR(status, setting);
    EXPECT_EQ(db->GetLatestSequenceNumber(), before);
  }

  void ExpectOnlyReads(std::string_view setting) {
    graph_.reset();
    Require(host_.Open());
    ExpectOnlyReads(host_.store(), setting);
  }

  void ExpectOnlyReads(const Store& store, std::string_view setting) {
    GraphOptions creating;
    creating.create_if_missing = true;
    std::unique_ptr<BulkLoader> loader;
    ExpectRefused([&] { return Graph::Attach(store, creating, &graph_); }, setting);
    ExpectRefused([&] { return BulkLoader::Start(store, creating, {}, &loader); }, setting);
    ExpectRefused([&] { return DropGraph(store, "default"); }, setting);
    ExpectRefused([&] { return Compact(store); }, setting);
    std::vector<std::string> names;
    EXPECT_OK(ListGraphs(store, &names));
  }

  // Leaves writes that are still in the memtable.
  void ExpectFoldsRefused(std::string_view setting) {
    Add(RandomEdges(1, 600, 500));
    ExpectRefused([&] { return Repack(graph_.get(), {}); }, setting);
    ExpectRefused([&] { return LoadInSmallTiles(*graph_, RandomEdges(2, 600, 500)); }, setting);
    Remove(RandomEdges(1, 600, 100));
    ASSERT_OK(Compact(host_.store()));
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(DropGraph(host_.store(), "default"));
    EXPECT_TRUE(EdgesOf(*AttachOrCreate(host_.store())).empty());
  }

  std::unique_ptr<rocksdb::DBWithTTL> with_ttl_;  // In place of the host.
};

TEST_F(OddSettingsTest, FifoCompactionIsRefusedButCanBeReadOut) {
  Create();
  Add(RandomEdges(1, 600, 500));
  host_.graph_options.compaction_style = rocksdb::kCompactionStyleFIFO;
  ExpectOnlyReads("kCompactionStyleFIFO");
  Reopen(HostMode::kReadOnly);
  EXPECT_TRUE(MatchesModel());
}

TEST_F(OddSettingsTest, CuckooTablesAreRefused) {
  host_.db_options.allow_mmap_reads = true;
  host_.graph_options.table_factory.reset(rocksdb::NewCuckooTableFactory());
  ExpectOnlyReads("CuckooTable");
}

TEST_F(OddSettingsTest, PlainTablesThatCannotSeekAreRefused) {
  rocksdb::ColumnFamilyOptions usual = host_.graph_options;
  for (const std::string setting :
       {"plain_table_factory={hash_table_ratio=0.75}",
        "plain_table_factory={hash_table_ratio=0;user_key_len=16}",
        "plain_table_factory={hash_table_ratio=0;full_scan_mode=true}",
        "plain_table_factory={hash_table_ratio=0};prefix_extractor=capped:4"}) {
    usual.table_factory.reset(rocksdb::NewPlainTableFactory());
    ASSERT_OK(GetColumnFamilyOptionsFromString(rocksdb::ConfigOptions(), usual, setting,
                                               &host_.graph_options));
    ExpectOnlyReads("PlainTable");
  }
}

TEST_F(OddSettingsTest, SortedPlainTablesRuleOutOnlyNames) {
  GraphOptions named;
  named.name = "named";
  named.ids = IdKind::kName;
  named.create_if_missing = true;
  rocksdb::PlainTableOptions sorted;
  sorted.hash_table_ratio = 0;
  host_.graph_options.table_factory.reset(rocksdb::NewPlainTableFactory(sorted));
  for (const bool maps_files : {false, true}) {
    host_.db_options.allow_mmap_reads = maps_files;
    Create();
    Load(RandomEdges(1, 600, 3000));
    Add(StarEdges(7, 2000));
    ASSERT_OK(host_.Flush());
    Remove(RandomEdges(1, 600, 500));
    Reopen();
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(Repack(graph_.get(), SmallTiles()));
    ASSERT_OK(Compact(host_.store()));
    EXPECT_TRUE(MatchesModel());

    const Store store = host_.store();
    std::unique_ptr<BulkLoader> loader;
    ExpectRefused([&] { return Graph::Attach(store, named, &graph_); }, "PlainTable");
    ExpectRefused([&] { return BulkLoader::Start(store, named, {}, &loader); }, "PlainTable");
    ASSERT_OK(DropGraph(store, "default"));
  }
}

TEST_F(OddSettingsTest, ADatabaseWithTtlIsRefused) {
  rocksdb::DBWithTTL* opened = nullptr;
  ASSERT_OK(rocksdb::DBWithTTL::Open({host_.db_options, host_.graph_options}, host_.path(), &opened,
                                     1000));
  with_ttl_.reset(opened);
  ExpectOnlyReads({opened, opened->DefaultColumnFamily()}, "DBWithTTL");
}

TEST_F(OddSettingsTest, PurgesOfTheMemtableAreTurnedOff) {
  host_.db_options.info_log_level = rocksdb::INFO_LEVEL;
  host_.graph_options.experimental_mempurge_threshold = 100;
  host_.graph_options.write_buffer_size = 64 << 10;
  Create();
  for (uint64_t round = 0; round < 6; ++round) {
    auto upkeep = std::async(std::launch::async, [&] {
      return round % 3 == 0   ? Status::OK()
             : round % 3 == 1 ? Repack(graph_.get(), SmallTiles())
                              : Compact(host_.store());
    });
    for (uint64_t write = 0; write < 3000; ++write) {
      const std::vector<Edge> edge = RandomEdges(round << 32 | write, 12, 1);
      write % 2 == 0 ? Add(edge) : Remove(edge);
    }
    ASSERT_OK(upkeep.get());
    ASSERT_TRUE(MatchesModel()) << round;
  }
  host_.db()->GetDBOptions().info_log->Flush();
  const std::string log = ReadFile(host_.path() + "/LOG");
  EXPECT_NE(log.find("tilegraph turns experimental_mempurge_threshold off"), std::string::npos);
  EXPECT_EQ(log.find("Mempurge lasted"), std::string::npos);
  Reopen(HostMode::kReadOnly);
  EXPECT_TRUE(MatchesModel());
}

TEST_F(OddSettingsTest, TheHostsOwnColumnFamiliesGoOnPurging) {
  host_.property_options.experimental_mempurge_threshold = 1;
  host_.graph_options.experimental_mempurge_threshold = 1;
  Create();
  Add(RandomEdges(1, 600, 500));
  const EdgeKeyFamily keys{host_.db(), host_.db()->DefaultColumnFamily()};
  ASSERT_OK(ToEdgeKeys(*graph_, keys, {}, nullptr));
  EXPECT_EQ(GetIntProperty({keys.db, keys.column_family}, "rocksdb.num-entries-active-mem-table"),
            0U);
  EXPECT_EQ(keys.db->GetOptions(keys.column_family).experimental_mempurge_threshold, 1);
}

TEST_F(OddSettingsTest, AnInplaceCallbackIsRefused) {
  host_.db_options.allow_concurrent_memtable_write = false;
  host_.graph_options.inplace_update_support = true;
  host_.graph_options.inplace_callback = [](char*, uint32_t*, rocksdb::Slice, std::string*) {
    return rocksdb::UPDATE_FAILED;
  };
  ExpectOnlyReads("inplace_callback");
}

TEST_F(OddSettingsTest, AHashedMemtableOrIndexIsRefusedWithAFixedPrefix) {
  host_.db_options.allow_concurrent_memtable_write = false;
  const rocksdb::ColumnFamilyOptions usual = host_.graph_options;
  for (const std::string hashed :
       {"memtable_factory=prefix_hash:100", "memtable_factory=hash_linkedlist:100",
        "block_based_table_factory={index_type=kHashSearch}"}) {
    ASSERT_OK(GetColumnFamilyOptionsFromString(rocksdb::ConfigOptions(), usual,
                                               "prefix_extractor=fixed:3;" + hashed,
                                               &host_.graph_options));
    ExpectOnlyReads("prefix_extractor");
  }
}

TEST_F(OddSettingsTest, WritesPastTheMemtableAreRefused) {
  host_.db_options.allow_concurrent_memtable_write = false;
  host_.graph_options.enable_blob_files = true;
  const rocksdb::ColumnFamilyOptions usual = host_.graph_options;
  for (const std::string setting : {"disallow_memtable_writes", "enable_blob_direct_write"}) {
    const Status known = GetColumnFamilyOptionsFromString(rocksdb::ConfigOptions(), usual,
                                                          setting + "=true", &host_.graph_options);
    if (!known.ok()) GTEST_SKIP() << "this RocksDB has no " << setting;
    ExpectOnlyReads(setting);
  }
}

// The reason for that refusal, with nothing of ours. Look at it again when a release fails this.
TEST_F(OddSettingsTest, RocksDbCannotGetAMergeOverABlobThatWasWrittenDirectly) {
  host_.db_options.allow_concurrent_memtable_write = false;
  const Status known = GetColumnFamilyOptionsFromString(
      rocksdb::ConfigOptions(), {},
      "enable_blob_files=true;enable_blob_direct_write=true;merge_operator=stringappend",
      &host_.graph_options);
  if (!known.ok()) GTEST_SKIP() << "this RocksDB has no enable_blob_direct_write";
  ASSERT_OK(host_.Open());
  const Store store = host_.store();
  ASSERT_OK(store.db->Put({}, store.column_family, "key", "value"));
  ASSERT_OK(store.db->Merge({}, store.column_family, "key", "operand"));
  std::string value;
  EXPECT_TRUE(store.db->Get({}, store.column_family, "key", &value).IsNotSupported());
  ASSERT_OK(host_.Flush());
  EXPECT_OK(store.db->Get({}, store.column_family, "key", &value));
}

TEST_F(OddSettingsTest, InplaceUpdatesInAnyColumnFamilyRuleOutOnlyFolds) {
  host_.db_options.allow_concurrent_memtable_write = false;
  for (const bool of_graphs : {false, true}) {
    host_.graph_options.inplace_update_support = of_graphs;
    host_.property_options.inplace_update_support = !of_graphs;
    Create();
    ExpectFoldsRefused("inplace_update_support");
  }
}

TEST_F(OddSettingsTest, UpkeepTearsNoUnloggedBatchUnderAtomicFlush) {
  host_.db_options.atomic_flush = true;
  host_.db_options.avoid_flush_during_shutdown = true;  // So closing loses what a crash would.
  Create();
  const std::function<Status()> calls[] = {
      [this] { return Repack(graph_.get(), {}); },
      [this] { return LoadInSmallTiles(*graph_, RandomEdges(1, 600, 500)); },
      [this] { return Compact(host_.store()); },
      [this] { return DropGraph(host_.store(), "other"); }};
  VertexId target = 1000;
  for (const auto& call : calls) {
    SCOPED_TRACE(++target);
    AttachOrCreate(host_.store(), GraphKind::kDirected, "other");
    rocksdb::WriteBatch batch;
    ASSERT_OK(graph_->AddEdge(&batch, 1, target));
    ASSERT_OK(batch.Put(std::to_string(target), "property"));
    rocksdb::WriteOptions unlogged;
    unlogged.disableWAL = true;
    ASSERT_OK(host_.db()->Write(unlogged, &batch));
    ASSERT_OK(call());
    Reopen();
    bool has_edge = false;
    std::string property;
    ASSERT_OK(graph_->HasEdge({}, 1, target, &has_edge));
    EXPECT_EQ(has_edge, host_.db()->Get({}, std::to_string(target), &property).ok());
  }
}

TEST_F(OddSettingsTest, QueriesDoNotWaitBehindAStalledWriter) {
  host_.property_options.write_buffer_size = 64 << 10;
  Create();
  // So many operands in the memtable that queries ask for a flush.
  for (VertexId target = 0; target < 2000; ++target) Add({{1, target}});
  ASSERT_OK(host_.db()->PauseBackgroundWork());
  auto writer = std::async(std::launch::async, [this] {
    for (int i = 0; i < 10; ++i) Require(host_.db()->Put({}, "key", std::string(100'000, 'x')));
  });
  for (uint64_t stopped = 0; stopped == 0; std::this_thread::yield()) {
    host_.db()->GetIntProperty(rocksdb::DB::Properties::kIsWriteStopped, &stopped);
  }
  auto queries = std::async(std::launch::async, [this] {
    for (int i = 0; i < 500; ++i) EXPECT_EQ(NeighborsOf(*graph_, 1).size(), 2000U);
  });
  EXPECT_EQ(queries.wait_for(std::chrono::seconds(60)), std::future_status::ready);
  EXPECT_EQ(writer.wait_for(std::chrono::seconds(0)), std::future_status::timeout);
  ASSERT_OK(host_.db()->ContinueBackgroundWork());
}

class WritePolicyTest
    : public OddSettingsTest,
      public testing::WithParamInterface<std::tuple<rocksdb::TxnDBWritePolicy, bool>> {
 protected:
  WritePolicyTest() {
    std::tie(host_.transaction_options.write_policy,
             host_.transaction_options.rollback_merge_operands) = GetParam();
    host_.transaction_options.default_write_batch_flush_threshold = 100;
    Create(GraphKind::kDirected, HostMode::kPessimistic);
  }
};

TEST_P(WritePolicyTest, RulesOutOnlyFolds) { ExpectFoldsRefused("WRITE_PREPARED"); }

TEST_P(WritePolicyTest, IsRefusedWithARowCache) {
  graph_.reset();
  host_.db_options.row_cache = rocksdb::NewLRUCache(1 << 20);
  ASSERT_OK(host_.Open(HostMode::kPessimistic));
  ExpectRefused([this] { return Graph::Attach(host_.store(), {}, &graph_); }, "row_cache");
}

TEST_P(WritePolicyTest, ARollbackAfterThePrepareUndoesItsOwnChangesAlone) {
  Add({{1, 2}, {1, 3}});
  for (const bool commits : {false, true}) {
    const auto transaction = host_.Begin();
    ASSERT_OK(transaction->SetName(commits ? "kept" : "undone"));
    const std::vector<EdgeChange> changes{
        {{1, 2}, ChangeType::kRemove}, {{1, 4}, ChangeType::kAdd}, {{900, 901}, ChangeType::kAdd}};
    for (const EdgeChange& change : changes)
      ASSERT_OK(graph_->Write(transaction.get(), {&change, 1}));
    ASSERT_OK(transaction->Prepare());
    EXPECT_TRUE(MatchesModel());
    // A change to the same tile either waits for the transaction, or outlives its rollback.
    const std::vector<EdgeChange> beside{{{7, 8}, ChangeType::kAdd}};
    if (graph_->Write({}, beside).ok()) model_.Apply(beside);
    ASSERT_OK(commits ? transaction->Commit() : transaction->Rollback());
    if (commits) model_.Apply(changes);
    EXPECT_TRUE(MatchesModel());
  }
  ASSERT_OK(Compact(host_.store()));
  Reopen(HostMode::kPessimistic);
  EXPECT_TRUE(MatchesModel());
}

INSTANTIATE_TEST_SUITE_P(Policies, WritePolicyTest,
                         testing::Combine(testing::Values(rocksdb::WRITE_PREPARED,
                                                          rocksdb::WRITE_UNPREPARED),
                                          testing::Bool()));

}  // namespace
}  // namespace tilegraph::test
