// The verbs' part in reading and writing graph files: names of files, relations, the dry run.

#include <fmt/core.h>

#include "tests/support/corpus.h"
#include "tests/tools/verbs/shell.h"

namespace tilegraph::test {
namespace {

using GraphFiles = ShellTest;

TEST_F(GraphFiles, HaveNamesThatBreakATie) {
  EXPECT_EQ(Printed("echo 1 2 3 | tee e.txt | gzip > e.adj.gz; echo a x b c > e.sif;"
                    "for f in e.txt e.adj.gz e.sif; do tilegraph import db$f $f; tilegraph export "
                    "db$f; done"),
            "1 2\n1 2\n1 3\na b\na c\n");
}

TEST_F(GraphFiles, AreShownByADryRunThatChangesNothing) {
  Printed("printf 'w,to,from\\n9,2,1\\n9,3,2\\n' > e.csv");
  const std::string shown =
      "format: CSV\ncolumns: source 3 \"from\", target 2 \"to\"\nfirst edges:\n  1 -> 2\n  2 -> 3\n"
      "would import CSV, directed, 2 edges before repeats are merged; ignored column \"w\" "
      "(--properties all keeps it)\n";
  EXPECT_EQ(Printed("tilegraph import db e.csv --dry-run"), shown);
  EXPECT_EQ(Printed("tilegraph import --dry-run e.csv"), shown);
  ExpectFailure("echo 9,x,1 | cat e.csv - | tilegraph import db - --dry-run", "line 4");
  EXPECT_FALSE(Exists("db"));
  EXPECT_EQ(Printed("tilegraph add db a b --undirected; ls -l db > before;"
                    "tilegraph import db e.csv --dry-run | grep -e '1 -- 2' -e names -c; ls -l db "
                    "| cmp - before"),
            "2\n");
}

TEST_F(GraphFiles, GiveAGraphForEachRelation) {
  Printed(
      "printf 'a knows b\\nb likes c\\nc knows a\\n' > t; tilegraph import db t --split-relations");
  EXPECT_EQ(Printed("tilegraph export db --graph knows; tilegraph export db --graph likes"),
            "a b\nc a\nb c\n");
  EXPECT_EQ(
      Printed("printf '1 _x 2\\n2 _y 3\\n' | tilegraph import db - --split-relations --graph g;"
              "echo c likes d | tilegraph import db - --split-relations --format triples;"
              "tilegraph export db --graph g/_y; tilegraph export db --graph likes"),
      "2 3\nb c\nc d\n");
  ExpectFailure("printf '1 cites 2\\n2 knows 3\\n' | tilegraph import db - --split-relations",
                "--ids name");
  ExpectFailure(
      "printf 'a cites b\\nb cites a\\nb\\tc\\n' | tilegraph import db - --split-relations",
      "line 3");
  ExpectFailure("tilegraph export db --graph cites", "has no graph");
  ExpectFailure("echo 1 2 | tilegraph import new - --split-relations", "no relations");
  EXPECT_FALSE(Exists("new"));
}

TEST_F(GraphFiles, ThatPeopleBringGiveTheirGraphsOrARefusal) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const std::string directory : {"inputs/", "ambiguous/"}) {
    for (const TableRow& row : ReadSharedTable(directory + "expected.tsv")) {
      const std::string& file = row.at("file");
      const CommandResult result =
          Shell(fmt::format("tilegraph import {} '{}'", file, SharedPath(directory + file)));
      if (result.exit_status != 0) {
        EXPECT_NE(row.at("or_refusal"), "-") << result.err;
        Printed(fmt::format("grep -qP -e '{}' <<'END'\n{}END", row.at("or_refusal"), result.err));
        continue;
      }
      const bool undirected = result.err.find(", undirected") != std::string::npos;
      EXPECT_EQ(Printed(fmt::format("tilegraph export {} | tr ' ' '{}' | sort", file,
                                    undirected ? '-' : '>')),
                Printed(fmt::format("echo '{}' | tr ' ' '\\n' | sort", row.at("edges"))))
          << file;
    }
  }
}

TEST_F(GraphFiles, OfWordNetKeepTheirIdsAndRelations) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::string file = SharedPath("graphs/wn18rr.tsv.xz");
  Printed(fmt::format(
      "tilegraph import all '{0}'; tilegraph import each '{0}' --split-relations; xzcat '{0}' > t",
      file));
  Printed("tilegraph export all | grep -v '^#' | sort | cmp - <(awk '{print $1, $3}' t | sort -u)");
  Printed(
      "tilegraph export each --graph _has_part | grep -v '^#' | sort |"
      "cmp - <(awk '$2 == \"_has_part\" {print $1, $3}' t | sort -u)");
}

TEST_F(GraphFiles, ThatAreEmptyLeaveTheKindOfIdsOpen) {
  Printed("for db in a b c d; do tilegraph import $db /dev/null --undirected; done");
  EXPECT_EQ(Printed("echo y x | tilegraph import a -; echo y x | tilegraph add b --file -;"
                    "tilegraph add c y x; for db in a b c; do tilegraph has $db x y; done"),
            "true\ntrue\ntrue\n");
  ExpectFailure("printf 'x y\\ny z\\nz\\n' | tilegraph import d -", "line 3");
  EXPECT_EQ(Printed("echo 2 1 | tilegraph import d -; tilegraph export d --format mtx | tail -1"),
            "2 1\n");
  ExpectFailure("tilegraph add d x y", "not a number");
}

