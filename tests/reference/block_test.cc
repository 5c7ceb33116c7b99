// Compressed blocks, written by the product and read by both decoders.

#include "tests/reference/decoder/block.h"

#include <cmath>

#include <rocksdb/sst_file_reader.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/table.h>

#include "codec/block/learn/tuning.h"
#include "tests/codec/block/coded_file.h"
#include "tests/codec/block/random_store.h"
#include "tests/reference/comparison.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/files.h"

namespace tilegraph::test {
namespace {

class ReferenceBlocks : public ReferenceTest {
 protected:
  // CodedFile has checked that the product's decoder gives `plain`.
  static void ExpectReferenceAgrees(const CodedFile& file, const std::vector<std::string>& plain) {
    const reference::Dictionary dictionary = reference::DecodeDictionary(file.dictionary);
    for (size_t i = 0; i < plain.size(); ++i) {
      ASSERT_TRUE(reference::DecodeBlock(dictionary, file.blocks[i]) == plain[i]) << "block " << i;
    }
  }

  // Codes all blocks by columns, even those that zstd would make smaller.
  static void ExpectAgreementByColumns(const std::vector<std::string>& learned,
                                       const std::vector<std::string>& plain) {
    std::vector<std::string> tables;
    const auto plan = std::make_shared<codec::block::Plan>(
        codec::block::LearnPlan(ViewsOf(learned), {}, &tables));
    codec::block::BlockEncoder encoder(plan, tables, "");
    encoder.set_suspect_share(HUGE_VAL);
    ExpectReferenceAgrees(CodedFile(encoder, plain), plain);
  }

  // RocksDB's own data block of the entries, with its hash index.
  static std::string BlockWithBuckets(const std::vector<KeyValue>& entries) {
    constexpr size_t kBlockTrailerBytes = 5;
    rocksdb::BlockBasedTableOptions table;
    table.data_block_index_type = rocksdb::BlockBasedTableOptions::kDataBlockBinaryAndHash;
    table.block_size = 60 << 10;
    rocksdb::Options options;
    options.compression = rocksdb::kNoCompression;
    options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));

    const TempDir dir;
    rocksdb::SstFileWriter writer({}, options);
    Require(writer.Open(dir / "table.sst"));
    for (const auto& [key, value] : entries) Require(writer.Put(key, value));
    Require(writer.Finish());
    rocksdb::SstFileReader reader(options);
    Require(reader.Open(dir / "table.sst"));
    EXPECT_EQ(reader.GetTableProperties()->num_data_blocks, 1);
    return ReadFile(dir / "table.sst")
        .substr(0, reader.GetTableProperties()->data_size - kBlockTrailerBytes);
  }
};

TEST_F(ReferenceBlocks, AgreeInEveryMode) {
  for (const auto layouts : {GraphLayouts(), OtherLayouts()}) {
    for (const std::string_view layout : layouts) {
      SCOPED_TRACE(layout);
      const std::vector<std::string> plain = MakeBlocks(LayOut(layout, SkewedArcs(200, 1500)));
      ExpectAgreementByColumns(plain, plain);
    }
  }
  // With the contest against zstd, and with zstd alone.
  for (const char* const layout : {"noise", "prose"}) {
    SCOPED_TRACE(layout);
    const std::vector<std::string> plain =
        MakeBlocks(LayOut(layout, SkewedArcs(100, 300)), {.block_size = 4 << 10});
    ExpectReferenceAgrees(CodedFile(plain), plain);
    ExpectReferenceAgrees(CodedFile(*codec::block::LearnZstd(ViewsOf(plain), 1 << 20), plain),
                          plain);
  }
  const std::vector<std::string> prefixed =
      MakeBlocks(LayOut("doubles", SkewedArcs(200, 1500)), {.common_prefix = true});
  ExpectAgreementByColumns(prefixed, prefixed);
  for (uint64_t seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    RandomStore store(seed);
    const std::vector<KeyValue> entries = store.Entries();
    const std::vector<std::string> plain = MakeBlocks(entries, store.Options());
    // The blocks that were not learned from have ids and constants that the dictionary lacks.
    const std::vector<std::string> learned(plain.begin(), plain.end() - std::ssize(plain) / 3);
    ExpectAgreementByColumns(learned, plain);
  }
  for (const char* const layout : {"hashed", "varint", "decimal"}) {
    SCOPED_TRACE(layout);
    const std::vector<std::string> plain{BlockWithBuckets(LayOut(layout, SkewedArcs(300, 200)))};
    ExpectAgreementByColumns(plain, plain);
  }
  ExpectEveryModeOf("block");
}

TEST_F(ReferenceBlocks, AgreeOnTheGoldenFiles) {
  size_t files = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(TILEGRAPH_SOURCE_DIR "/tests/codec/block/golden")) {
    SCOPED_TRACE(file.path());
    const std::string bytes = ReadFile(file.path());
    reference::ByteReader input(bytes);
    const std::string_view stored_dictionary = input.Sized();
    const reference::Dictionary dictionary = reference::DecodeDictionary(stored_dictionary);
    codec::block::BlockDecoder decoder;
    ASSERT_OK(decoder.Load(stored_dictionary));
    do {
      const std::string_view block = input.Sized();
      const std::string wanted = reference::DecodeBlock(dictionary, block);
      std::string plain(wanted.size(), '\0');
      ASSERT_OK(decoder.Decode(block, plain));
      EXPECT_TRUE(plain == wanted);
    } while (!input.AtEnd());
    ++files;
  }
  EXPECT_EQ(files, 10);
}

}  // namespace
}  // namespace tilegraph::test
