// What is learned from the keys of many kinds of store, and what it saves.

#include <gmock/gmock.h>

#include "tests/codec/block/coded_file.h"

namespace tilegraph::test {
namespace {

namespace block = codec::block;

std::vector<std::string> StoreBlocks(std::string_view layout, size_t edges = 20000) {
  return MakeBlocks(LayOut(layout, SkewedArcs(1500, edges)));
}

size_t BytesByZstd(const std::vector<std::string>& plain) {
  size_t bytes = SIZE_MAX;
  for (const size_t capacity : block::kZstdDictionarySizes) {
    bytes = std::min(bytes, CodedFile(*block::LearnZstd(ViewsOf(plain), capacity), plain).bytes);
  }
  return bytes;
}

std::string LayoutAsName(const testing::TestParamInfo<std::string_view>& info) {
  std::string name(info.param);
  std::ranges::replace(name, '-', '_');
  return name;
}

using GraphBlocks = testing::TestWithParam<std::string_view>;

TEST_P(GraphBlocks, AreFarSmallerThanByZstd) {
  const std::vector<std::string> plain = StoreBlocks(GetParam());
  const CodedFile file(plain);
  EXPECT_EQ(file.by_columns, plain.size());
  EXPECT_LT(10 * file.bytes, 7 * BytesByZstd(plain)) << testing::PrintToString(file.shapes);
}

INSTANTIATE_TEST_SUITE_P(Each, GraphBlocks,
                         testing::ValuesIn(GraphLayouts().begin(), GraphLayouts().end()),
                         LayoutAsName);

using OtherBlocks = testing::TestWithParam<std::string_view>;

TEST_P(OtherBlocks, AreNoLargerThanByZstd) {
  const std::vector<std::string> plain = StoreBlocks(GetParam(), 3000);
  EXPECT_LE(100 * CodedFile(plain).bytes, 102 * BytesByZstd(plain));
}

INSTANTIATE_TEST_SUITE_P(Each, OtherBlocks,
                         testing::ValuesIn(OtherLayouts().begin(), OtherLayouts().end()),
                         LayoutAsName);

TEST(BlockLearning, UsesFastZstdWhereNothingSavesSpace) {
  for (const char* const layout : {"digests", "noise"}) {
    for (const bool sequence_numbers : {false, true}) {
      const std::vector<std::string> plain = MakeBlocks(LayOut(layout, SkewedArcs(1500, 10000)),
                                                        {.sequence_numbers = sequence_numbers});
      const CodedFile file(plain);
      EXPECT_EQ(file.dictionary, "") << layout;
      EXPECT_TRUE(file.blocks == CodedFile(block::BlockEncoder(-1), plain).blocks) << layout;
    }
  }
}

TEST(BlockLearning, ChoosesSmallDictionaryWhereThatIsSmallest) {
  std::vector<std::string> plain = StoreBlocks("prose", 5000);
  for (std::string& bytes : plain) bytes.append(4, '\xff');  // Rules out column coding.
  const auto get_size = [&](size_t capacity) {
    return CodedFile(*block::LearnZstd(ViewsOf(plain), capacity), plain).bytes;
  };
  const size_t expected = get_size(128 << 10);
  ASSERT_LT(expected, std::min(get_size(0), get_size(1 << 20)));
  EXPECT_EQ(CodedFile(plain).bytes, expected);
}

// With a mean degree of 4, a sample has few repeated ids.
TEST(BlockLearning, DoesNotSkipSparseGraphs) {
  for (const std::string_view layout : GraphLayouts()) {
    const std::vector<std::string> plain =
        MakeBlocks(LayOut(layout, SkewedArcs(20000, 40000)), {.sequence_numbers = true});
    EXPECT_FALSE(block::LearnEncoder(ViewsOf(plain))->decoder().dictionary().shapes.empty())
        << layout;
  }
}

TEST(BlockLearning, FindsTheFields) {
  for (const auto& [layout, shape] : std::initializer_list<std::pair<const char*, const char*>>{
           {"dense", "key be8,be8; value empty"},
           {"hashed4", "key id4,id4; value empty"},
           {"hashed32", "key x65,id32,id32; value x01"},
           {"uuid", "key id16,x056b6e6f7773,id16; value empty"},
           {"labels", "key id16,id*,id16; value empty"},
           {"uuid-text", "key x656467652f,id36,x2f,id36; value empty"}}) {
    EXPECT_THAT(CodedFile(StoreBlocks(layout)).shapes, testing::ElementsAre(shape));
  }
}

TEST(BlockLearning, StoresAnIdOnceForAllItsFields) {
  for (const char* const layout : {"uuid", "in-value", "terms"}) {
    EXPECT_LT(CodedFile(StoreBlocks(layout)).dictionary.size(), 1500 * 16 + 2000) << layout;
  }
}

// RocksDB shows only a large file's first blocks. Later ones have new ids, and other constants.
TEST(BlockLearning, ServesBlocksThatItHasNotSeen) {
  for (const char* const layout : {"dense", "uuid", "doubles", "decimal"}) {
    const std::vector<std::string> plain = StoreBlocks(layout, 40000);
    const std::vector<std::string> first(plain.begin(), plain.begin() + std::ssize(plain) / 5);
    const CodedFile file(*block::LearnEncoder(ViewsOf(first)), plain);
    EXPECT_LT(10 * file.bytes, 6 * CodedFile(block::BlockEncoder(), plain).bytes) << layout;
  }
}

TEST(BlockLearning, FallsBackToZstdWhereThatIsSmaller) {
  const std::vector<std::string> graph = StoreBlocks("uuid"), other = StoreBlocks("zeros", 500);
  const CodedFile file(*block::LearnEncoder(ViewsOf(graph)), other);
  for (size_t i = 0; i < other.size(); ++i) EXPECT_LT(file.blocks[i].size(), other[i].size() / 20);
  const std::vector<std::string> no_block{std::string(5000, 'x')};
  EXPECT_EQ(CodedFile(*block::LearnEncoder(ViewsOf(graph)), no_block).by_columns, 0);
}

TEST(BlockDescription, TakesThePlaceOfLearning) {
  for (const auto& [layout, text, shape] : std::initializer_list<std::array<const char*, 3>>{
           {"hashed", "bytes8,id8", "key bytes8,id8; value empty"},
           {"labels", "x00/id16,id-rest,id16", "key id16,id*,id16; value empty"},
           {"varint", "id-varint,id-rest", "key id*,id*; value empty"},
           {"sized", "x07,id-sized,be2,id-sized", "key x07,id*,be2,id*; value empty"},
           {"urls", "id-until-09,x09,id-rest", "key id*,x09,id*; value empty"}}) {
    std::vector<block::Layout> keys;
    ASSERT_OK(block::ParseDescription(text, &keys));
    const std::vector<std::string> plain = StoreBlocks(layout);
    EXPECT_THAT(CodedFile(*block::LearnEncoder(ViewsOf(plain), keys), plain).shapes,
                testing::ElementsAre(shape));
  }
}

TEST(BlockDescription, IsRefusedWithItsMistake) {
  std::vector<block::Layout> keys;
  for (const char* const word :
       {"be9", "le0", "id", "id256", "x0", "xzz", "", "id-until-1", "vertex"}) {
    EXPECT_ERROR(block::ParseDescription(std::string("id8,") + word, &keys),
                 std::string("\"") + word + "\" is no field");
  }
  EXPECT_ERROR(block::ParseDescription("id-rest,id-sized", &keys), "needs a width");
  EXPECT_ERROR(block::ParseDescription("be1/be1/be1/be1/be1/be1/be1/be1/be1", &keys),
               "at most 8 keys");
}

}  // namespace
}  // namespace tilegraph::test
