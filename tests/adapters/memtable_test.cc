// Compares the operands that a query finds by row with all that a live tile has.

#include "plugin/memtable.h"

#include <malloc.h>

#include <deque>
#include <random>
#include <thread>

#include <rocksdb/convenience.h>
#include <rocksdb/utilities/options_util.h>

#include "adapters/graph/graph_impl.h"
#include "codec/tile/live_tile.h"
#include "plugin/column_family.h"
#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {
namespace {

class MemtableTest : public GraphFixture {
 protected:
  using Operands = std::vector<std::string>;

  static constexpr size_t kRowCount = 48;
  static constexpr int kWrites = 4000;

  const LiveLayout& GetLayout() const {
    return GraphImpl::Of(*graph_).live_layout(Direction::kOut);
  }
  std::string KeyOfRow(VertexId row) const {
    std::string key;
    GetLayout().GetTileKey(GetLayout().GetTileNumber(row), &key);
    return key;
  }

  // Creates the graph, and finds rows that share three live tiles, in turn.
  void CreateWithRows() {
    Create();
    for (VertexId row = 0; rows_.size() < kRowCount; ++row) {
      if (KeyOfRow(row) == KeyOfRow(rows_.size() % 3)) rows_.push_back(row);
    }
  }

  // Mostly lone changes, but also each other kind of entry that a live tile can have.
  void WriteAtRandom(std::mt19937_64* random) const {
    const auto [db, family] = host_.store();
    const size_t index = (*random)() % kRowCount;
    const VertexId row = rows_[index];
    std::vector<EdgeChange> changes{{{row, (*random)()}, ChangeType::kAdd}};
    const uint64_t dice = (*random)() % 1000;
    if (dice < 30) changes.push_back({{rows_[(index + 3) % kRowCount], 1}, ChangeType::kRemove});
    std::ranges::sort(changes, {}, &EdgeChange::edge);
    std::string value;
    dice % 100 == 99 ? codec::EncodeMark(7, &value)
                     : codec::EncodeLiveChanges(changes, Codec::kRaw, &value);
    EXPECT_OK(dice == 500   ? db->Delete({}, family, KeyOfRow(row))
              : dice == 501 ? db->Put({}, family, KeyOfRow(row), value)
                            : db->Merge({}, family, KeyOfRow(row), value));
  }

  Operands OperandsOf(const std::string& key, const rocksdb::Snapshot* snapshot) const {
    rocksdb::ReadOptions options;
    options.snapshot = snapshot;
    std::vector<rocksdb::PinnableSlice> slices(kWrites);
    rocksdb::GetMergeOperandsOptions room;
    room.expected_max_number_of_operands = kWrites;
    int count = 0;
    const rocksdb::Status status = host_.db()->GetMergeOperands(
        options, host_.store().column_family, key, slices.data(), &room, &count);
    EXPECT_TRUE(status.ok() || status.IsNotFound()) << status.ToString();
    Operands operands;
    for (size_t i = 0; i < static_cast<size_t>(count); ++i)
      operands.push_back(slices[i].ToString());
    return operands;
  }

  // Returns how many operands the focus has spared.
  size_t CheckRow(VertexId row, const rocksdb::Snapshot* snapshot) const {
    const std::string key = KeyOfRow(row);
    Operands all = OperandsOf(key, snapshot);
    const RowFocus focus(key, row);
    Operands focused = OperandsOf(key, snapshot);
    const auto is_of_other_row = [row](const std::string& operand) {
      std::vector<VertexId> rows;
      bool has_mark = false;
      EXPECT_OK(codec::GetChangedRows(operand, &rows, &has_mark));
      return !has_mark && std::ranges::count(rows, row) == 0;
    };
    const size_t spared = all.size() - focused.size();
    std::erase_if(all, is_of_other_row);
    // Only the value of a Put, which is the oldest, is given whatever its row.
    EXPECT_LE(std::erase_if(focused, is_of_other_row), 1U);
    EXPECT_EQ(focused, all) << "row " << row;
    return spared;
  }

