// Makes the same writes and iterator calls on tilegraph's memtable and on RocksDB's skip list.

#include <array>
#include <deque>
#include <random>
#include <thread>

#include <rocksdb/convenience.h>

#include "codec/tile/live_tile.h"
#include "plugin/keys.h"
#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {
namespace {

constexpr uint64_t kMemtableKeyCount = 24;

// Live tiles, with keys of the skip list before, between and after them.
std::string MakeMemtableKey(uint64_t index) {
  std::string key =
      TilePrefix(index < kMemtableKeyCount / 2 ? "a" : "b",
                 index % 4 == 0 ? Section::kLocks : Section::kLive, 1, Direction::kOut);
  PutOrdered(index, &key);
  return key;
}

std::string EncodeAdds(std::vector<EdgeChange> adds) {
  std::string operand;
  codec::EncodeLiveChanges(adds, Codec::kRaw, &operand);
  return operand;
}

std::string DescribePosition(const rocksdb::Iterator& iterator) {
  if (!iterator.Valid()) return iterator.status().ToString();
  return iterator.key().ToString(/*hex=*/true) + "=" + iterator.value().ToString(/*hex=*/true);
}

class MemtableIteratorTest : public testing::TestWithParam<const char*> {
 protected:
  void SetUp() override {
    hosts_[1].graph_options.memtable_factory = std::make_shared<rocksdb::SkipListFactory>();
    rocksdb::ConfigOptions config;
    config.ignore_unknown_options = true;  // Older releases have no paranoid_memory_checks.
    for (Host& host : hosts_) {
      ASSERT_OK(rocksdb::GetColumnFamilyOptionsFromString(config, host.graph_options, GetParam(),
                                                          &host.graph_options));
      ASSERT_OK(host.Open());
    }
  }

  void WriteToBoth() {
    // The last key is never written, so that a seek can pass all entries.
    const std::string key = MakeMemtableKey(random_() % (kMemtableKeyCount - 1));
    const uint64_t kind = random_() % 40;
    const std::string value = EncodeAdds({{{random_() % 4, random_() % 50}, ChangeType::kAdd},
                                          {{4 + random_() % 4, 0}, ChangeType::kAdd}});
    for (Host& host : hosts_) {
      const auto [db, family] = host.store();
      ASSERT_OK(kind == 0   ? db->Delete({}, family, key)
                : kind == 1 ? db->Put({}, family, key, value)
                            : db->Merge({}, family, key, value));
    }
  }

  void CompareAt(const std::array<const rocksdb::Snapshot*, 2>& snapshots) {
    std::array<std::unique_ptr<rocksdb::Iterator>, 2> iterators;
    std::array<rocksdb::ReadOptions, 2> options;
    for (size_t i = 0; i < 2; ++i) {
      options[i].snapshot = snapshots[i];
      iterators[i].reset(hosts_[i].db()->NewIterator(options[i], hosts_[i].store().column_family));
    }
    for (int step = 0; step < 300; ++step) {
      const uint64_t call = random_() % (iterators[0]->Valid() ? 12 : 4);
      const std::string key = MakeMemtableKey(random_() % kMemtableKeyCount);
      std::array<std::string, 2> values;
      for (size_t i = 0; i < 2; ++i) {
        if (call == 0) iterators[i]->SeekToFirst();
        if (call == 1) iterators[i]->SeekToLast();
        if (call == 2) iterators[i]->Seek(key);
        if (call == 3) iterators[i]->SeekForPrev(key);
        if (call >= 4) call % 2 == 0 ? iterators[i]->Next() : iterators[i]->Prev();
        const auto [db, family] = hosts_[i].store();
        values[i] += db->Get(options[i], family, key, &values[i]).ToString();
      }
      ASSERT_EQ(DescribePosition(*iterators[0]), DescribePosition(*iterators[1])) << call;
      ASSERT_EQ(values[0], values[1]);
    }
  }

  const TempDir directory_;
  std::array<Host, 2> hosts_{Host(directory_ / "tiles"), Host(directory_ / "skip list")};
  std::mt19937_64 random_{1};
};

TEST_P(MemtableIteratorTest, AgreesWithTheSkipListAtEverySnapshot) {
  std::array<std::deque<rocksdb::ManagedSnapshot>, 2> snapshots;
  for (int write = 1; write <= 1024; ++write) {
    WriteToBoth();
    if (!std::has_single_bit(static_cast<unsigned>(write))) continue;
    for (size_t i = 0; i < 2; ++i) snapshots[i].emplace_back(hosts_[i].db());
  }
  for (const bool is_flushed : {false, true}) {
    for (const Host& host : hosts_) Require(is_flushed ? host.Flush() : rocksdb::Status::OK());
    for (size_t i = 0; i < snapshots[0].size(); ++i) {
      CompareAt({snapshots[0][i].snapshot(), snapshots[1][i].snapshot()});
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Options, MemtableIteratorTest,
                         testing::Values("paranoid_memory_checks=false",
                                         "paranoid_memory_checks=true"));

TEST(MemtableOrderTest, UnorderedWritesToOneTileAreSortedBySequenceNumber) {
  constexpr uint64_t kWriterCount = 4;
  constexpr uint64_t kOperandsPerBatch = 200;
  constexpr uint64_t kBatchCount = 10;
  const TempDir directory;
  Host host(directory / "db");
  host.db_options.unordered_write = true;
  ASSERT_OK(host.Open());
  const Store store = host.store();
  const std::string key = MakeMemtableKey(1);
  std::vector<std::jthread> writers;
  writers.reserve(kWriterCount);
  for (uint64_t writer = 0; writer < kWriterCount; ++writer) {
    writers.emplace_back([&, writer] {
      for (uint64_t number = 0; number < kBatchCount; ++number) {
        const std::string operand = EncodeAdds({{{writer, number}, ChangeType::kAdd}});
        rocksdb::WriteBatch batch;
        for (uint64_t i = 0; i < kOperandsPerBatch; ++i) {
          EXPECT_OK(batch.Merge(store.column_family, key, operand));
        }
        EXPECT_OK(store.db->Write({}, &batch));
      }
    });
  }
  writers.clear();

  std::vector<rocksdb::PinnableSlice> operands(kWriterCount * kBatchCount * kOperandsPerBatch);
  rocksdb::GetMergeOperandsOptions options;
  options.expected_max_number_of_operands = static_cast<int>(operands.size());
  int count = 0;
  ASSERT_OK(
      store.db->GetMergeOperands({}, store.column_family, key, operands.data(), &options, &count));
  ASSERT_EQ(count, options.expected_max_number_of_operands);
  // The operands of one batch have consecutive sequence numbers.
  for (size_t i = 0; i < operands.size(); ++i) {
    ASSERT_EQ(operands[i].ToString(), operands[i - i % kOperandsPerBatch].ToString()) << i;
  }
}

}  // namespace
}  // namespace tilegraph::test
