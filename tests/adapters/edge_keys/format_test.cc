#include <fmt/core.h>

#include "adapters/edge_keys/key_coder.h"
#include "tests/support/database/edge_keys.h"

namespace tilegraph::test {
namespace {

std::string FormatText(const EdgeKeyFormat& format) {
  std::string text;
  const rocksdb::Status status = PrintEdgeKeyFormat(format, &text);
  return status.ok() ? text : status.ToString();
}

TEST(EdgeKeyFormatTest, ParsesPartsInKeyOrder) {
  const EdgeKeyFormat format = FormatOf("0x45, target:2le, 0x00fF, source:3be, 0x01");
  EXPECT_EQ(EdgeKey({0x010203, 0x0405}, format), std::string("\x45\x05\x04\0\xff\1\2\3\1", 9));
  EXPECT_EQ(FormatText(format), "0x45,target:2le,0x00FF,source:3,0x01");
  EXPECT_EQ(FormatText({}), "source:8,target:8");
  EXPECT_EQ(FormatText(FormatOf("0x01,0x02,source:1le,target:1")), "0x0102,source:1,target:1");
}

TEST(EdgeKeyFormatTest, NamesWhatIsWrongWithAText) {
  const std::pair<const char*, const char*> cases[] = {
      {"", "is none of"},
      {"source:8", "no target"},
      {"target:8", "no source"},
      {"source:8,target:8,", "is none of"},
      {"source:8,source:8", "source stands twice"},
      {"source,target", "needs a width"},
      {"source:9,target:8", "\"source:9\" needs a width"},
      {"source:8,target:64", "\"target:64\" needs a width"},
      {"0x1,source:8,target:8", "two hex digits"},
      {"0xzz,source:8,target:8", "two hex digits"},
      {"0x,source:8,target:8", "two hex digits"},
      {"45,source:8,target:8", "\"45\" is none of"}};
  for (const auto& [text, words] : cases) {
    EdgeKeyFormat format;
    EXPECT_ERROR(ParseEdgeKeyFormat(text, &format), words);
  }
}

TEST(EdgeKeyFormatTest, RefusesFieldsThatCannotBe) {
  std::string text;
  EXPECT_ERROR(PrintEdgeKeyFormat({.target = {.offset = 7}}, &text), "overlap");
  EXPECT_ERROR(PrintEdgeKeyFormat({.target = {.offset = 9}}, &text), "target ends outside");
  EXPECT_ERROR(PrintEdgeKeyFormat({.target = {.offset = SIZE_MAX}}, &text), "target ends outside");
  EXPECT_ERROR(PrintEdgeKeyFormat({.source = {.width = 0}}, &text), "1 to 8 bytes");
}

TEST(KeyCoderTest, RoundTripsIdsOfEveryWidthAndByteOrder) {
  for (size_t width = 1; width <= 8; ++width) {
    const EdgeKeyFormat format = FormatOf(fmt::format("0x01,target:{0}le,0x02,source:{0}", width));
    const edge_keys::KeyCoder coder(format);
    const VertexId max_id = UINT64_MAX >> (64 - 8 * width);
    const Edge edge{0x8192a3b4c5d6e7f8 & max_id, max_id - 1};
    std::string key;
    coder.Encode(edge, &key);
    EXPECT_EQ(key, EdgeKey(edge, format));
    EXPECT_EQ(coder.Decode(key), edge);
    EXPECT_TRUE(coder.CanEncode({max_id, max_id}));
    if (width == 8) continue;
    EXPECT_FALSE(coder.CanEncode({max_id + 1, 0}));
    EXPECT_FALSE(coder.CanEncode({0, max_id + 1}));
  }
}

TEST(KeyCoderTest, RejectsKeysWithAnotherSizeOrFixedByte) {
  const edge_keys::KeyCoder coder(FormatOf("0x41,source:1,0x42,target:1,0x43"));
  EXPECT_EQ(coder.Decode("A\1B\2C"), (Edge{1, 2}));
  for (const char* key : {"", "A\1B\2", "A\1B\2CC", "X\1B\2C", "A\1X\2C", "A\1B\2X"}) {
    EXPECT_FALSE(coder.Decode(key).has_value()) << key;
  }
}

}  // namespace
}  // namespace tilegraph::test
