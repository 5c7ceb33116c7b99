// Arbitrary records and table options, and damage.

#include <cmath>
#include <random>

#include "codec/block/learn/tuning.h"
#include "codec/checksum.h"
#include "tests/codec/block/coded_file.h"
#include "tests/codec/block/random_store.h"

namespace tilegraph::test {
namespace {

namespace block = codec::block;

// With the contest against zstd left out, and its silent fallback counted as a failure.
TEST(BlockRoundTrip, HoldsByColumnsForArbitraryRecords) {
  const char* const more = std::getenv("TILEGRAPH_BLOCK_SEEDS");
  for (uint64_t seed = 0; seed < (more == nullptr ? 150 : std::stoull(more)) && !HasFailure();
       ++seed) {
    SCOPED_TRACE(seed);
    RandomStore store(seed);
    std::vector<std::string> plain = MakeBlocks(store.Entries(), store.Options());
    const std::vector<std::string> learned(
        plain.begin(), plain.end() - static_cast<ptrdiff_t>(store.Below(plain.size())));
    for (std::string& other : MakeBlocks(store.Entries(), store.Options()))
      plain.push_back(std::move(other));

    std::vector<std::string> tables;
    const auto plan =
        std::make_shared<block::Plan>(block::LearnPlan(ViewsOf(learned), {}, &tables));
    if (plan->patterns.empty()) continue;
    block::BlockEncoder encoder(plan, tables, "");
    encoder.set_suspect_share(HUGE_VAL);
    EXPECT_EQ(CodedFile(encoder, plain).by_columns, plain.size());
    if (seed % 10 == 0) CodedFile{learned};
  }
}

TEST(BlockRoundTrip, HoldsByColumnsWithCommonPrefix) {
  for (const bool values_apart : {false, true}) {
    const std::vector<KeyValue> entries = LayOut("doubles", SkewedArcs(1500, 20000));
    const std::vector<std::string> before = MakeBlocks(entries, {.values_apart = values_apart});
    const std::vector<std::string> plain =
        MakeBlocks(entries, {.values_apart = values_apart, .common_prefix = true});
    ASSERT_LT(plain[0].size(), before[0].size());
    const CodedFile file(plain);
    EXPECT_EQ(file.by_columns, plain.size());
    EXPECT_LT(100 * file.bytes, 101 * CodedFile(before).bytes);
  }
}

TEST(PlainBlockFormat, ParsesCommonPrefixAndRejectsUnknownFooterFlags) {
  using namespace std::string_literals;
  const std::string trailer = "\1\0\0\0\0\0\0\0"s;
  // The keys "edge1", "edge2" and "edge3" with a restart interval of 2.
  std::string bytes = "edge"s + "\0\x09\0"s + "1" + trailer + "\4\x09\0"s + "2" + trailer +
                      "\0\x09\0"s + "3" + trailer + "\4\0\0\0\x1c\0\0\0\2\0\0\0"s;
  block::PlainBlock parsed;
  ASSERT_TRUE(parsed.Parse(bytes));
  std::string keys;
  for (const block::Record& record : parsed.records()) {
    keys.append(parsed.bytes() + record.offset, record.key_size - block::kTrailerBytes);
  }
  EXPECT_EQ(keys, "edge1edge2edge3");
  EXPECT_TRUE(block::IsSupportedBlock(bytes));
  bytes.back() = 0x40;  // Bit 30, which format_version 8 reserves for more metadata.
  EXPECT_FALSE(block::IsSupportedBlock(bytes));
}

TEST(BlockRoundTrip, HoldsForBytesThatAreNoBlocks) {
  std::mt19937 random(1);
  std::vector<std::string> plain =
      MakeBlocks(LayOut("uuid", SkewedArcs(300, 4000)), {.block_size = 1000});
  const auto encoder = block::LearnEncoder(ViewsOf(plain));
  for (size_t i = 0; i < plain.size(); i += 2)
    plain[i][plain[i].size() - 1 - random() % (i % 4 == 0 ? 16 : 500)] ^= 0x11;
  plain.insert(plain.end(), {"", "x", std::string(8, '\0'), std::string(3 << 20, '\1')});
  EXPECT_GT(CodedFile(*encoder, plain).by_columns, plain.size() / 3);
  EXPECT_EQ(CodedFile(plain).blocks.size(), plain.size());
}

TEST(BlockDamage, IsCorruptionAndNeverAWrongByte) {
  for (const char* const layout : {"interleaved", "prose"}) {
    const std::vector<std::string> plain =
        MakeBlocks(LayOut(layout, SkewedArcs(300, 1500)), {.block_size = 2000});
    const CodedFile file(plain);
    block::BlockDecoder decoder;
    ASSERT_OK(file.dictionary.empty() ? codec::Result() : decoder.Load(file.dictionary));
    for (size_t bit = 0; bit < 9 * file.blocks[3].size(); ++bit) {
      std::string damaged = file.blocks[3];
      bit % 9 == 8 ? damaged.resize(bit / 9)
                   : void(damaged[bit / 9] ^= static_cast<char>(1 << bit % 9));
      uint64_t size = 0;
      codec::Result result = block::BlockDecoder::PlainSize(damaged, &size);
      std::string decoded(result.ok() ? size : 0, '\0');
      if (result.ok()) result = decoder.Decode(damaged, decoded);
      ASSERT_TRUE(result.ok() ? decoded == plain[3]
                              : result.code() == codec::Result::Code::kCorrupt)
          << bit;
    }
  }
}

TEST(BlockDamage, ToADictionaryIsNoticed) {
  const CodedFile file(MakeBlocks(LayOut("labels", SkewedArcs(100, 2000))));
  for (size_t at = 0; at < file.dictionary.size(); ++at) {
    std::string damaged = file.dictionary;
    damaged[at] ^= 4;
    ASSERT_EQ(block::BlockDecoder().Load(damaged).code(), codec::Result::Code::kCorrupt);
  }
  std::string newer = "\2";
  codec::PutShortChecksum(0, &newer);
  EXPECT_ERROR(block::BlockDecoder().Load(newer), "version 2 needs a newer release");

  std::string decoded(16, '\0');
  EXPECT_FALSE(block::BlockDecoder().Decode(file.blocks[0], decoded).ok());
  uint64_t size = 0;
  EXPECT_ERROR(block::BlockDecoder::PlainSize("\xff\xff\xff\x7f\2", &size), "impossible size");
}

}  // namespace
}  // namespace tilegraph::test
