// The subcommands write-files and ingest-files.

#include "tests/tools/verbs/shell.h"

namespace tilegraph::test {
namespace {

class TransferCommandsTest : public ShellTest {
 protected:
  TransferCommandsTest() {
    Printed(
        "printf 'source,target,weight\\nann,bob,5\\n' | tilegraph import db - --properties all;"
        "tilegraph add db bob cy --set weight=7; tilegraph write-files db files");
  }
};

TEST_F(TransferCommandsTest, MovesAGraphWithItsNamesAndProperties) {
  Printed("tilegraph ingest-files shard files --graph moved; tilegraph ingest-files shard files");
  EXPECT_EQ(Printed("tilegraph list shard"), "default\nmoved\n");
  EXPECT_EQ(Printed("tilegraph export shard out.csv --graph moved; cat out.csv"),
            "source,target,weight\nann,bob,5\nbob,cy,7\n");
}

TEST_F(TransferCommandsTest, OverwritesNothing) {
  ExpectFailure("tilegraph write-files db files", "not empty");
  ExpectFailure("tilegraph ingest-files db files", "default");
  EXPECT_EQ(Printed("ls files"), "1-of-1.sst\n");
  EXPECT_EQ(Printed("tilegraph neighbors db ann"), "bob\n");
}

TEST_F(TransferCommandsTest, AnIncompleteSetOfFilesCreatesNoDatabase) {
  ExpectFailure("mv files/1-of-1.sst files/1-of-2.sst; tilegraph ingest-files shard files",
                "whole set");
  EXPECT_FALSE(Exists("shard"));
}

}  // namespace
}  // namespace tilegraph::test
