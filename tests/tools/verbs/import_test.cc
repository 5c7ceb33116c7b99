#include <cmath>

#include <fmt/core.h>

#include "tests/support/corpus.h"
#include "tests/tools/verbs/shell.h"

namespace tilegraph::test {
namespace {

class Import : public ShellTest {
 protected:
  void Generate(const std::string& file, int edges) const {
    Printed(fmt::format("tilegraph generate rmat --vertices 50000 --edges {} > {}", edges, file));
  }

  std::string ExportHash(const std::string& database) const {
    return Printed("tilegraph export " + database + " | sha256sum").substr(0, 16);
  }
};

TEST_F(Import, GivesThePublishedFilesTheirGraphs) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const TableRow& row : ReadSharedTable("formats/expected.tsv")) {
    const std::string& file = row.at("file");
    const std::string summary =
        Printed(fmt::format("tilegraph import {} '{}' {} 2>&1", file, SharedPath("formats/" + file),
                            row.at("flags") == "-" ? "" : row.at("flags")));
    EXPECT_NE(summary.find(", " + row.at("kind") + ", "), std::string::npos) << summary;
    EXPECT_NE(summary.find(", " + row.at("edges") + " edges"), std::string::npos) << summary;
    const bool named = row.at("sha256") == "-";
    if (named) Printed("tilegraph export " + file + " | tilegraph import copy - --undirected");
    EXPECT_EQ(ExportHash(file), named ? ExportHash("copy") : row.at("sha256")) << file;
  }
}

TEST_F(Import, ExportsTheCorpusAsItCame) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const TableRow& row : ReadSharedTable("graphs/reference.tsv")) {
    const std::string& graph = row.at("graph");
    Printed(fmt::format("tilegraph import {} '{}' --{}", graph,
                        SharedPath("graphs/" + graph + ".txt.xz"), row.at("kind")));
    EXPECT_EQ(ExportHash(graph), row.at("sha256")) << graph;
  }
}

TEST_F(Import, StoresTheCorpusInTwoThirdsOfZstdVertexLists) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::vector<TableRow> corpus = ReadSharedTable("graphs/reference.tsv");
  double product = 1;
  for (const TableRow& row : corpus) {
    const auto bits_per_arc = [&](const std::string& codec) {
      const std::string stats = Printed(fmt::format(
          "rm -rf db; tilegraph import db '{}' --codec {} {}; tilegraph stats db --json",
          SharedPath("graphs/" + row.at("graph") + ".txt.xz"), codec,
          row.at("kind") == "directed" ? "--out-only" : "--undirected"));
      return std::stod(stats.substr(stats.find(':', stats.find("bits_per_arc")) + 1));
    };
    const double bits = bits_per_arc("kt");
    const double ratio = bits / std::stod(row.at("vertex_list_zstd"));
    EXPECT_LE(ratio, 0.95) << row.at("graph");
    EXPECT_LT(bits_per_arc("kt-seq"), bits) << row.at("graph");
    product *= ratio;
  }
  EXPECT_LE(std::pow(product, 1 / static_cast<double>(corpus.size())), 0.67);
}

TEST_F(Import, SortsWithinASmallBudget) {
  Generate("edges", 200000);
  EXPECT_EQ(Printed("tilegraph import db edges edges --memory 1M 2>&1"),
            "imported edge list, directed, 200000 edges, 200000 repeats merged\n");
  Printed("tilegraph export db | cmp - <(sort -n -k1,1 -k2,2 edges)");
}

TEST_F(Import, JoinsFilesAndAddsToAGraph) {
  Printed("echo to,from > head; echo 2,1 > part; printf 'p tw 9 1\\n9 8\\n' > pace");
  EXPECT_EQ(Printed("tilegraph import db head part; tilegraph export db"), "1 2\n");
  EXPECT_EQ(Printed("tilegraph import db part pace; tilegraph export db"), "1 2\n2 1\n8 9\n9 8\n");
  ExpectFailure("tilegraph import new part pace", "pass --directed or --undirected");
  ExpectFailure("tilegraph import db part --ids name", "the graph's ids are numbers");
}

