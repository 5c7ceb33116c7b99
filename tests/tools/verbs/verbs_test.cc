#include "tools/verbs/verbs.h"

#include "tests/support/checks.h"
#include "tests/tools/verbs/shell.h"
#include "tools/cli/progress.h"

namespace tilegraph::tools {
namespace {

using Verbs = test::ShellTest;

TEST_F(Verbs, EachHasHelpWithAnExample) {
  const std::string overview = Printed("tilegraph --help");
  for (const std::unique_ptr<Verb>& verb : AllVerbs()) {
    Syntax syntax;
    verb->Declare(&syntax);
    EXPECT_NE(overview.find("\n  " + syntax.name + ' '), std::string::npos);
    const std::string help = Printed("tilegraph " + syntax.name + " --help");
    EXPECT_NE(help.find("tilegraph " + syntax.name, help.find("\nExample")), std::string::npos);
  }
}

TEST_F(Verbs, WrongUsageHasStatusTwo) {
  for (const auto& [arguments, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "Usage:"},
           {"inport db", "no verb \"inport\"; did you mean \"import\"?"},
           {"import db", "FILE is missing"},
           {"import db f --fast", "no flag \"--fast\""},
           {"import db f --undriected", "did you mean \"--undirected\"?"},
           {"import db f --format grapml", "did you mean \"graphml\"?"},
           {"drop db", "--graph is missing"},
           {"export db --strict", "needs --salvage"},
           {"import db f --memory lots", "such as 512M"},
           {"import db f --codec zip", "one of kt"},
           {"import db f --directed --undirected", "exclude each other"},
           {"import db f --out-only --undirected", "exclude each other"},
           {"import db f --columns 0,1", "count from 1"},
           {"import db f --encoding klingon", "iconv"},
           {"has db 1 2 3", "one argument too many"},
           {"add db 1", "either U V or --file"},
           {"remove db 1 2 --vertex 1", "one of"},
           {"generate sbm --vertices 2 --edges 9", "at most 2 edges"}}) {
    ExpectFailure("tilegraph " + arguments, words, 2);
  }
  EXPECT_FALSE(Exists("db"));
}

TEST_F(Verbs, QueryAndChangeAGraph) {
  Printed("printf '1 3\\n1 2\\n2 1\\n1 1\\n' | tilegraph import db -");
  EXPECT_EQ(Printed("tilegraph neighbors db 1; tilegraph degree db 1 --in"), "1\n2\n3\n2\n");
  EXPECT_EQ(Printed("tilegraph has db 1 3; tilegraph has db 3 1"), "true\nfalse\n");
  EXPECT_EQ(Printed("tilegraph neighbors db 99; tilegraph degree db 99"), "0\n");
  EXPECT_EQ(Printed("tilegraph add db 18446744073709551615 0; tilegraph remove db 1 2;"
                    "printf '5,6\\n7,1\\n' | tilegraph add db --file -;"
                    "echo 5 6 | tilegraph remove db --file -; tilegraph compact db;"
                    "tilegraph export db out; cat out"),
            "1 1\n1 3\n2 1\n7 1\n18446744073709551615 0\n");
  EXPECT_EQ(Printed("tilegraph remove db --vertex 1; tilegraph export db"),
            "18446744073709551615 0\n");
}

TEST_F(Verbs, TakeAndPrintNames) {
  Printed("printf 'Source,Target\\nAnn Lee,zed\\n' | tilegraph import db - --undirected");
  EXPECT_EQ(Printed("tilegraph add db bob zed; tilegraph add db '\"Ann Lee\"' 7;"
                    "echo 'zed Al' | tilegraph add db --file -; tilegraph neighbors db zed"),
            "Al\n\"Ann Lee\"\nbob\n");
  EXPECT_EQ(Printed("tilegraph has db 7 'Ann Lee'; tilegraph degree db nobody"), "true\n0\n");
  EXPECT_EQ(Printed("printf 'zed bob\\nzed who\\n' | tilegraph remove db --file -;"
                    "tilegraph remove db --vertex Al; tilegraph remove db 7 'Ann Lee';"
                    "tilegraph export db"),
            "\"Ann Lee\" zed\n");
  ExpectFailure("tilegraph export db --format mtx", "no place for names");
}

TEST_F(Verbs, KeepGraphsApart) {
  Printed("tilegraph add db 1 2 --graph a; tilegraph add db 4 3 --graph b --undirected");
  EXPECT_EQ(Printed("tilegraph export db --graph a; tilegraph export db --graph b"), "1 2\n3 4\n");
  ExpectFailure("tilegraph export db", "--graph picks one of: a, b");
  ExpectFailure("tilegraph add db 1 2 --graph a --undirected", "the graph is directed");
}

TEST_F(Verbs, DropAGraphAndSuggestItsName) {
  Printed("tilegraph add db 1 2 --graph roads; tilegraph add db a b --graph people");
  for (const char* verb : {"drop db", "stats db", "verify db", "neighbours db 1"}) {
    ExpectFailure(std::string("tilegraph ") + verb + " --graph raods", "did you mean \"roads\"?");
  }
  EXPECT_EQ(Printed("tilegraph drop db --graph roads; tilegraph neighbours db a"), "b\n");
  ExpectFailure("tilegraph drop db --graph people; tilegraph export db", "holds no graph");
  ExpectFailure("tilegraph drop none --graph people", "no database is there");
}

TEST_F(Verbs, AddSaysWhatItCreatesAndHowItReadsAnId) {
  EXPECT_EQ(Printed("tilegraph add db 1 2 2>&1; tilegraph add db 2 3 2>&1"),
            "created database db and graph \"default\" (directed, numbers)\n");
  EXPECT_EQ(Printed("echo a b | tilegraph add db --file - --graph defualt 2>&1 | grep created"),
            "created graph \"defualt\" (directed, names); did you mean \"default\"?\n");
  EXPECT_TRUE(Printed("tilegraph add db 007 8 2>&1").starts_with("read \"007\" as the number 7;"));
}

TEST_F(Verbs, CompareTakesADatabaseAsItTakesItsFile) {
  Printed(
      "tilegraph generate sbm --vertices 50 --edges 200 > e; tilegraph import db e --undirected "
      "--graph g");
  Printed(
      "tilegraph compare db | grep ^archive | cut -c-52 > sizes; test -s sizes;"
      "tilegraph compare e --undirected | grep ^archive | cut -c-52 | cmp - sizes");
}

TEST_F(Verbs, FailWithoutChangingOrCreatingAnything) {
  for (const char* verb : {"neighbors db 1", "degree db 1", "has db 1 2", "export db",
                           "remove db 1 2", "compact db"}) {
    ExpectFailure(std::string("tilegraph ") + verb, "no database is there");
  }
  ExpectFailure("tilegraph add db 1 -2", "is negative");
  ExpectFailure("tilegraph add db --file missing", "cannot read missing");
  ExpectFailure("printf '1 2\\n3\\n' | tilegraph add db --file -", "line 2");
  EXPECT_FALSE(Exists("db"));

  Printed("echo 1 2 | tilegraph import db - --out-only; mkdir other; touch other/notes");
  ExpectFailure("printf '5 6\\n3\\n' | tilegraph add db --file -", "line 2");
  ExpectFailure("printf '1 2\\n3\\n' | tilegraph remove db --file -", "line 2");
  ExpectFailure("tilegraph add db a b", "not a number");
  ExpectFailure("tilegraph degree db 18446744073709551616", "too large");
  ExpectFailure("tilegraph neighbors db 2 --in", "--out-only");
  ExpectFailure("tilegraph export db > /dev/full", "No space left");
  ExpectFailure("tilegraph add other 1 2", "not a database");
  EXPECT_EQ(Printed("tilegraph export db; ls other"), "1 2\nnotes\n");
}

TEST_F(Verbs, ExportEachFormatSoThatItImportsAgain) {
  Printed("printf '2 0\\n2 3\\n' | tilegraph import db - --undirected");
  EXPECT_EQ(Printed("tilegraph export db --format csv"), "source,target\n0,2\n2,3\n");
  EXPECT_EQ(Printed("tilegraph export db --format metis | grep -v %"), "4 2\n3\n\n1 4\n3\n");
  EXPECT_EQ(Printed("tilegraph export db --format mtx | grep -v %"), "4 4 2\n3 1\n4 3\n");
  EXPECT_EQ(
      Printed("for f in mtx metis; do tilegraph export db --format $f | tilegraph import $f -;"
              "tilegraph export $f; done"),
      "0 2\n2 3\n0 2\n2 3\n");
  EXPECT_EQ(Printed("printf 'p tw 4 1\\n1 2\\n' | tilegraph import declared -;"
                    "tilegraph export declared --format metis"),
            "4 1\n2\n1\n\n\n");
  ExpectFailure("tilegraph add db 5 5; tilegraph export db out --format metis", "1 self-loop");
  ExpectFailure("tilegraph add arcs 1 2; tilegraph export arcs --format metis", "only undirected");
  EXPECT_FALSE(Exists("out"));
}

TEST(Progress, ShowsRateAndTimeLeft) {
  EXPECT_EQ(ProgressLine("reading", 25000, 100000, 30),
            "reading [======                  ]  25%  833.3/s  1:30 left");
  EXPECT_EQ(ProgressLine("reading", 5000000, 0, 2), "reading  5.0M  2.5M/s");
}

}  // namespace
}  // namespace tilegraph::tools
