#include <fmt/core.h>

#include "tests/support/corpus.h"
#include "tests/tools/verbs/shell.h"

namespace tilegraph::test {
namespace {

class PropertyCommands : public ShellTest {
 protected:
  void ImportMail() const {
    Printed(
        "printf 'from,to,time,size,note\\nann,bob,2024-05-01,10,=1+1\\nann,bob,2024-05-03,,\"\"\\n"
        "ann,cy,2024-05-02,30,\\ncy,bob,2024-05-04,40,x\\n' > mail.csv;"
        "tilegraph import db mail.csv --properties all --edge-key time");
  }
};

constexpr const char* kMailExport =
    "source,target,time,size,note\n"
    "ann,bob,2024-05-01T00:00:00Z,10,'=1+1\n"
    "ann,bob,2024-05-03T00:00:00Z,,\"\"\n"
    "ann,cy,2024-05-02T00:00:00Z,30,\n"
    "cy,bob,2024-05-04T00:00:00Z,40,x\n";

TEST_F(PropertyCommands, ExportWhatImportsAgain) {
  ImportMail();
  EXPECT_EQ(Printed("tilegraph export db --format csv"), kMailExport);
  EXPECT_EQ(Printed("tilegraph export db --format csv --salvage --strict"), kMailExport);
  for (const std::string file : {"o.csv.gz", "o.tsv", "o.graphml"}) {
    EXPECT_EQ(
        Printed(fmt::format("tilegraph export db {0}; tilegraph import db_{0} {0} --properties all "
                            "--edge-key time; tilegraph export db_{0} --format csv",
                            file)),
        kMailExport);
  }
}

TEST_F(PropertyCommands, ExportAStringThatNamesADirectionAsText) {
  EXPECT_EQ(
      Printed("tilegraph add db 2 1 --set type=undirected; tilegraph export db o.csv; tilegraph "
              "import copy o.csv --properties all; tilegraph export copy --format csv"),
      "source,target,type\n2,1,\"undirected\"\n");
}

TEST_F(PropertyCommands, ExportOneNumberToMatrixMarket) {
  Printed(
      "printf 'source,target,w,n\\n1,2,0.1,\\n3,2,-0.0,5\\n' | tilegraph import db - --properties "
      "all --undirected");
  EXPECT_EQ(Printed("tilegraph export db --format mtx --properties w"),
            "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 0.1\n3 2 -0.0\n");
  ExpectFailure("tilegraph export db o.mtx", "--properties NAME");
  ExpectFailure("tilegraph export db o.mtx --properties n", "has nulls");
  EXPECT_FALSE(Exists("o.mtx"));
}

TEST_F(PropertyCommands, NeverDropValuesSilently) {
  ImportMail();
  EXPECT_NE(Shell("tilegraph import bare mail.csv")
                .err.find(R"("time", "size", "note" (--properties all keeps them))"),
            std::string::npos);
  EXPECT_NE(Shell("tilegraph import last mail.csv --properties all")
                .err.find("--edge-key keeps parallel edges"),
            std::string::npos);
  EXPECT_NE(Shell("tilegraph export db").err.find("left out the properties"), std::string::npos);
  ExpectFailure("tilegraph pack db a.tga", "--drop-properties");
  EXPECT_FALSE(Exists("a.tga"));
  EXPECT_EQ(
      Printed("tilegraph pack db a.tga --drop-properties; tilegraph unpack a.tga | grep -vc '#'"),
      "3\n");
  const std::string migrate =
      "tilegraph add numbers 1 2 --set w=1; tilegraph repack numbers --to-edge-keys --to keys";
  ExpectFailure(migrate, "--drop-properties");
  Printed(migrate + " --drop-properties");
}

TEST_F(PropertyCommands, QueryTheEdgesOfAVertex) {
  ImportMail();
  const std::string edges = "tilegraph edges db ann --properties size ";
  EXPECT_EQ(Printed(edges + "--order-by size --descending"),
            "source,target,size\nann,cy,30\nann,bob,10\nann,bob,\n");
  EXPECT_EQ(Printed(edges + "--filter time --min 2024-05-02 --max 2024-05-02"),
            "source,target,size\nann,cy,30\n");
  EXPECT_EQ(Printed(edges + "--neighbor bob --key 2024-05-01"), "source,target,size\nann,bob,10\n");
  EXPECT_EQ(Printed("tilegraph edges db bob --in --properties none"),
            "source,target\nann,bob\nann,bob\ncy,bob\n");
  const std::string page = edges + "--order-by time --limit 2 ";
  EXPECT_EQ(Printed(page + "2> token;" + page + "$(cut -d: -f2 token)"),
            "source,target,size\nann,bob,10\nann,cy,30\nsource,target,size\nann,bob,\n");
  EXPECT_EQ(Printed(edges + "--count;" + edges +
                    "--count --filter size --min 20; tilegraph degree db ann; tilegraph edges db "
                    "nobody --count"),
            "3\n1\n2\n0\n");
  ExpectFailure(edges + "--filter size --min x", R"(the value "x" of property "size")");
  ExpectFailure(edges + "--order-by colour", "colour");
  ExpectFailure(edges + "--min 1", "--filter", 2);
}

TEST_F(PropertyCommands, WriteSingleRecords) {
  EXPECT_EQ(
      Printed(
          "tilegraph add db 1 2 --set t=5 --set w=0.5 --edge-key t; tilegraph add db 1 2 --set t=6;"
          "tilegraph add db 1 2 --set t=7 --set w=1; tilegraph remove db 1 2 --key 6;"
          "tilegraph add-property db ok:bool; tilegraph add db 1 2 --set t=7 --set ok=true;"
          "tilegraph add db 1 2 2>&1; tilegraph edges db 1"),
      "the edge is already present; --set t=VALUE adds a parallel "
      "edge\nsource,target,t,w,ok\n1,2,5,0.5,\n1,2,7,,true\n");
  ExpectFailure("tilegraph add db 1 3", "needs --set t=VALUE");
  ExpectFailure("tilegraph add db 1 3 --set w=1", R"(the edge key "t" is null)");
  ExpectFailure("tilegraph add db 1 3 --set t=1 --set w=x", R"(the value "x" of property "w")");
  ExpectFailure("tilegraph add db 1 3 --set t=1 --set weight=1", R"(no property "weight")");
  ExpectFailure("tilegraph add-property db x:int", "NAME:TYPE", 2);
  EXPECT_EQ(Printed("tilegraph has db 1 3; tilegraph remove db 1 2; tilegraph edges db 1 --count"),
            "false\n0\n");
}

TEST_F(PropertyCommands, ApplyFilesToAnExistingGraph) {
  ImportMail();
  Printed(
      "printf 'from,to,time,size\\ndan,ann,2024-06-01,1\\n' > more.csv;"
      "printf 'from,to,time\\nann,bob,2024-05-01\\nx,y,2024-05-01\\n' > old.csv;"
      "printf 'from,to,time,score\\ndan,ann,2024-06-02,0.5\\n' > new.csv");
  EXPECT_EQ(Printed("tilegraph add db --file more.csv --properties all; tilegraph remove db --file "
                    "old.csv --edge-key time;"
                    "tilegraph import db new.csv --properties all; tilegraph edges db dan "
                    "--properties size,score;"
                    "tilegraph edges db ann --neighbor bob --properties time"),
            "source,target,size,score\ndan,ann,1,\ndan,ann,,0.5\nsource,target,time\nann,bob,2024-"
            "05-03T00:00:00Z\n");
  ExpectFailure("echo a b | tilegraph import db -", "pass --properties all");
  ExpectFailure("tilegraph import db more.csv --properties size:string", "has type int64");
  ExpectFailure(
      "printf 'from,to,time,size\\nnew,b,2024-01-01,1\\na,b,2024-01-01,x\\n' | tilegraph add db "
      "--file - --properties all",
      "line 3");
  EXPECT_EQ(Printed("tilegraph has db new b"), "false\n");
}

TEST_F(PropertyCommands, ReportTheSchemaAndItsSize) {
  ImportMail();
  const std::string json = Printed("tilegraph stats db --json | tr -d ' \\n'");
  for (const char* part :
       {R"("edges":3,"records":4)", R"("schema":[{"name":"time","type":"timestamp"},)",
        R"("edge_key":"time")"}) {
    EXPECT_NE(json.find(part), std::string::npos) << json;
  }
  Printed(
      "tilegraph stats db --json | grep '\"property_bytes\": [1-9]'; tilegraph stats db | grep "
      "'time  *timestamp, edge key, [1-9]'");
}

TEST_F(PropertyCommands, KeepEveryValueOfRealGraphs) {
  SKIP_WITHOUT_SHARED_DATA();
  for (const TableRow& row : ReadSharedTable("properties/reference.tsv")) {
    const std::string& key = row.at("edge_key");
    // awk prints the numbers of both sides in one form.
    Printed(fmt::format(
        "rm -rf db; tilegraph import db '{0}' --properties all {1};"
        "normalize() {{ awk -F, 'NR > 1 {{ printf \"%s %s %.17g %.17g\\n\", $1, $2, $3, $4 }}' | "
        "sort -u; }};"
        "cmp <(tilegraph export db --format csv | normalize) <(xzcat '{0}' | normalize)",
        SharedPath("properties/" + row.at("graph") + ".csv.xz"),
        key == "-" ? "" : "--edge-key " + key));
  }
}

using ResourceLimits = ShellTest;

TEST_F(ResourceLimits, OnAddressSpaceGiveAnErrorAndNoCrash) {
  Printed("echo 1 2 > e; tilegraph import db e");
  if (Shell("ulimit -v 300000; tilegraph --version").exit_status != 0)
    GTEST_SKIP() << "this build needs more address space to start";
  for (const std::string arguments : {"import new e", "add db 2 3", "neighbors db 1"}) {
    const CommandResult result = Shell("ulimit -v 300000; tilegraph " + arguments);
    EXPECT_TRUE(result.exit_status == 0 || (result.exit_status == 1 && !result.err.empty()))
        << arguments << ": " << result.exit_status << result.err;
  }
}

}  // namespace
}  // namespace tilegraph::test
