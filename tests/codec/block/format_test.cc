// Blocks of format version 1. Every release must read these files, so they never change. Each holds
// a sized dictionary, and then sized blocks, whose checksums say what they must decode to.

#include "tests/codec/block/coded_file.h"
#include "tests/support/files.h"

namespace tilegraph::test {
namespace {

void ExpectDecodes(std::string_view dictionary, std::string_view coded) {
  codec::block::BlockDecoder decoder;
  uint64_t size = 0;
  ASSERT_OK(decoder.Load(dictionary));
  ASSERT_OK(codec::block::BlockDecoder::PlainSize(coded, &size));
  std::string plain(size, '\0');
  EXPECT_OK(decoder.Decode(coded, plain));
}

TEST(GoldenBlocks, Decode) {
  size_t files = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(TILEGRAPH_SOURCE_DIR "/tests/codec/block/golden")) {
    SCOPED_TRACE(file.path());
    const std::string bytes = ReadFile(file.path());
    std::string_view rest = bytes, dictionary, coded;
    ASSERT_TRUE(codec::GetSized(&rest, &dictionary));
    while (codec::GetSized(&rest, &coded)) ExpectDecodes(dictionary, coded);
    EXPECT_TRUE(rest.empty() && !coded.empty());
    ++files;
  }
  EXPECT_EQ(files, 10);
}

}  // namespace
}  // namespace tilegraph::test
