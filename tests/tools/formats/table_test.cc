#include "tests/tools/formats/read_text.h"

namespace tilegraph::tools {
namespace {

using namespace std::string_literals;

TEST(Tables, GiveOneGraphHoweverTheyWereSaved) {
  for (const std::string& contents : {
           "1 2\n30 4\n"s,
           "1 2\r\n30 4"s,
           "1 2\r30 4\r"s,
           "\xef\xbb\xbf"
           "1\t2\n30 4\n\x1a"s,
           "\xff\xfe"
           "1\0,\0002\0\n\0003\0000\0,\0004\0"s,
           "'source','target'\n'1','2'\n'30','4'\n"s,
           "Tail Head Cost\n1 2 0.5\n30 4 1.5\n"s,
           "_id,_start,_end\n0,1,2\n1,30,4\n"s,
           "  1   2  \n\n \t\n30\t\t4\n"s,
           "# Nodes: 4 Edges: 2\n% caf\xe9\n1 2 # first\n//more\n#5 6\n30 4\n"s,
           "1, 2\n,\n30 ,4,\n"s,
           "1;2;0,5\n30;4;1,5\n"s,
           "1 2 0,5\n30 4 1,5\n"s,
           "1|2|a b\n30|4|c, d\n"s,
           "\"1\",\"2\"\n\" 30\",'4'\n"s,
           "1.0,2.00\n3.000000000000000000e+01,+4\n"s,
           "1,0;2,0\n30,0;4,0\n"s,
           "1 2 {'weight': 1, 'colour': 2}\n30 4 {}\n"s,
           "sep=;\nfrom;to\n1;2\n30;4\n"s,
           "Links, as of May\n\nSOURCE,TARGET\n1,2\n30,4\n"s,
           "Edges from 2020 to 2021\nsrc dst\n1 2\n30 4\n"s,
           "Monthly report\t\n1\t2\n30\t4\n"s,
           "weight,Target,note,Source\n9,2,\"two\nlines\",1\n9,4,,30\n"s,
           ",source,target\n0,1,2\n1,30,4\n"s,
           "\"from\" \"to\"\n\"1\" 1 2\n\"2\" 30 4\n"s,
           "start,end,from_user,to_user,source,target\n7,7,8,8,1,2\n7,7,8,8,30,4\n"s,
           "weight,to_user,from_user\n7,2,1\n7,4,30\n"s,
           ":TYPE,:END_ID(P),:START_ID(P)\nKNOWS,2,1\nKNOWS,4,30\n"s,
           "creationDate|Person.id|Person.id\n9|1|2\n9|30|4\n"s,
           "creationDate|Person1Id|Person2Id\n9|1|2\n9|30|4\n"s,
           "userId,movieId,rating\n1,2,5\n30,4,5\n"s,
           "Edge list, 2024\nu,v\n1,2\n30,4\n"s,
           "left right\n1 2\n30 4\n"s,
           "# target source\n2 1\n4 30\n"s,
           "source,target\n1,2\n\xef\xbb\xbfsource,target\n30,4\n"s,
       }) {
    EXPECT_EQ(EdgesOf(contents), "1>2 30>4") << contents;
  }
}

TEST(Tables, KeepNames) {
  ExpectEdges({
      {"a b\nb c\n", "[a]>[b] [b]>[c]"},
      {"node1 node2\nnode2 node3\n", "[node1]>[node2] [node2]>[node3]"},
      {"start end\nend start\n", "[start]>[end] [end]>[start]"},
      {"ann,1\nbob,007\n", "[ann]>[1] [bob]>[007]"},
      {"10.0.0.1 192.168.100.200\n", "[10.0.0.1]>[192.168.100.200]"},
      {"Source,Target\n\"Lee, A \"\"B\"\"\", New York \n", "[Lee, A \"B\"]>[New York]"},
      {"from,to\r\n\"a\r\nb\",c\r\nc,d\r\n", "[a\r\nb]>[c] [c]>[d]"},
      {"\"Weird Al\" Y\tLee, A\n", "[\"Weird Al\" Y]>[Lee, A]"},
      {"hero1,hero2\nThor,Loki\n", "[Thor]>[Loki]"},
      {"source,target\n#go,#rust\n# a, b\n", "[#go]>[#rust]"},
      {"source,target\n#go,#rust\na,b\n", "[a]>[b]", {.comments = "#"}},
      {"source,target\nZo\xeb,\x80\n", "[Zoë]>[€]", {.encoding = "windows-1252"}},
      {"# caf\xe9\nZoë Zoé\n", "[Zoë]>[Zoé]"},
      {"\xc0 \xc1\n", "[А]>[Б]", {.encoding = "cp1251"}},
      {"\xc0 \xc1\n", "[\xc0]>[\xc1]", {.encoding = "bytes"}},
      {"007 7\n", "[007]>[7]", {.ids = IdKind::kName}},
  });
}

TEST(Tables, FollowTheFlags) {
  ExpectEdges({
      {"1,2,3\n", "3>1", {.columns = {"3", "1"}}},
      {"A title\nx,y,z\n1,2,3\n", "3>2", {.columns = {"Z", "y"}}},
      {"1:2\n", "1>2", {.delimiter = ':'}},
      {"9 2\n1 2\n3 4\n", "1>2 3>4", {.header = true}},
      {"source,target\na,b\n", "[source]>[target] [a]>[b]", {.header = false}},
      {"007 8\n", "7>8", {.ids = IdKind::kNumber}},
      {"2 1\n1 2\n", "1-2", {.undirected = true}},
      {"18446744073709551615 0\n", "18446744073709551615>0"},
      {"", ""},
      {"source,target\n", ""},
  });
}

TEST(Tables, TakeTheDirectionFromTheirFormat) {
  ExpectEdges({
      {"# Undirected graph\n2 1\n", "2>1"},
      {"% sym unweighted\n2 1\n", "1-2"},
      {"% sym unweighted\n2 1\n3 3\n", "1>2 2>1 3>3", {.undirected = false}},
      {"Source,Target,Type\n2,1,Undirected\n", "1-2"},
      {"Source,Target,Type\n2,1,Undirected\n3,1,Directed\n", "1>2 2>1 3>1"},
      {"Source,Target,Type\n2,1,friend\n", "2>1"},
  });
}

TEST(Tables, NameTheLineAndCauseOfAnError) {
  ExpectErrors({
      {"1 2\n3\n", "line 2: expected 2 fields"},
      {"1 2\r\n\r\n3 x\r\n", "line 3: the id \"x\" is not a number"},
      {"x 2\n3 4\n", "line 1: the id \"x\""},
      {"1 2\nfoo bar\n", "line 2: the id \"foo\""},
      {"1\t2\t9\n3\t\t9\n4\t5\t9\n", "line 2: an id is missing"},
      {"\t20\t1\n20\t30\t2\n30\t10\t1\n10\t40\t2\n", "line 1: an id is missing"},
      {"1,2\n#N/A,3\n", "line 2: the id \"#N/A\""},
      {"1 -2\n", "is negative"},
      {"1 18446744073709551616\n", "is too large"},
      {"1 2.5\n", "not a whole number"},
      {"a,b\n1.23457E+15,1.23458E+15\n", "line 2: the id \"1.23457E+15\" may have been rounded"},
      {"ann,12\nbob,1.23457E+15\n", "line 2: the id \"1.23457E+15\" may have been rounded"},
      {"9007199254740993.0 1\n", "rounded"},
      {"1;1,500\n", "thousands separator"},
      {"1.129.000.001;10.995.116.278.468\n", "thousands separator"},
      {"007 7\n", "--ids number"},
      {"from,to\n\"a\nb\",c\n\"d,e\n", "line 4: a quote is not closed"},
      {"\"a\"b,c\n1,2\n3,4\n5,x\n", "line 4", {.header = true}},
      {"from,to\nLee, A,Bob\n", "line 2: it has 3 fields"},
      {"ann bob\nNew York Boston\n", "line 2: it has 3 fields"},
      {"ann knows bob\n", "--columns"},
      {"a,b;c\nd,e;f\n", "--delimiter"},
      {"x,y,z\n1,2,3\n", "--columns"},
      {"source,target,target\n1,2,3\n", "two columns are called"},
      {"x,y\n1,2\n", "--columns names \"z\"", {.columns = {"z", "y"}}},

      {"Zoë a\nZo\xeb b\n", "line 2: a name is not UTF-8; pass --encoding"},
      {"\xff\xfe"
       "1\0 \0002"s,
       "byte 6 is not valid UTF-16LE"},
      {"Source,Target,Type\n1,2,Undirected\n1,3,Undirekted\n", "line 3: the type"},
      {"% asym unweighted\n% 3 9 9\n1 2\n", "declares 3 edges, but the file ends after 1"},
      {"<?xml version=\"1.0\"?>\n", "looks like XML"},
      {"\0001\0,\0002\0\n"s, "--encoding utf-16"},
      {"PAR1\x15\0\x15\0\x15\0,\0"s, "Python package"},
      {"from,to,note\na,b,\"say \\\"hi\\\"\"\nb,a,x\n", "backslash"},
      {"\x7f\x01\x02\0\0\0\0\0\0\0"s, "binary data"},
  });
}

TEST(Tables, RefuseWhatPassesTheLimits) {
  const std::string longest(kMaxNameBytes, 'n');
  EXPECT_EQ(EdgesOf("a " + longest), "[a]>[" + longest + "]");
  ExpectErrors({
      {"a n" + longest, "longer than the limit of 65536 bytes"},
      {PathGraph(9, " ", "\n") + std::string((64 << 20) + 1, '1'), "line 10: it is longer"},
      {"1,2\n1,2" + std::string(1 << 16, ','), "line 2: it has more than 65536 columns"},
  });
}

// Long enough for the fast path and for many buffers.
TEST(Tables, ReadLongFilesLikeShortOnes) {
  constexpr size_t kEdges = 40000;
  const std::string expected = EdgesOf(PathGraph(kEdges, ".0 ", ".0\n"));
  ASSERT_TRUE(expected.ends_with(" 40000>40001"));
  for (const char* end : {"\n", "\r\n", "\r", ",9\n", ",\"a\n7,7\"\n"}) {
    EXPECT_TRUE(EdgesOf(PathGraph(kEdges, ",", end)) == expected) << end;
  }
  for (const char* bad : {"1 x", "1 2x", "1 02", "1", "1 18446744073709551616"}) {
    ExpectErrors({{PathGraph(kEdges, " ", "\r\n") + bad + "\r\n1 2\r\n", "line 40001: "}});
  }
}

TEST(Tables, SayWhatWasDroppedOrGuessed) {
  EXPECT_EQ(SummaryOf("to;Weight;from\n1;2;3\n"),
            "CSV, directed, 1 edge; ignored column \"Weight\"");
  EXPECT_EQ(SummaryOf("% asym x\n% 1 5 5\n1 2 3 4\n"),
            "KONECT, directed, 1 edge; 5 vertices declared; ignored columns \"weight\", \"time\"");
  EXPECT_EQ(SummaryOf("a,b\n"),
            "CSV, directed, names, 1 edge; read the first row as an edge (--header yes skips it)");
  EXPECT_EQ(SummaryOf("1 2\n3\n4 5\n-1 2\n", {.skip_bad_lines = true}),
            "edge list, directed, 2 edges; skipped 2 bad lines, the first at input, line 2: "
            "expected 2 fields, but found 1, starting with \"3\"");
  for (const auto& [contents, flag] :
       {std::pair{"# Undirected graph: g\n1 2\n", "--undirected"},
        {"0,1\n1,2\n", "pandas's header (--header yes"},
        {"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 0.0\n2 1 1\n",
         "read 1 zero value as edges (--skip-zeros"},
        {"<graphml><graph><node id='1'/><node id='2'/><node id='9'/><edge source='1' "
         "target='2'/></graph></graphml>",
         "dropped 1 isolated vertex"}}) {
    EXPECT_NE(SummaryOf(contents).find(flag), std::string::npos) << SummaryOf(contents);
  }
}

}  // namespace
}  // namespace tilegraph::tools
