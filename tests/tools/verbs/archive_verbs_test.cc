#include <algorithm>

#include "tests/tools/verbs/shell.h"

namespace tilegraph::tools {
namespace {

class ArchiveVerbs : public test::ShellTest {
 protected:
  void SetUp() override {
    Printed(
        "tilegraph generate sbm --vertices 300 --edges 3000 > mixed; sort -k1n -k2n mixed > "
        "sorted");
  }
};

TEST_F(ArchiveVerbs, EveryMethodGivesTheFileBack) {
  for (const std::string method : {"triadic", "ugc", "ugc --k 3 --laplace", "rec", "bernoulli",
                                   "bernoulli --block-bits 100"}) {
    EXPECT_EQ(Printed("cat mixed mixed | tilegraph pack - a --method " + method +
                      "; tilegraph unpack a text; cmp text sorted; tilegraph verify a"),
              "archive is ok: directed, 3000 edges\n");
  }
  Printed("tilegraph pack mixed - | tilegraph unpack - | cmp - sorted");
  EXPECT_EQ(Printed("tilegraph pack /dev/null empty; tilegraph unpack empty"), "");
}

TEST_F(ArchiveVerbs, ImportRestoresAllThatADatabaseHeld) {
  Printed(
      "printf '%%%%MatrixMarket matrix coordinate pattern symmetric\\n9 9 2\\n2 1\\n3 3\\n' > m;"
      "printf 'from,to\\nZoë,\"A, B\"\\n007,Zoë\\n' > names");
  for (const std::string source : {"m", "names", "mixed --out-only", "mixed --undirected"}) {
    Printed("rm -rf one two; tilegraph import one " + source +
            "; tilegraph pack one a; tilegraph import two a; tilegraph pack two b; cmp a b;"
            "tilegraph unpack a | cmp - <(tilegraph export one)");
  }
  EXPECT_EQ(Printed("tilegraph pack m a; gzip -c a | tilegraph pack - b; tilegraph verify b"),
            "archive is ok: undirected, 2 edges, 9 vertices declared\n");
  EXPECT_EQ(Printed("tilegraph pack names a; tilegraph verify a"),
            "archive is ok: directed, 2 edges, 3 names\n");
  ExpectFailure("tilegraph import two a --undirected", "its vertices have names");
}

TEST_F(ArchiveVerbs, LittleMemoryMeansPartsAndNoLitter) {
  Printed(
      "mkdir tmp; tilegraph generate rmat --vertices 4096 --edges 200000 > large;"
      "TMPDIR=tmp tilegraph pack large a --memory 16M --method rec; rmdir tmp;"
      "tilegraph unpack a --memory 16M | cmp - <(sort -k1n -k2n large)");
  ExpectFailure("tilegraph unpack a --memory 9M", "needs 16 MiB of memory");
  ExpectFailure("tilegraph verify a --max-edges 5", "the limit is 5");
  ExpectFailure("tilegraph pack large b --memory 1M", "--memory 16M");
}

TEST_F(ArchiveVerbs, AClosedPipeLeavesNoLitter) {
  Printed("mkdir tmp; tilegraph generate rmat --vertices 99999 --edges 200000 > large");
  const auto packed =
      Shell("TMPDIR=tmp tilegraph pack large - --memory 16M --method ugc --k 1 | head -c 1");
  EXPECT_NE(packed.exit_status, 0);
  EXPECT_EQ(Printed("ls tmp"), "");
}

TEST_F(ArchiveVerbs, FailureLeavesEveryFileAsItWas) {
  Printed("tilegraph pack mixed a; cp a before; head -c -1 a > cut; echo old > text");
  ExpectFailure("echo 1 99999 | tilegraph pack - a --method bernoulli", "use the method triadic");
  ExpectFailure("tilegraph unpack cut text", "truncated");
  ExpectFailure("tilegraph import db cut", "truncated");
  ExpectFailure("printf X | dd of=cut bs=1 seek=99 conv=notrunc; tilegraph verify cut", "checksum");
  ExpectFailure("tilegraph unpack mixed", "not a tilegraph archive");
  ExpectFailure("tilegraph pack mixed mixed", "its own source", 2);
  ExpectFailure("tilegraph unpack a a", "replace the archive", 2);
  ExpectFailure("tilegraph pack mixed a --method rec --k 2", "need --method ugc", 2);
  ExpectFailure("tilegraph pack mixed a --method ugc --k 5", "one of", 2);
  EXPECT_EQ(Printed("cmp a before; head -3 text; ls"),
            "old\na\nbefore\ncut\nmixed\nsorted\ntext\n");
}

TEST_F(ArchiveVerbs, CompareShowsTheRealSizes) {
  const std::string table = Printed("tilegraph compare mixed | tee table");
  EXPECT_EQ(std::ranges::count(table, '\n'), 1 + 7 + 5 + 2 + 6);
  EXPECT_EQ(Printed("awk '$2 == \"triadic\" {print $3}' table"),
            Printed("tilegraph pack mixed - | wc -c"));
  EXPECT_EQ(Printed("awk '$2 == \"CSR\" {print $3}' table"), std::to_string(4 * 3301) + "\n");
  EXPECT_EQ(Printed("echo 7 18446744073709551615 | tilegraph compare - --undirected |"
                    "awk '$3 == \"-\" {print $2}'"),
            "bernoulli\n");
}

}  // namespace
}  // namespace tilegraph::tools