  std::vector<VertexId> rows_;
};

TEST_F(MemtableTest, AFocusSparesOnlyTheChangesOfOtherRowsAtEverySnapshot) {
  CreateWithRows();
  std::mt19937_64 random(1);
  std::deque<rocksdb::ManagedSnapshot> snapshots;
  for (int write = 1; write <= kWrites; ++write) {
    WriteAtRandom(&random);
    if (write % 1000 == 0) snapshots.emplace_back(host_.db());
  }
  size_t spared = 0;
  for (rocksdb::ManagedSnapshot& snapshot : snapshots) {
    for (const VertexId row : rows_) spared += CheckRow(row, snapshot.snapshot());
  }
  EXPECT_GT(spared, 1000U);
}

TEST_F(MemtableTest, AFocusLeavesOtherKeysAlone) {
  CreateWithRows();
  Add({{rows_[1], 1}});
  Add({{rows_[4], 1}});
  const std::string key = KeyOfRow(0);
  const RowFocus focus(key, 0);
  EXPECT_EQ(OperandsOf(KeyOfRow(rows_[1]), nullptr).size(), 2U);
}

TEST_F(MemtableTest, ReadersBesideConcurrentWritersMissNothing) {
  constexpr int kWriters = 4;
  CreateWithRows();
  std::atomic<int> writing = kWriters;
  std::vector<std::jthread> writers;
  writers.reserve(kWriters);
  for (uint64_t seed = 0; seed < kWriters; ++seed) {
    writers.emplace_back([&, seed] {
      std::mt19937_64 random(seed);
      for (int write = 0; write < kWrites / kWriters; ++write) WriteAtRandom(&random);
      --writing;
    });
  }
  for (VertexId turn = 0; writing > 0 || turn < kRowCount; ++turn) {
    CheckRow(rows_[turn % kRowCount], rocksdb::ManagedSnapshot(host_.db()).snapshot());
  }
}

TEST_F(MemtableTest, OnlyAGraphThatIsMadeOnItHasLargeLiveTiles) {
  Create();
  EXPECT_EQ(GetLayout().bucket_count(), 1U << 10);
  Add({{1, 2}, {3, 4}, {100, 1}});

  host_.graph_options.memtable_factory = std::make_shared<rocksdb::SkipListFactory>();
  Reopen();
  EXPECT_EQ(GetLayout().bucket_count(), 1U << 10);
  EXPECT_TRUE(MatchesModel());

  graph_.reset();
  ASSERT_OK(DropGraph(host_.store(), GraphOptions().name));
  Create();
  EXPECT_EQ(GetLayout().bucket_count(), 1U << 16);
}

TEST_F(MemtableTest, TransactionsThatLockTilesGetSmallOnes) {
  host_.transaction_options.write_policy = rocksdb::WRITE_PREPARED;
  Create(GraphKind::kDirected, HostMode::kPessimistic);
  EXPECT_EQ(GetLayout().bucket_count(), 1U << 20);
}

TEST_F(MemtableTest, RocksDbCountsAllOfItsMemory) {
  const auto get_heap_bytes = [] {
    const struct mallinfo2 heap = mallinfo2();
    return static_cast<int64_t>(heap.uordblks + heap.hblkhd);
  };
  host_.graph_options.arena_block_size = 4096;  // RocksDB omits the unused part of a block.
  Create(GraphKind::kDirected, HostMode::kPessimistic);  // It retains flushed memtables.
  GraphOptions options;
  options.auto_fold = false;
  ASSERT_OK(Graph::Attach(host_.store(), options, &graph_));
  const auto get_uncounted_bytes = [&](uint64_t seed, uint64_t flush_count) {
    for (uint64_t flush = 0; flush < flush_count; ++flush) {
      Require(graph_->Write({}, Adding(RandomEdges(seed + flush, 300, 600))));
      Require(host_.Flush());
    }
    return get_heap_bytes() - static_cast<int64_t>(GetIntProperty(
                                  host_.store(), rocksdb::DB::Properties::kSizeAllMemTables));
  };
  const int64_t before = get_uncounted_bytes(0, 5);
  EXPECT_LT(get_uncounted_bytes(5, 30) - before, 4 << 20);
}

TEST_F(MemtableTest, TheHostsOwnMemtableStays) {
  rocksdb::ColumnFamilyOptions options;
  ConfigureColumnFamily({}, &options);
  EXPECT_TRUE(HasTileMemtable(options));
  options.memtable_factory = std::make_shared<rocksdb::VectorRepFactory>();
  ConfigureColumnFamily({}, &options);
  EXPECT_TRUE(options.memtable_factory->IsInstanceOf(rocksdb::VectorRepFactory::kClassName()));
}

TEST_F(MemtableTest, TheOptionsFileNamesOnlyTheSkipListAndDatabasePutsItBack) {
  Create();
  Close();
  rocksdb::DBOptions db;
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  rocksdb::ConfigOptions strict;
  strict.ignore_unsupported_options = false;
  ASSERT_OK(rocksdb::LoadLatestOptions(strict, host_.path(), &db, &families));
  EXPECT_FALSE(HasTileMemtable(families.back().options));
  EXPECT_EQ(families.back().options.memtable_factory->GetId(), "SkipListFactory");

  std::unique_ptr<Graph> graph;
  ASSERT_OK(Graph::Open({}, {}, host_.path(), &graph));
  const Store store = graph->store();
  EXPECT_TRUE(HasTileMemtable(store.db->GetOptions(store.column_family)));
}

}  // namespace
}  // namespace tilegraph::test
