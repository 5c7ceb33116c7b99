// The subcommands neighbors --hops, path and list.

#include "tests/tools/verbs/shell.h"

namespace tilegraph::test {
namespace {

class TraversalVerbsTest : public ShellTest {
 protected:
  TraversalVerbsTest() {
    Printed("printf '1 9\\n1 3\\n9 2\\n3 8\\n2 7\\n' | tilegraph import db - --graph numbers");
  }
};

TEST_F(TraversalVerbsTest, NeighborsPrintsTheNearestFirst) {
  EXPECT_EQ(Printed("tilegraph neighbors db 1 --hops 2"), "3\n9\n2\n8\n");
  EXPECT_EQ(Printed("tilegraph neighbors db 1 --hops 9 --json"), "[3, 9, 2, 8, 7]\n");
  EXPECT_EQ(Printed("tilegraph neighbors db 1 --hops 9 --limit 4 --json"), "[3, 9, 2, 8]\n");
  EXPECT_EQ(Printed("tilegraph neighbors db 1 --limit 1"), "3\n");
  EXPECT_EQ(Printed("tilegraph neighbors db 7 --in --hops 2"), "2\n9\n");
  EXPECT_EQ(Printed("tilegraph neighbors db 7 --json"), "[]\n");
  ExpectFailure("tilegraph neighbors db 1 --hops 0", "--hops", 2);
}

TEST_F(TraversalVerbsTest, PathPrintsBothEndsOrSaysThatThereIsNone) {
  EXPECT_EQ(Printed("tilegraph path db 1 7"), "1\n9\n2\n7\n");
  EXPECT_EQ(Printed("tilegraph path db 7 1 --json"), "[]\n");
  ExpectFailure("tilegraph path db 1 7 --hops 2", "no path from", 0);
}

TEST_F(TraversalVerbsTest, QuotesNamesAndListsGraphs) {
  Printed(
      "printf 'source,target\\nann,\"b \"\"o\"\" b\"\\n\"b \"\"o\"\" b\",cy\\n' >names.csv;"
      "tilegraph import db names.csv --graph 'my names'");
  EXPECT_EQ(Printed("tilegraph path db ann cy --graph 'my names' --json"),
            "[\"ann\", \"b \\\"o\\\" b\", \"cy\"]\n");
  EXPECT_EQ(Printed("tilegraph neighbors db ann --hops 2 --graph 'my names'"),
            "\"b \"\"o\"\" b\"\ncy\n");
  EXPECT_EQ(Printed("tilegraph neighbors db nobody --graph 'my names' --json"), "[]\n");
  EXPECT_EQ(Printed("tilegraph list db | sort"), "\"my names\"\nnumbers\n");
  EXPECT_EQ(Printed("tilegraph drop db --graph numbers; tilegraph list db --json"),
            "[\"my names\"]\n");
}

}  // namespace
}  // namespace tilegraph::test
