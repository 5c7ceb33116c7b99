// The verbs repack, verify, stats and plot, and export --salvage.

#include <fmt/core.h>

#include "tests/tools/verbs/shell.h"

namespace tilegraph::test {
namespace {

class Upkeep : public ShellTest {
 protected:
  void ImportGenerated(const std::string& flags = "", int edges = 60000) const {
    Printed(
        fmt::format("tilegraph generate rmat --vertices 9000 --edges {} > in.txt; "
                    "tilegraph import db in.txt {}; tilegraph export db before.txt",
                    edges, flags));
  }

  void FlipBitInTable() const {
    const std::string table = Printed("printf %s db/*.sst");
    std::string bytes = ReadFile(folder_ / table);
    bytes[100] ^= 1;
    WriteFile(folder_ / table, bytes);
  }

  static testing::AssertionResult Says(const std::string& text, const std::string& words) {
    if (text.find(words) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "no \"" << words << "\" in:\n" << text;
  }
};

TEST_F(Upkeep, AnErasedNameIsInNoOutputAndNoFile) {
  for (const std::string subcommand : {"compact", "repack"}) {
    Printed(
        "rm -rf db; tilegraph add db ann secret-name; tilegraph add db secret-name bob; "
        "tilegraph add db bob cy; tilegraph remove db --vertex secret-name");
    EXPECT_TRUE(Says(Printed("tilegraph export db --format graphml"), "secret-name"));
    Printed("tilegraph remove db --vertex secret-name --erase-name; grep -rq secret-name db");
    const std::string graphml = Printed("tilegraph export db --format graphml");
    EXPECT_TRUE(Says(graphml, "<node id=\"ann\"/>\n    <node id=\"bob\"/>"));
    EXPECT_TRUE(Says(Printed("tilegraph stats db --json"), "\"names\": 3"));
    EXPECT_EQ(
        Printed(
            "rm -rf copy archive; tilegraph pack db archive >&2; tilegraph import copy archive; "
            "tilegraph export copy --format graphml"),
        graphml);
    Printed("tilegraph " + subcommand + " db; tilegraph verify db");
    EXPECT_EQ(Shell("grep -r secret-name db").exit_status, 1);
    EXPECT_EQ(Printed("tilegraph export db --format graphml"), graphml);
  }
  ExpectFailure("tilegraph remove db ann bob --erase-name", "needs --vertex", 2);
  Printed("tilegraph add numbers 1 2");
  ExpectFailure("tilegraph remove numbers --vertex 1 --erase-name", "ids are numbers");
}

TEST_F(Upkeep, StatsCountsEachGraph) {
  Printed(
      "printf 'a b\\na c\\nc c\\n' | tilegraph import db - --undirected --ids name; "
      "tilegraph add db 1 2 --graph other");
  const std::string json = Printed("tilegraph stats db --json");
  for (const char* field : {"\"edges\": 3,", "\"arcs\": 5,", "\"vertices\": 3,", "\"tiles\": 1,",
                            "\"vertex\": \"a\",", "\"sst_bytes\": ", "\"bits_per_arc\": "}) {
    EXPECT_TRUE(Says(json, field));
  }
  const std::string text = Printed("tilegraph stats db");
  EXPECT_TRUE(Says(text, "default (undirected)"));
  EXPECT_TRUE(Says(text, "other (directed)"));
}

TEST_F(Upkeep, StatsSaysWhenARepackWouldPay) {
  Printed(
      "tilegraph generate rmat --vertices 40000 --edges 30000 | tilegraph import db - --codec raw");
  Printed("tilegraph add db 1 2 --codec kt");
  EXPECT_TRUE(Says(Printed("tilegraph stats db"), "would pay"));
  EXPECT_TRUE(Says(Printed("tilegraph repack db"), "after, -"));
  EXPECT_TRUE(Says(Printed("tilegraph stats db"), "would not pay"));
}

TEST_F(Upkeep, AddFoldsAFileBeforeItExitsIfThatIsDue) {
  Printed("tilegraph generate rmat --vertices 40000 --edges 30000 | tilegraph add db --file -");
  EXPECT_TRUE(Says(Printed("tilegraph stats db --json"), "\"pending_changes\": 0,"));
  Printed("echo 50000 50001 | tilegraph add db --file -");
  EXPECT_TRUE(Says(Printed("tilegraph stats db --json"), "\"pending_changes\": 2,"));
}

TEST_F(Upkeep, ReorderShrinksCommunitiesOrSaysWhyNot) {
  // Multiplying scatters the ids of each block.
  Printed(
      "tilegraph generate sbm --vertices 4001 --edges 40000 --blocks 40 --inside 0.999 "
      "--undirected "
      "| awk '!/^#/ {print $1 * 1597 % 4001, $2 * 1597 % 4001}' > edges.txt; "
      "tilegraph import db edges.txt --undirected; tilegraph export db > before.txt");
  EXPECT_TRUE(Says(Printed("tilegraph repack db --reorder --memory 200K 2>&1"), "raise --memory"));
  EXPECT_TRUE(Says(Printed("tilegraph repack db --reorder"), "after, -"));
  EXPECT_TRUE(
      Says(Printed("tilegraph export db | cmp - before.txt; tilegraph stats db"), "bisection"));
}

TEST_F(Upkeep, RepackChangesTheSourceOnlyInPlace) {
  ImportGenerated("--policy min_settled_changes=77");
  Printed(
      "tilegraph add db 1 2 --graph other; md5sum db/* > sums; "
      "tilegraph repack db --dry-run --codec lz4; tilegraph repack db --to new --codec lz4; "
      "md5sum db/* | cmp - sums; tilegraph export new | cmp - before.txt; "
      "grep -q 'min_settled_changes=77' new/OPTIONS*");
  EXPECT_EQ(Printed("tilegraph export new --graph other"), "1 2\n");
  EXPECT_TRUE(Says(Printed("tilegraph stats new"), "codec lz4"));
  ExpectFailure("tilegraph repack db --to new", "already holds a graph");
  EXPECT_TRUE(Says(Printed("tilegraph repack db --codec snappy; tilegraph compact db; "
                           "tilegraph export db | cmp - before.txt; tilegraph stats db"),
                   "codec snappy"));
}

TEST_F(Upkeep, AKilledRepackLeavesAWholeGraph) {
  ImportGenerated("", 200000);
  // Each round waits longer after the database has been opened.
  EXPECT_EQ(Printed(R"(
      for delay in 0 0.02 0.05 0.1; do
        touch started; tilegraph repack db --tile-arcs 500 > /dev/null & pid=$!
        until [[ db/CURRENT -nt started ]] || ! kill -0 $pid; do :; done
        sleep $delay; kill -9 $pid || true; wait $pid || true
        tilegraph verify db > /dev/null; tilegraph export db | cmp - before.txt
        tilegraph compact db; find db -mindepth 1 -type d
      done)"),
            "");
}

TEST_F(Upkeep, VerifyNamesDamageAndSalvageGetsRoundIt) {
  ImportGenerated("--graph g");
  EXPECT_TRUE(Says(Printed("tilegraph verify db"), "is ok"));
  FlipBitInTable();
  const CommandResult verified = Shell("tilegraph verify db --graph g");
  EXPECT_EQ(verified.exit_status, 1);
  EXPECT_TRUE(Says(verified.out, "tile of vertices 0 to "));
  ExpectFailure("tilegraph export db --graph g", "tile of vertices 0 to ");
  ExpectFailure("tilegraph repack db --graph g --to new", "tile of vertices 0 to ");
  EXPECT_FALSE(Exists("new"));
  const CommandResult salvaged =
      Shell("tilegraph export db --graph g --salvage --strict | cmp - before.txt");
  EXPECT_EQ(salvaged.exit_status, 0) << salvaged.err;
  EXPECT_TRUE(Says(salvaged.err, "60000 edges; that is all of them"));
}

TEST_F(Upkeep, SalvageSaysWhatIsMissing) {
  ImportGenerated("--out-only");
  FlipBitInTable();
  const CommandResult result = Shell("tilegraph export db --salvage");
  EXPECT_TRUE(Says(result.err, "missing: the edges from vertices 0 to "));
  const std::string before = ReadFile(folder_ / "before.txt");
  EXPECT_TRUE(before.ends_with(result.out));
  EXPECT_GT(result.out.size(), before.size() / 2);
  EXPECT_TRUE(Says(Printed("tilegraph export db out --salvage 2>&1 | tail -1"),
                   "but not all: with 1 damaged place, missing are the edges from vertices 0 to "));
  ExpectFailure("tilegraph export db rest --salvage --strict", "but not all");
  EXPECT_EQ(ReadFile(folder_ / "rest"), result.out);
}

TEST_F(Upkeep, PlotPutsEachArcInItsCell) {
  const std::string svg = Printed(
      "printf '0 18446744073709551615\\n' | tilegraph import db - --graph '<&>'; "
      "tilegraph plot db - --cells 4");
  EXPECT_TRUE(Says(svg, "d=\"M3 0h1\""));
  EXPECT_TRUE(Says(svg, "&#60;&#38;&#62;"));
  EXPECT_TRUE(Says(svg, "bits an arc"));
  EXPECT_TRUE(Says(Printed("tilegraph remove db --graph '<&>' --vertex 0; tilegraph plot db -"),
                   "no edges"));
  ExpectFailure("tilegraph plot db picture.png", "SVG", 2);
}

}  // namespace
}  // namespace tilegraph::test
