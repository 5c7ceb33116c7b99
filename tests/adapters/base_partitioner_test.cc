// Compactions end a table file at the end of a large base, and only there.

#include "plugin/keys.h"
#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {
namespace {

class BasePartitionerTest : public GraphFixture {
 protected:
  std::vector<rocksdb::LiveFileMetaData> CompactAndListFiles() const {
    Require(Compact(host_.store()));
    std::vector<rocksdb::LiveFileMetaData> files;
    host_.db()->GetLiveFilesMetaData(&files);
    std::ranges::sort(files, {}, &rocksdb::LiveFileMetaData::smallestkey);
    return files;
  }
};

TEST_F(BasePartitionerTest, ALargeBaseEndsItsFileAndSmallOnesShareAFile) {
  Create();
  for (const char* name : {"a", "b"}) {
    const auto graph = AttachOrCreate(host_.store(), GraphKind::kDirected, name);
    ASSERT_OK(LoadInSmallTiles(*graph, RandomEdges(1, 300, 1000)));
  }
  EXPECT_EQ(CompactAndListFiles().size(), 1U);

  Load(RandomEdges(2, 3000, 50'000));
  const std::vector<rocksdb::LiveFileMetaData> files = CompactAndListFiles();
  ASSERT_EQ(files.size(), 2U);
  EXPECT_TRUE(files[0].largestkey.starts_with(SectionPrefix("default", Section::kBase)));
  EXPECT_EQ(files[1].smallestkey, SectionPrefix("default", Section::kDescriptor));
}

}  // namespace
}  // namespace tilegraph::test
