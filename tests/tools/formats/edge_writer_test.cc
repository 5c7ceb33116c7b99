#include "tools/formats/output/edge_writer.h"

#include <set>

#include "tests/support/files.h"
#include "tests/tools/formats/read_text.h"
#include "tools/generate/random.h"

namespace tilegraph::tools {
namespace {

using NamePairs = std::set<std::pair<std::string, std::string>>;

std::string Written(const NamePairs& pairs, EdgeWriter::Style style) {
  std::vector<std::string> names;
  std::vector<Edge> edges;
  VertexId head = 0;
  for (const auto& [source, target] : pairs) {
    if (edges.empty() || names[edges.back().source] != source) {
      names.push_back(source);
      head = names.size() - 1;
    }
    edges.push_back({head, names.size()});
    names.push_back(target);
  }
  const test::TempDir folder;
  Output out;
  EXPECT_OK(out.Open(folder / "edges"));
  EdgeWriter writer(&out, style, [&](VertexId vertex, std::string* name) {
    *name = names[vertex];
    return Status::OK();
  });
  EXPECT_OK(writer.Write(edges));
  EXPECT_OK(writer.Finish());
  EXPECT_OK(out.Commit());
  return test::ReadFile(folder / "edges");
}

TEST(EdgeWriter, QuotesAndMarksOnlyWhereNeeded) {
  using enum EdgeWriter::Style;
  EXPECT_EQ(Written({{"Ann Lee", "bob"}}, kEdgeList), "\"Ann Lee\" bob\n");
  EXPECT_EQ(Written({{"007", "7"}}, kEdgeList), "# tilegraph: names\n007 7\n");
  EXPECT_EQ(Written({{"=1+1", "Ann Lee"}, {"@a,b", "007"}}, kCsv),
            "source,target\n'=1+1,Ann Lee\n\"'@a,b\",'007\n");
}

TEST(EdgeWriter, WritesAwkwardNamesSoThatTheyReadBack) {
  const std::vector<std::string> pieces = {"a",
                                           "b",
                                           "source",
                                           "target",
                                           "1",
                                           "2",
                                           "0",
                                           " ",
                                           "\t",
                                           "\n",
                                           "\r",
                                           "\"",
                                           "'",
                                           ",",
                                           ";",
                                           "|",
                                           "#",
                                           "%",
                                           "/",
                                           "=",
                                           "-",
                                           "{",
                                           "[",
                                           "é",
                                           "\xc2\xa0",
                                           "p",
                                           "c",
                                           "sep=",
                                           "1.5E+15",
                                           "<?xml",
                                           "\xef\xbb\xbf",
                                           "]",
                                           "(",
                                           ")",
                                           "->",
                                           ":",
                                           "<",
                                           ">",
                                           "e"};
  SplitMix random(1);
  const auto random_name = [&] {
    std::string name;
    for (uint64_t left = 1 + random.Below(3); left > 0; --left) {
      name += pieces[random.Below(pieces.size())];
    }
    return name;
  };
  for (int round = 0; round < 4000; ++round) {
    NamePairs pairs;
    for (uint64_t left = 1 + random.Below(4); left > 0; --left) {
      pairs.insert(
          {left % 2 == 0 && !pairs.empty() ? pairs.begin()->first : random_name(), random_name()});
    }
    const auto style = static_cast<EdgeWriter::Style>(round % 4);
    const std::string text = Written(pairs, style);
    EdgeList list;
    ASSERT_OK(ParseEdgeList(text, {}, &list)) << text;
    ASSERT_EQ(list.summary.shape.ids, IdKind::kName) << text;
    NamePairs read;
    for (const Edge& edge : list.edges)
      read.emplace(list.names[edge.source], list.names[edge.target]);
    ASSERT_EQ(read, pairs) << text;
  }
}

}  // namespace
}  // namespace tilegraph::tools
