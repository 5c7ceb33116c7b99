#include "plugin/keys.h"

#include <vector>

#include <gtest/gtest.h>

#include "plugin/comparator.h"

namespace tilegraph {
namespace {

using namespace std::string_literals;

std::vector<uint64_t> NumbersAroundEachByte() {
  std::vector<uint64_t> numbers{0, 1};
  for (int shift = 8; shift < 64; shift += 8) {
    const uint64_t power = uint64_t{1} << shift;
    numbers.insert(numbers.end(), {power - 1, power, power + 1});
  }
  numbers.push_back(UINT64_MAX);
  return numbers;
}

std::string TileKeyOf(std::string_view graph, uint64_t epoch, Direction direction, Edge start) {
  std::string key = TilePrefix(graph, Section::kBase, epoch, direction);
  AppendTileStart(start, &key);
  return key;
}

TEST(Keys, HaveTheDocumentedBytes) {
  EXPECT_EQ(TileKeyOf("default", 0, Direction::kOut, {0, 0}), "\0\1\0\0\0"s);
  EXPECT_EQ(TileKeyOf("g", 3, Direction::kIn, {0x1234, 5}), "g\0\1\1\3\1\2\x12\x34\1\5"s);
  EXPECT_EQ(BaseKey("g", 3, BasePart::kBounds), "g\0\1\1\3\2"s);
  EXPECT_EQ(BaseKey("g", 3, BasePart::kNamePage, 258), "g\0\1\1\3\6\2\1\2"s);
  EXPECT_EQ(TilePrefix("g", Section::kLive, 0, Direction::kIn), "g\0\x0a\0\1"s);
  EXPECT_EQ(SectionPrefix("g", Section::kDescriptor), "g\0\4"s);
}

TEST(Keys, OfTilesStayWholeInAnIndexWhileNamesAreCut) {
  const auto separator = [](std::string start, const std::string& limit) {
    TileComparator()->FindShortestSeparator(&start, limit);
    return start;
  };
  const std::string tile = TileKeyOf("g", 1, Direction::kOut, {0x1234, 0});
  EXPECT_EQ(separator(tile, TileKeyOf("g", 1, Direction::kOut, {0x5678, 0})), tile);
  const std::string names = SectionPrefix("g", Section::kIdByName);
  EXPECT_EQ(separator(names + "apple", names + "cherry"), names + "b");
}

TEST(Keys, SortAsTheirTilesAndParseBack) {
  std::string previous;
  for (const uint64_t source : NumbersAroundEachByte()) {
    for (const uint64_t target : NumbersAroundEachByte()) {
      const std::string key = TileKeyOf("knows", 300, Direction::kIn, {source, target});
      EXPECT_LT(previous, key);
      previous = key;
      TileKey tile;
      ASSERT_TRUE(ParseTileKey(key, &tile));
      EXPECT_EQ(tile.graph, "knows");
      EXPECT_EQ(tile.epoch, 300U);
      EXPECT_EQ(tile.direction, Direction::kIn);
      EXPECT_TRUE(tile.start == (Edge{source, target}));
    }
  }
}

TEST(Keys, OfOtherRecordsAreNoTiles) {
  for (const std::string& key :
       {""s, "g"s, GraphPrefix("g"), BaseKey("g", 0, BasePart::kBounds),
        SectionPrefix("g", Section::kDescriptor),
        SectionPrefix("g", Section::kIdByName) + "\0\0\0"s,
        TilePrefix("g", Section::kBase, 0, Direction::kOut),
        TilePrefix("g", Section::kBase, 0, Direction::kOut) + "\2\1",
        TilePrefix("g", Section::kBase, 0, Direction::kOut) + "\1\0"s,
        TilePrefix("g", Section::kBase, 0, Direction::kOut) + "\t123456789",
        TileKeyOf("g", 0, Direction::kOut, {1, 1}) + "x"}) {
    TileKey tile;
    EXPECT_FALSE(ParseTileKey(key, &tile)) << testing::PrintToString(key);
  }
}

TEST(Keys, OfAGraphLieInNoOtherGraphsRange) {
  const std::string names[] = {"default", "a", "a\1", "ab", "\1", "\xff", "\xff\xff"};
  for (const std::string& owner : names) {
    const KeyRange range = PrefixRange(GraphPrefix(owner));
    for (const std::string& name : names) {
      const std::string key = TileKeyOf(name, 255, Direction::kIn, {UINT64_MAX, UINT64_MAX});
      EXPECT_EQ(range.begin <= key && key < range.end, name == owner);
    }
  }
}

TEST(Keys, RangeCarriesOverTrailingOnes) { EXPECT_EQ(PrefixRange("a\xff\xff").end, "b"); }

}  // namespace
}  // namespace tilegraph
