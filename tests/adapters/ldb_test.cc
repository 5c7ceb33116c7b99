// RocksDB's own command line on a host's database.

#include <fmt/core.h>

#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"

namespace tilegraph::test {
namespace {

class LdbTest : public GraphFixture {
 protected:
  // Leaves a base in another codec than the policy's, and changes in a table and before a host's
  // key in the WAL.
  void SetUp() override {
    Create();
    Add(RandomEdges(1, 512, 3000));
    ASSERT_OK(Compact(host_.store()));
    host_.UsePolicy("settled_codec=lz4");
    Reopen();
    Remove(RandomEdges(1, 512, 500));
    ASSERT_OK(host_.Flush());
    Add(RandomEdges(2, 512, 500));
    ASSERT_OK(host_.db()->Put({}, "written", "last"));
    Close();
  }

  CommandResult Ldb(bool preload, std::string_view arguments) const {
    // A library built with a sanitizer needs its runtime loaded first.
    const char* libraries = "$SANITIZER_RUNTIME " TILEGRAPH_BINARY_DIR "/libtilegraph.so";
    return RunCommand(fmt::format("LD_PRELOAD=\"{}\" ldb --db='{}' {}", preload ? libraries : "",
                                  host_.path(), arguments));
  }

  void ExpectNothingLost() {
    Reopen(HostMode::kReadOnly);
    EXPECT_TRUE(MatchesModel());
    std::string value;
    EXPECT_OK(host_.db()->Get({}, "written", &value));
  }
};

TEST_F(LdbTest, IsRefusedWithoutThePluginAndLosesNothing) {
  for (const char* arguments :
       {"--column_family=graphs scan", "--column_family=graphs compact", "compact", "put k v",
        "--try_load_options=false --column_family=graphs compact",
        "--ignore_unknown_options --column_family=graphs compact"}) {
    const CommandResult result = Ldb(/*preload=*/false, arguments);
    EXPECT_NE(result.exit_status, 0) << arguments;
    EXPECT_NE((result.out + result.err).find("tilegraph.Comparator"), std::string::npos)
        << arguments << ": " << result.err;
  }
  ExpectNothingLost();
}

TEST_F(LdbTest, ScansTheMergedTiles) {
  const CommandResult result = Ldb(/*preload=*/true, "--column_family=graphs scan --hex");
  ASSERT_EQ(result.exit_status, 0) << result.err;
  ExpectNothingLost();
  const char* const separator = result.out.find(" ==> ") == std::string::npos ? ":" : "==>";
  std::string wanted;
  const std::unique_ptr<rocksdb::Iterator> entry(
      host_.db()->NewIterator({}, host_.store().column_family));
  for (entry->SeekToFirst(); entry->Valid(); entry->Next()) {
    wanted += fmt::format("0x{} {} 0x{}\n", entry->key().ToString(/*hex=*/true), separator,
                          entry->value().ToString(/*hex=*/true));
  }
  EXPECT_GT(wanted.size(), 1000U);
  EXPECT_EQ(result.out, wanted);
}

TEST_F(LdbTest, CompactsUnderTheStoredPolicy) {
  const CommandResult result = Ldb(/*preload=*/true, "--column_family=graphs compact");
  ASSERT_EQ(result.exit_status, 0) << result.err;
  ExpectNothingLost();
  EXPECT_EQ(SurveyTiles(host_.store()).codecs, std::set{Codec::kLz4});
}

}  // namespace
}  // namespace tilegraph::test
