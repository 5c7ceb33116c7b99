// What is refused as doubtful, and what must not be.

#include "tests/tools/formats/read_text.h"
#include "tools/cli/parse_arguments.h"
#include "tools/formats/input/lines.h"
#include "tools/formats/name_quoting.h"
#include "tools/formats/reader_flags.h"
#include "tools/generate/random.h"

namespace tilegraph::tools {
namespace {

// Parses flags as the command line does.
ReaderOptions ParseFlags(std::string_view flags) {
  ReaderOptions options;
  Syntax syntax;
  DeclareReaderFlags(&syntax, &options);
  std::vector<std::string> words;
  while (!flags.empty()) words.emplace_back(Unquote(TakeWord(&flags)));
  EXPECT_OK(ParseArguments(syntax, words));
  return options;
}

struct AmbiguousFile {
  std::string contents;
  std::string flags;  // The refusal names them.
  std::string edges;  // With those flags.
};

TEST(Recognition, RefusesAmbiguousFilesWithFlagsThatWork) {
  const std::vector<AmbiguousFile> files = {
      {"Id,Label\n1,Ann\n2,Bob\n", "--columns 1,2", "[1]>[Ann] [2]>[Bob]"},
      {"personId:ID,born\n1,1990\n2,1991\n", "--columns 1,2", "1>1990 2>1991"},
      {"1,Ann\n2,Bob\n3,Cyd\n", "--columns 1,2", "[1]>[Ann] [2]>[Bob] [3]>[Cyd]"},
      {"ann,0.5\nbob,0.25\n", "--columns 1,2", "[ann]>[0.5] [bob]>[0.25]"},
      {"XA,1,AMS,5,LHR,6\nXA,1,LHR,6,JFK,7\n", "--columns 3,5", "[AMS]>[LHR] [LHR]>[JFK]"},
      {"knows\ta\tb\nlikes\tb\tc\n", "--columns 2,3", "[a]>[b] [b]>[c]"},
      {"0,0,1\n1,0,2\n2,0,4\n3,1,3\n4,2,0\n5,2,1\n6,3,4\n", "--columns 2,3",
       "0>1 0>2 0>4 1>3 2>0 2>1 3>4"},
      {"1400000020 98 110\n1400000040 70 103\n", "--columns 2,3", "70>103 98>110"},
      {"#id\tfirst\tsecond\tn\n103\t59795\t27624\tx\n110\t19933\t79581\ty\n", "--columns 2,3",
       "19933>79581 59795>27624"},
      {"start_time,end_time,to_user,from_user\n7,7,2,1\n7,7,4,3\n", "--columns 4,3", "1>2 3>4"},
      {"user,item,rating\n10,20,5\n11,21,4\n", "--columns 1,2", "10>20 11>21"},
      {"1 friend 2\n2 friend 3\n3 foe 1\n", "--format triples", "1>2 2>3 3>1"},
      {"Rome,seat,Italy\nOslo,seat,Norway\n", "--format triples", "[Rome]>[Italy] [Oslo]>[Norway]"},
      {"0 1 2\n1 2 3\n2 3 0\n3 0 1\n", "--format adjacency", "0>1 0>2 1>2 1>3 2>0 2>3 3>0 3>1"},
      {"1 2 3 4 5\n1 2\n1 3 4\n", "--format edges", "1>2 1>3"},
      {"0 1 1 2\n1 0 2 0\n", "--format edges", "0>1 1>0"},
      {"0 1 0 0\n0 0 1 0\n1 0 0 1\n", "--format matrix", "0>1 1>2 2>0 2>3"},
      {"src=1 dst=2\nsrc=2 dst=1\n", "--columns 1,2", "[src=1]>[dst=2] [src=2]>[dst=1]"},
      {"a,b;c\nd,e;f\n", "--delimiter ';'", "[a,b]>[c] [d,e]>[f]"},
      {"Source,Target,Type\n1,2,Ungerichtet\n3,2,Ungerichtet\n", "--undirected", "1-2 2-3"},
      {"<NUMBER OF NODES> 2\n~\tinit\tterm\t;\n\t1\t2\t;\n\t2\t1\t;\n", "--comments '<~'",
       "1>2 2>1"},
      {"_id,_start,_end\n0,,\n,1,2\n", "--skip-bad-lines", "1>2"},
      {"4\n0 1\n1 2\n", "--header yes", "0>1 1>2"},
      {"9 3\n1 2\n2 3\n3 4\n", "--header yes", "1>2 2>3 3>4"},
      {"9 3\n1 2\n2 3\n3 4\n", "--header no", "1>2 2>3 3>4 9>3"},
      {"0,1\n10,20\n20,30\n", "--header yes", "10>20 20>30"},
      {"Von Nach\nulm bonn\nbonn ulm\n", "--header yes", "[ulm]>[bonn] [bonn]>[ulm]"},
      {"Von Nach\nulm bonn\nbonn ulm\n", "--header no", "[Von]>[Nach] [ulm]>[bonn] [bonn]>[ulm]"},
  };
  for (const auto& [contents, flags, edges] : files) {
    ExpectErrors({{contents, flags}});
    EXPECT_EQ(EdgesOf(contents, ParseFlags(flags)), edges) << contents;
  }
  ExpectErrors({{"Id,Label\n1,Ann\n2,Bob\n", R"(the first rows are "Id,Label", "1,Ann", "2,Bob")"},
                {"3000 2500\n" + PathGraph(2500, " ", "\n"), "--header yes"}});
}

TEST(Recognition, TakesThePairOfColumnsThatShareTheirValues) {
  SplitMix random(2);
  // SocioPatterns' times, and an index. Classes of the ends follow.
  for (const uint64_t first_key : {1'400'000'000U, 140U, 0U}) {
    std::string text;
    for (uint64_t i = 0; i < 3000; ++i) {
      const uint64_t source = 100 + random.Below(80);
      const uint64_t target = 100 + random.Below(80);
      text += fmt::format("{} {} {} C{} C{}\n", first_key + (first_key == 0 ? i : i / 5 * 20),
                          source, target, source % 4, target % 4);
    }
    EXPECT_TRUE(EdgesOf(text) == EdgesOf(text, {.columns = {"2", "3"}})) << SummaryOf(text);
  }
  ExpectEdges({{"2020-01-01,1,2\n2020-01-02,2,3\n", "1>2 2>3"}});
}

// Knowledge graphs with numbered relations, in random order and sorted by each column.
TEST(Recognition, NeverTakesANumberedRelationForTheTarget) {
  SplitMix random(3);
  for (const auto& [row_count, entity_count, relation_count] :
       {std::array<uint64_t, 3>{30, 12, 3}, {300, 100, 46}, {900, 400, 200}, {9000, 900, 237}}) {
    std::vector<std::array<uint64_t, 3>> rows(row_count);
    for (auto& row : rows) {
      row = {random.Below(entity_count), random.Below(relation_count), random.Below(entity_count)};
    }
    for (size_t order = 0; order < 4; ++order) {
      if (order > 0) std::ranges::stable_sort(rows, {}, [&](auto& row) { return row[order - 1]; });
      std::string triples;
      std::string edges;
      for (const auto& [subject, relation, object] : rows) {
        triples += fmt::format("{}\t{}\t{}\n", subject, relation, object);
        edges += fmt::format("{} {}\n", subject, object);
      }
      ExpectErrors({{triples, "--format triples"}});
      EXPECT_TRUE(EdgesOf(triples, ParseFlags("--format triples")) == EdgesOf(edges));
    }
  }
}

TEST(Recognition, KeepsTheFirstTwoColumnsBesideWeightsWithManyValues) {
  SplitMix random(4);
  std::string text;
  for (uint64_t i = 0; i < 20000; ++i) {
    text += fmt::format("{} {} {}\n", i / 40, random.Below(500), random.Below(3000));
  }
  EXPECT_TRUE(EdgesOf(text) == EdgesOf(text, {.columns = {"1", "2"}})) << SummaryOf(text);
}

TEST(Recognition, NamesFormatsThatAreNotRead) {
  ExpectErrors({
      {"// made\nstrict graph G {\n a -- b;\n}\n", "DOT"},
      {"{\"nodes\": []}", "JSON"},
      {"[\n  [\n    1,\n    2\n  ]\n]\n", "JSON"},
      {"@prefix ex: <urn:x> .\n", "convert it to N-Triples"},
      {"<rdf:RDF xmlns:rdf=\"x\"/>", "RDF/XML"},
      {"<!DOCTYPE html><html>", "HTML"},
      {"DL n=3\n", "UCINET"},
      {"3\n1 2\n2\n0\n", "WebGraph"},
      {"1 2:4 3:7\n2 3:1\n", "NEIGHBOUR:WEIGHT"},
      {",a,b\na,,x\nb,y,\n", "cells of this matrix are words"},
  });
}

TEST(Recognition, LeavesOddEdgeListsAsTheyAre) {
  ExpectEdges({
      {"hub a 1\nhub b 2\n", "[hub]>[a] [hub]>[b]"},
      {"0 1 5\n1 2 3\n2 0 4\n", "0>1 1>2 2>0"},
      {"1 2 3\n2 3 1\n3 1 2\n", "1>2 2>3 3>1"},
      {"1 2 5\n2 3\n3 1 2\n", "1>2 2>3 3>1"},
      {"0,1\n1,2\n", "0>1 1>2"},
      {"V1 V2\nV2 V3\n", "[V1]>[V2] [V2]>[V3]"},
      {"source target\n1 2 5\n2 3 7\n3 4 1\n", "1>2 2>3 3>4"},
      {"# 1\n1 2\n1 3\n# 2\n2 3\n", "1>2 1>3 2>3"},
      {"1 2\n#\n2 1\n", "1>2 2>1"},
      {"a b {'weight': 1}\nb c {'weight': 2}\n", "[a]>[b] [b]>[c]"},
      {"A - B,C - D\nC - D,A - B\n", "[A - B]>[C - D] [C - D]>[A - B]"},
      {"Dune: Two,Denis V\nAlien: One,Ridley S\n", "[Dune: Two]>[Denis V] [Alien: One]>[Ridley S]"},
      {"12:30 13:45\n", "[12:30]>[13:45]"},
      {"f(x) g(x)\n", "[f(x)]>[g(x)]"},
      {"<a@x.org> <b@x.org>\n", "[<a@x.org>]>[<b@x.org>]"},
  });
}

// Paths, stars, two-sided and random graphs, with numbers or names, weights and times.
TEST(Recognition, ReadsTheFirstTwoColumnsOfEveryUsualEdgeList) {
  SplitMix random(1);
  for (uint64_t round = 0; round < 5 * 4 * 6 * 3; ++round) {
    const uint64_t shape = round % 5;
    const uint64_t spelling = round / 5 % 4;
    const uint64_t extra = round / 20 % 6;
    const uint64_t rows = std::array{4U, 12U, 150U}[round / 120];
    const char delimiter = " \t,"[random.Below(3)];
    const auto id = [&](uint64_t vertex, bool is_target) {
      const bool is_name = spelling == 3 || (shape > 1 && spelling == (is_target ? 1 : 2));
      return fmt::format("{}{}", is_name ? "v_" : "", vertex + 100);
    };
    std::string text;
    for (uint64_t i = 0; i < rows; ++i) {
      const uint64_t some = random.Below(rows / 2);
      const Edge edge = std::array<Edge, 5>{{{i, i + 1},
                                             {some, random.Below(rows / 2)},
                                             {0, i + 1},
                                             {i + 1, 0},
                                             {some, rows + random.Below(3)}}}[shape];
      const std::string weight = std::to_string(1 + random.Below(5));
      const std::string time = std::to_string(1600000000 + 60 * i);
      const std::string extras[] = {"",
                                    weight,
                                    "0." + weight,
                                    time,
                                    fmt::format("{}{}{}", weight, delimiter, time),
                                    "2020-01-0" + weight};
      text += fmt::format("{1}{0}{2}{0}{3}\n", delimiter, id(edge.source, false),
                          id(edge.target, true), extras[extra]);
    }
    ASSERT_EQ(EdgesOf(text), EdgesOf(text, {.columns = {"1", "2"}})) << text.substr(0, 200);
  }
}

}  // namespace
}  // namespace tilegraph::tools
