// Triples, arrows, tags and adjacency lists.

#include "tests/tools/formats/read_text.h"

namespace tilegraph::tools {
namespace {

TEST(Triples, JoinSubjectAndObject) {
  ExpectOneGraph(
      "[a]>[b] [b]>[c] [c]>[a]",
      {"a\tmentor\tb\nb\trival\tc\nc\tmentor\ta\n", "a mentor b\nb rival c\nc spouse a\n",
       "a,mentor,b,2014-01-01\nb,rival,c,2014-01-02\nc,rival,a,2014-01-02\n",
       "h,r,t\na,x,b\nb,y,c\nc,z,a\n", ",0,1,2\n0,a,x,b\n1,b,x,c\n2,c,y,a\n",
       "('a', 'x', 'b')\n('b', 'x', 'c')\n('c', 'y', 'a')\n",
       "a\tx\tb\nb\tname\t\"B b\"@en\nb\tage\t\"3\"^^xsd:int\nb\tx\tc\nc\tx\ta\n"});
  ExpectEdges({
      {"100\t_knows\t101\n101\t_likes\t102\n", "100>101 101>102"},
      {"11 mentor 12\n12 mentor 13\n13 rival 11\n", "11>12 12>13 13>11"},
      {"070\t_hypernym\t80\n80\t_part\t90\n", "[070]>[80] [80]>[90]"},
      {"a b c\n", "[a]>[c]", {.format = FileFormat::kTriples}},
      {"a knows b\nb knows c\n", "[a]>[knows] [b]>[knows]", {.columns = {"1", "2"}}},
  });
  EXPECT_EQ(SummaryOf("a knows b\nb likes c\n"),
            "triples, directed, names, 2 edges; merged 2 relations (--relation picks one)");
}

TEST(Triples, ArePickedByTheirRelation) {
  const ReaderOptions likes = {.relation = "likes"};
  ExpectEdges({
      {"a knows b\nb likes c\n", "[b]>[c]", likes},
      {"a knows b c\nb likes c a\nd\n", "[b]>[c] [b]>[a]", likes},
      {"<a> <http://x/knows> <b> .\n<b> <http://x#likes> <c> .\n", "[b]>[c]", likes},
      {"<a> <urn:p> <b> .\n<b> <urn:q> <c> .\n", "[a]>[b]", {.relation = "<urn:p>"}},
      {":START_ID,:END_ID,since,:TYPE\n1,2,9,knows\n2,3,9,likes\n", "2>3", likes},
      {"1\t2\tknows\n2\t3\tlikes\n", "2>3", likes},
      {"likes 1 2 x\nknows 2 3 x\n", "1>2", {.columns = {"2", "3", "1"}, .relation = "likes"}},
  });
  ExpectErrors({
      {"a knows b\nb like c\n", "\"knows\", \"like\"; did you mean \"like\"?", likes},
      {"<a> <urn:x:likes> <b> .\n<b> <urn:y:likes> <c> .\n", "give it in full", likes},
      {"1 2\n", "it has no relations for --relation", likes},
  });
}

TEST(Sif, HasAnyNumberOfTargets) {
  ExpectEdges({
      {"P1 pp P2\nP2 pp P3 P4\nP4 pd P1\nP5\n", "[P1]>[P2] [P2]>[P3] [P2]>[P4] [P4]>[P1]"},
      {"A a\tbinds to\tB b\tC c\nB b\tbinds to\tC c\n", "[A a]>[B b] [A a]>[C c] [B b]>[C c]"},
  });
  ExpectErrors({{"a pp b\nb pp\n", "line 2: expected a source", {.format = FileFormat::kSif}}});
}

TEST(NTriples, HaveNoVerticesForLiterals) {
  ExpectOneGraph(
      "[urn:é]>[_:b] [_:b]>[urn:c]",
      {"<urn:\\u00e9> <urn:p> _:b .\n# note\n_:b <urn:p> <urn:c> . # more\n",
       "<urn:é><urn:p>_:b.\n_:b <urn:n> \"a \\\" <b> .\"@en-GB .\n_:b <urn:p> <urn:c>.\n",
       "_:b <urn:n> \"1\"^^<urn:int> _:g .\n<urn:é> <urn:p> _:b <urn:g> .\n"
       "_:b <urn:p> <urn:c> _:g .\n",
       "<urn:é>\t<urn:p>\t_:b\n_:b\t<urn:p>\t<urn:c>\n"});
  const std::string good = "<a> <p> <b> .\n";
  ExpectErrors({
      {good + "<a> <p> <b>\n", "line 2: the full stop"},
      {good + "<a> <p> \"open .\n", "line 2: expected an <IRI>, _:name or"},
      {good + "\"a\" <p> <b> .\n", "line 2: expected an <IRI> or _:name as subject"},
      {good + "<a> <p> <b> ; <q> <c> .\n", "Turtle"},
      {good + "<\\ud800> <p> <b> .\n", "line 2"},
      {good + "<< <a> <p> <b> >> <q> <c> .\n", "inside a triple"},
  });
}

TEST(Rows, AreReadThroughArrowsTagsAndBrackets) {
  ExpectOneGraph(
      "1>2 2>3",
      {"1 -> 2\n2 -> 3\n",
       "1->2\n2→3\n",
       "2 <- 1\n3 <-- 2\n",
       "1 -> 2 -> 3\n",
       "{1 -> 2, 2 -> 3}\n",
       "from -> to\n1 => 2;\n2 => 3;\n",
       "1 -> 2 0.5\n2 -> 3 7\n",
       "\"1\" -> \"2\" [label=\"a -> b\"];\n2 -> 3 [w=1]\n",
       "1,->,2\n2,->,3\n",
       "(1)-[:KNOWS]->(2)\n(2)-[:KNOWS]->(3)\n",
       "e 1 2\ne 2 3\n",
       "E,1,2,0.5\nE,2,3,1\n",
       "t # 0\nv 1 C\nv 2 C\nv 3 O\ne 1 2 0\ne 2 3 0\nt # -1\n",
       "(1, 2)\n(2, 3)\n",
       "My edges\n(1, 2)\n(2, 3)\n",
       "[1,2],\n[2,3]\n",
       "[(1, 2, {'w': 1, 'x': ')'}), (2, 3, {})]\n",
       "[[1, 2],\n [2, 3]]\n",
       "edge(1,2).\nedge(2,3).\n",
       "<1 2>\n<2 3>\n",
       "  (1, 2)\t0.5\n  (2, 3)\t1.0\n",
       "# Links\n\nAs of May\n\n| to | from |\n|:--|--:|\n| 2 | 1 |\n| `3` | 2 |\nEnd\n",
       "x | y\n--|--\n1 | 2\n2 | 3\n",
       "| | |\n|-|-|\n| 1 | 2 |\n| 2 | 3 |\n",
       "| 1 | 2 |\n| 2 | 3 |\n",
       "|    |   0 |   1 |\n|---:|----:|----:|\n|  0 |   1 |   2 |\n|  1 |   2 |   3 |\n",
       " src | dst\n-----+-----\n   1 |   2\n   2 |   3\n(2 rows)\n"});
  ExpectEdges({
      {"2 -- 1\n2 <-> 3\n", "1-2 2-3"},
      {"1 -> 2\n2 -- 3\n", "1>2 2>3 3>2"},
      {"New York -> Los Angeles 5\nLos Angeles -> Rome 2\n",
       "[New York]>[Los Angeles] [Los Angeles]>[Rome]"},
      {"('a, b', \"O'Neil\")\n", "[a, b]>[O'Neil]"},
      {"(0, 0) (0, 1) {}\n", "[(0, 0)]>[(0, 1)]"},
      {"| a | b |\n|---|---|\n| x \\| y | z |\n", "[x | y]>[z]"},
  });
  ExpectErrors({
      {"1 -> 2\n2 -> 3\n3\n", "line 3: expected a vertex and then an arrow"},
      {"1 -> 2\n2 -> x\n3 -> 4\n", "line 2: the id \"x\" is not a number"},
      {PathGraph(2000, " -- ", "\n") + "1 -> 3\n", "line 2001: it has a direction"},
      {"(1, 2)\n(2, 3)\n(3, 4\n", "line 3: expected a row such as (1, 2)"},
      {"t # 0\ne 1 2\nt # 1\ne 1 2\n", "line 3: a second graph"},
      {"| a | b |\n|-|-|\n| 1 | 2 |\n\n| c | d |\n|-|-|\n| 3 | 4 |\n", "line 6: a second table"},
  });
}

TEST(AdjacencyLists, AreReadInEachForm) {
  ExpectOneGraph("1>2 1>3 1>4 2>3 3>1 3>4",
                 {"1 2 3 4\n2 3\n3 1 4\n4\n", "1 2 3 4\n2 3\n3 1 4\n", "1,2,3,4\n2,3,,\n3,1.0,4,\n",
                  "1: 2 3 4\n2: 3\n3: 1 4\n4:\n", "1:2,3,4\n2:3\n3:1,4\n",
                  "1: [2, 3, 4]\n2: [3]\n3: [1, 4]\n4: []\n", "1 -> 2, 3, 4\n2 -> 3\n3 -> 1, 4\n",
                  "1\t2,3,4\n2\t3\n3\t1,4\n", "1\t2 3 4\n2\t3\n3\t1 4\n",
                  "id,friends\n1,\"2,3,4\"\n2,3\n3,\"1,4\"\n",
                  "Report,\nid,name,friends\n1,a,2;3;4\n2,b,3\n3,c,1;4\n", "1,2;3;4\n2,3\n3,1;4\n",
                  "1 [2, 3, 4]\n2 [3]\n3 {1, 4}\n4 set()\n",
                  ",node,neighbors\n0,1,\"[2, 3, 4]\"\n1,2,[3]\n2,3,\"[1, 4]\"\n3,4,[]\n",
                  "1 3\n2 {}\n3 {'weight': 2}\n4 {}\n2 1\n3 {}\n3 2\n1 {}\n4 {}\n4 0\n"});
  ExpectEdges({
      {"a b c\nb c\nc\n", "[a]>[b] [a]>[c] [b]>[c]"},
      {"A a;B b;C c\nB b;C c\nC c\n", "[A a]>[B b] [A a]>[C c] [B b]>[C c]"},
      {"a,\"['b', 'c']\"\nb,['c']\n", "[a]>[b] [a]>[c] [b]>[c]"},
      {"#a.py\n# GMT Mon\n# \n7 8 9\n", "7>8 7>9"},
      {"1 2 3\n", "1>2 1>3", {.format = FileFormat::kAdjacency}},
      {"id,age,pals\n1,30,2|3\n2,40,3\n",
       "1>2 1>3 2>3",
       {.format = FileFormat::kAdjacency, .columns = {"id", "pals"}}},
  });
  ExpectErrors(
      {{"1 2 3 4 5\n1 2\n1 3 4\n", "--format adjacency"}, {"1 2\n2 {}\n", "may be truncated"}});
}

TEST(AdjacencyLists, MayBeLongerAndWiderThanTheSample) {
  constexpr uint64_t kVertices = 20000;
  std::string regular;
  std::string hub = "0";
  for (uint64_t v = 0; v < kVertices; ++v) {
    regular += fmt::format("{} {} {} {}\n", v, (7 * v + 1) % kVertices, (7 * v + 3) % kVertices,
                           (7 * v + 5) % kVertices);
  }
  for (uint64_t v = 1; v <= 4 * kVertices; ++v) hub += fmt::format(" {}", v);
  EXPECT_EQ(SummaryOf(regular, {.format = FileFormat::kAdjacency}),
            "adjacency lists, directed, 60000 edges");
  EXPECT_EQ(SummaryOf(hub + "\n1 2\n2 3 4\n3\n"), "adjacency lists, directed, 80003 edges");
}

}  // namespace
}  // namespace tilegraph::tools