TEST_F(Import, KeepsTheOldPolicyIfItFails) {
  Generate("edges", 1000);
  Printed("tilegraph import db edges --codec lz4; echo 1 x | cat edges - > bad");
  ExpectFailure("tilegraph import db bad --codec raw", "bad, line 1001");
  const std::string stats = Printed("tilegraph compact db; tilegraph stats db");
  EXPECT_NE(stats.find("codec lz4"), std::string::npos) << stats;
}

TEST_F(Import, TakesBackANewColumnFamilyIfItFails) {
  Printed("ldb --db=host --create_if_missing put k v; printf '1 2\\n3\\n' > bad");
  ExpectFailure("tilegraph import host bad --column-family graphs", "bad, line 2");
  ExpectFailure("tilegraph add host --file bad --column-family graphs", "bad, line 2");
  EXPECT_EQ(Printed("ldb --db=host get k"), "v\n");
}

TEST_F(Import, WritesToAWalOutsideTheFolderOnlyWhenToldTo) {
  Printed(
      "tilegraph add host 1 2; mkdir wal; sed -i \"s|\\[DBOptions]|&\\nwal_dir=$PWD/wal|\" "
      "host/OPTIONS*");
  ExpectFailure("tilegraph add host 3 4", "--wal-dir");
  EXPECT_EQ(Printed("ls wal"), "");
  EXPECT_EQ(Printed("tilegraph add host 3 4 --wal-dir wal; tilegraph export host"), "1 2\n3 4\n");
}

TEST_F(Import, ReadsNamesThatLookLikeABannerOrAHeader) {
  Printed("tilegraph add db %%MatrixMarket bob; tilegraph export db | tilegraph import copy -");
  Printed("printf 'ann bob\\n1 2\\n2 3\\n' | tilegraph add copy --file -");
  EXPECT_EQ(Printed("tilegraph neighbors copy bob --in"), "\"%%MatrixMarket\"\nann\n");
}

TEST_F(Import, KeepsItsFolderTidyAndKnowsIt) {
  Printed("for run in 1 2 3 4; do echo 1 $run | tilegraph import db -; done");
  EXPECT_EQ(Printed("ls db/*.log | wc -l"), "1\n");
  ExpectFailure("rm db/CURRENT; tilegraph export db", "lost its file CURRENT");
}

TEST_F(Import, LeavesNoTraceOfABadFile) {
  Generate("edges", 100000);
  Printed("echo 1 x >> edges; tilegraph add old 1 2; mkdir empty");
  for (const std::string database : {"new", "old", "empty"}) {
    ExpectFailure("tilegraph import " + database + " edges --memory 1M", "edges, line 100001");
  }
  EXPECT_FALSE(Exists("new"));
  EXPECT_EQ(Printed("tilegraph export old; ls -A empty; find old -mindepth 1 -type d"), "1 2\n");
  EXPECT_EQ(Printed("tilegraph import new edges --skip-bad-lines; tilegraph export new | wc -l"),
            "100000\n");
}

TEST_F(Import, LeavesNoTraceWhenWritesFail) {
  Generate("edges", 200000);
  Printed("tilegraph add old 1 2");
  for (const std::string database : {"new", "old"}) {
    ExpectFailure("ulimit -f 100; tilegraph import " + database + " edges", "File too large");
  }
  EXPECT_FALSE(Exists("new"));
  EXPECT_EQ(Printed("tilegraph export old; find old -mindepth 1 -type d"), "1 2\n");
}

TEST_F(Import, LeavesTheGraphAsItWasAfterASignal) {
  Generate("edges", 300000);
  Printed("tilegraph add db 1 2; mkfifo pipe");
  for (const auto& [signal, status] : {std::pair{"INT", 130}, {"TERM", 143}, {"KILL", 137}}) {
    // The pipe stays open, so the import has spilled and waits for more.
    EXPECT_EQ(Printed(fmt::format("tilegraph import db pipe --memory 1M & exec 3> pipe;"
                                  "cat edges >&3; tilegraph add db 3 4 2>&1 | grep -o locked || :;"
                                  "kill -{} $!; wait $! || echo $?; tilegraph export db",
                                  signal)),
              fmt::format("locked\n{}\n1 2\n", status));
  }
  EXPECT_NE(Printed("find db -mindepth 2"), "");
  EXPECT_EQ(Printed("tilegraph add db 1 2; find db -mindepth 1 -type d"), "");
}

}  // namespace
}  // namespace tilegraph::test
