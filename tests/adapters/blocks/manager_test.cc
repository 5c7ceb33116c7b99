// Block compression inside RocksDB.

#include <gmock/gmock.h>
#include <rocksdb/table.h>
#include <rocksdb/utilities/options_util.h>

#include "tests/adapters/blocks/block_fixture.h"

namespace tilegraph::test {
namespace {

using BlockManager = BlockFixture;

constexpr char kOneOption[] =
    "compression_manager=tilegraph;block_based_table_factory={format_version=7}";

TEST(BlockCompressionCalls, SayWhichRocksDbTheyNeed) {
  if (TILEGRAPH_ROCKSDB_HAS_COMPRESSION_MANAGER) GTEST_SKIP() << "this one is new enough";
  rocksdb::Options options;
  std::vector<BlockEstimate> estimates;
  RecompressSummary summary;
  EXPECT_ERROR(ConfigureBlockCompression({}, &options), "needs RocksDB 10.9");
  EXPECT_ERROR(EstimateBlockCompression("db", nullptr, &estimates), "needs RocksDB 10.9");
  EXPECT_ERROR(Recompress("db", {}, &summary), "needs RocksDB 10.9");
}

TEST_F(BlockManager, IsOneOptionAndSurvivesInTheOptionsFile) {
  ASSERT_OK(Open());
  Fill("uuid");
  const double before = TableBytes();
  Set(kOneOption);
  ASSERT_OK(Open());
  CompactAll();
  EXPECT_LT(TableBytes(), before / 8);
  EXPECT_THAT(Files("LOG")["LOG"], testing::HasSubstr("key id16,x056b6e6f7773,id16"));
  EXPECT_THAT(Files("OPTIONS").rbegin()->second,
              testing::HasSubstr("compression_manager=tilegraph\n"));

  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  rocksdb::DBOptions db_options;
  ASSERT_OK(rocksdb::LoadLatestOptions(rocksdb::ConfigOptions(), path(), &db_options, &families));
  options_ = {db_options, families[0].options};
  ASSERT_OK(Open());
  CompactAll();
  EXPECT_LT(TableBytes(), before / 8);

  // A file names its decoder, so reading needs no option.
  options_ = {};
  ASSERT_OK(Open());
  ExpectContents();
}

// Each must be coded by columns, which the size shows.
TEST_F(BlockManager, CodesTheBlocksOfAnyTableOptions) {
  // Each goes after "block_based_table_factory=".
  std::vector<std::string> settings = {
      "{data_block_index_type=kDataBlockBinaryAndHash}",
      "{block_restart_interval=1;block_size=65536;verify_compression=true}",
      "{block_restart_interval=1000;use_delta_encoding=false}",
      "{index_type=kTwoLevelIndexSearch;cache_index_and_filter_blocks=true;block_cache=4K}",
      "{no_block_cache=true};allow_mmap_reads=true;paranoid_file_checks=true",
      "{prepopulate_block_cache=kFlushOnly};compression_opts={parallel_threads=3}",
      "{checksum=kCRC32c};comparator=rocksdb.ReverseBytewiseComparator",
      "{checksum=kxxHash};compression_opts={max_dict_buffer_bytes=500000}"};
  if (TILEGRAPH_ROCKSDB_HAS_DICTIONARY_GUIDANCE) {
    settings.emplace_back(
        "{separate_key_value_in_data_block=true;data_block_index_type=kDataBlockBinaryAndHash}");
  }
  for (const std::string& setting : settings) {
    SCOPED_TRACE(setting);
    db_.reset();
    std::filesystem::remove_all(path());
    options_ = {};
    Set("create_if_missing=true;block_based_table_factory={block_size=16384}");
    Set(kOneOption);
    Set("block_based_table_factory=" + setting);
    ASSERT_OK(Open());
    Fill("labels", 15000, 2);
    ExpectContents();
    CompactAll();
    ASSERT_OK(Open());
    ExpectContents();
    EXPECT_LT(8 * TableBytes() / static_cast<double>(expected_.size()), 21);
  }
}

TEST_F(BlockManager, KeepsVersionsDeletionsAndTimestamps) {
  ASSERT_OK(ConfigureBlockCompression({}, &options_));
  Set("comparator=leveldb.BytewiseComparator.u64ts");
  ASSERT_OK(Open());
  const std::vector<KeyValue> entries = LayOut("hashed", SkewedArcs(500, 5000));
  const auto time = [](uint64_t number) {
    return std::string(reinterpret_cast<char*>(&number), 8);
  };
  for (size_t i = 0; i < entries.size(); ++i) {
    ASSERT_OK(db_->Put({}, db_->DefaultColumnFamily(), entries[i].key, time(10), "old"));
    if (i % 3 == 2) continue;
    ASSERT_OK(i % 3 == 0 ? db_->Put({}, db_->DefaultColumnFamily(), entries[i].key, time(20), "new")
                         : db_->Delete({}, db_->DefaultColumnFamily(), entries[i].key, time(20)));
  }
  CompactAll();
  for (size_t i = 0; i < 2 * entries.size(); ++i) {
    const std::string bytes = time(i % 2 == 0 ? 15 : 25);
    const rocksdb::Slice timestamp = bytes;
    rocksdb::ReadOptions read;
    read.timestamp = &timestamp;
    std::string value;
    if (db_->Get(read, entries[i / 2].key, &value).IsNotFound()) value = "gone";
    ASSERT_EQ(value, (i % 2 == 0 ? "old" : std::array{"new", "gone", "old"}[i / 2 % 3]));
  }
}

TEST_F(BlockManager, ReportsDamageThatRocksDbDoesNotCheckFor) {
  Set("block_based_table_factory={checksum=kNoChecksum}");
  ASSERT_OK(ConfigureBlockCompression({}, &options_));
  ASSERT_OK(Open());
  Fill("dense");
  db_.reset();
  auto [name, table] = *Files(".sst").begin();
  table[200] ^= 1;
  WriteFile(path() + "/" + name, table);
  ASSERT_OK(Open());
  std::string value;
  const rocksdb::Status status = db_->Get({}, expected_.begin()->first, &value);
  EXPECT_TRUE(status.IsCorruption());
  EXPECT_ERROR(status, "tilegraph block");
}

TEST_F(BlockManager, SetUpChangesOnlyWhatItNeeds) {
  Set("compression_per_level=kNoCompression:kNoCompression:kLZ4Compression;"
      "block_based_table_factory={format_version=5;block_restart_interval=8;cache_index_and_filter_"
      "blocks=true}");
  const rocksdb::Options before = options_;
  EXPECT_ERROR(ConfigureBlockCompression({.key_fields = "id16,vertex"}, &options_),
               "\"vertex\" is no field");
  EXPECT_EQ(options_.table_factory, before.table_factory);

  ASSERT_OK(ConfigureBlockCompression({.key_fields = "bytes8,id8"}, &options_));
  const auto& old_table = *before.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  const auto& table = *options_.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  EXPECT_EQ(old_table.format_version, 5);
  EXPECT_EQ(table.format_version, 7);
  EXPECT_EQ(table.block_size, 16 << 10);
  EXPECT_EQ(table.block_restart_interval, 8);
  EXPECT_EQ(table.block_cache, old_table.block_cache);
  EXPECT_THAT(options_.compression_per_level, testing::Each(rocksdb::kLZ4Compression));
  ASSERT_OK(Open());
  Fill("hashed");
  CompactAll();
  ExpectContents();
  EXPECT_THAT(Files("OPTIONS").rbegin()->second,
              testing::HasSubstr("compression_manager=tilegraph:bytes8,id8\n"));
  EXPECT_THAT(Files("LOG")["LOG"], testing::HasSubstr("key bytes8,id8"));

  options_.table_factory.reset(rocksdb::NewPlainTableFactory());
  EXPECT_ERROR(ConfigureBlockCompression({}, &options_), "block-based");
}

TEST_F(BlockManager, LogsBlocksThatItCannotParse) {
  ASSERT_OK(ConfigureBlockCompression({}, &options_));
  ASSERT_OK(Open());
  Fill("uuid");
  db_.reset();
  EXPECT_THAT(Files("LOG")["LOG"], testing::Not(testing::HasSubstr("cannot parse")));

  // Alone in a file, and then as one of many blocks.
  for (const size_t edge_count : {0U, 15000U}) {
    ASSERT_OK(Open());
    ASSERT_OK(db_->Put({}, "large", expected_["large"] = std::string(2 << 20, 'x')));
    Fill("uuid", edge_count);
    ExpectContents();
    db_.reset();
    EXPECT_THAT(Files("LOG")["LOG"], testing::HasSubstr("cannot parse a data block of 2"));
  }
}

TEST_F(BlockManager, OptionStringsSayWhatIsWrong) {
  EXPECT_ERROR(
      rocksdb::GetOptionsFromString(options_, "compression_manager=tilegraph:be9", &options_),
      "\"be9\" is no field");
  Set("compression_manager=tilegraph;block_based_table_factory={format_version=6}");
  EXPECT_ERROR(Open(), "format_version");
}

}  // namespace
}  // namespace tilegraph::test