TEST_F(GraphFiles, AreWrittenAsTheirNamesSay) {
  Printed("printf '1 2\\n1 3\\n' | tilegraph import db - --undirected; tilegraph pack db a.tga");
  for (const std::string verb : {"tilegraph export db ", "tilegraph unpack a.tga "}) {
    EXPECT_EQ(Printed(fmt::format("{0}o.txt.gz; {0}o.csv --format edges; {0}--format auto; "
                                  "zcat o.txt.gz; cat o.csv",
                                  verb)),
              "1 2\n1 3\n1 2\n1 3\n1 2\n1 3\n");
    EXPECT_EQ(Printed("for f in o.csv.gz o.adj.xz o.TSV o.graph; do " + verb +
                      "$f 2>&1; done;"
                      "zcat o.csv.gz; xzcat o.adj.xz | grep -v '#'; cat o.TSV o.graph"),
              "source,target\n1,2\n1,3\n1 2 3\nsource\ttarget\n1\t2\n1\t3\n3 2\n2 3\n1\n1\n");
    EXPECT_EQ(
        Printed(
            "for f in o.graphml.bz2 o.mtx.zst; do " + verb +
            "$f; rm -rf copy;"
            "tilegraph import copy $f; tilegraph neighbors copy 3; head -c 3 $f | tail -c 1; done"),
        "1\nh1\n/");
    ExpectFailure(verb + "o.gexf", "a .gexf file is not written", 2);
  }
}

TEST_F(GraphFiles, InGraphMlAndListsImportAgain) {
  Printed(
      "printf '007,\"<a & \"\"b\"\">\"\\n007,{x}\\n007,7\\n' | tilegraph import names - --ids name "
      "--header no;"
      "tilegraph add digits 1 2 --ids name; tilegraph generate rmat --vertices 99 --edges 400 | "
      "tilegraph import numbers -");
  Printed(
      "for db in names digits numbers; do for f in graphml adjacency tsv; do rm -rf copy;"
      "tilegraph export $db --format $f | tilegraph import copy -;"
      "cmp <(tilegraph export $db | sort) <(tilegraph export copy | sort); done; done");
  EXPECT_EQ(Printed("printf 'p tw 3 1\\n1 2\\n' | tilegraph import lone -; tilegraph export lone "
                    "--format graphml | grep -c '<node'"),
            "3\n");
  ExpectFailure("tilegraph add names $'\\x01' b; tilegraph export names out --format graphml",
                "XML cannot hold");
  EXPECT_FALSE(Exists("out"));
}

TEST_F(GraphFiles, StartingWithAnotherFormatsSignatureImportAgain) {
  EXPECT_EQ(Printed("tilegraph add db 'graph [' x; tilegraph export db o.tsv; tilegraph import "
                    "copy o.tsv; tilegraph has copy 'graph [' x"),
            "true\n");
}

TEST_F(GraphFiles, OfBlankLinesCanBeInterrupted) {
  // 64 GiB of line ends, in a file so small that it is read at once.
  Printed(
      "head -c 64M /dev/zero | tr '\\0' '\\n' | bzip2 > part; for i in $(seq 1024); do echo part; "
      "done | xargs cat > blank.bz2");
  EXPECT_EQ(Printed("timeout -k 20 1 tilegraph import db blank.bz2 || echo $?"), "124\n");
}

using Plot = ShellTest;

TEST_F(Plot, ShowsANameOutsideAscii) {
  Printed("tilegraph add db 1 2 --graph café; tilegraph plot db o.svg; grep café o.svg");
}

using Overwriting = ShellTest;

TEST_F(Overwriting, SparesGraphFilesInputsAndDatabases) {
  Printed(
      "echo 1 2 > day1.txt; echo 3 4 > day2.txt; gzip -k day2.txt; printf 'Id,Label\\n1,a\\n' > "
      "nodes.csv;"
      "echo 'digraph {}' > g.dot; tilegraph import db day1.txt; tilegraph add other 5 6; tilegraph "
      "pack db a.tga;"
      "ln -s db/CURRENT link; cksum day* nodes.csv g.dot a.tga db/* other/* > before");
  for (const char* arguments :
       {"pack day*.txt", "pack db day2.txt.gz", "pack db nodes.csv", "pack db g.dot",
        "pack day1.txt ./day1.txt", "pack - a.tga < a.tga", "plot db day1.txt", "plot db a.tga",
        "unpack a.tga a.tga", "export db a.tga", "export db db/CURRENT", "export db link",
        "export db other/LOCK", "export db db/000099.sst", "pack db db/*.sst",
        "plot db other/IDENTITY", "unpack a.tga db/MANIFEST-*"}) {
    ExpectFailure(std::string("tilegraph ") + arguments, "pass --force", 2);
  }
  Printed("cksum day* nodes.csv g.dot a.tga db/* other/* | cmp - before");
  EXPECT_EQ(Printed("tilegraph pack day*.txt --force; tilegraph unpack day2.txt day2.txt --force; "
                    "cat day2.txt"),
            "1 2\n");
}

TEST_F(Overwriting, IsAllowedForEarlierOutputAndEmptyFiles) {
  Printed(
      "tilegraph add db 1 2; touch a b c; echo old > d; for run in 1 2; do tilegraph pack db a; "
      "tilegraph plot db b;"
      "tilegraph export db c; tilegraph unpack a c; tilegraph pack db d; tilegraph export db "
      "db/edges.txt;"
      "tilegraph plot db /dev/null; done");
}

}  // namespace
}  // namespace tilegraph::test
