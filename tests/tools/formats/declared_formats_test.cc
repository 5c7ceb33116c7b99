#include "tests/tools/formats/read_text.h"

namespace tilegraph::tools {
namespace {

std::string Matrix(std::string_view kind, std::string_view rest) {
  return fmt::format("%%MatrixMarket matrix coordinate {}\n% note\n{}", kind, rest);
}

TEST(MatrixMarket, IsReadWithItsSymmetry) {
  ExpectEdges({
      {Matrix("pattern general", "3 3 2\n2 1\n3 3\n"), "2>1 3>3"},
      {Matrix("REAL Symmetric", "3 3 2\n\n2 1 -0.5\n3 1 1e3\n"), "1-2 1-3"},
      {"%matrixmarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n", "1-2"},
      {"# %%MatrixMarket is its origin\n3 3\n", "3>3"},
      {"% saved\n" + Matrix("pattern general", "3 3 1\n2 1\n"), "2>1"},
      {Matrix("complex hermitian", "2 2 1\n2 1 1 1\n"), "1>2 2>1", {.undirected = false}},
      {Matrix("real general", "2 2 2\n1 2 -0.0e5\n2 1 0.01\n"), "2>1", {.skip_zeros = true}},
      {Matrix("pattern general", "2 5 1\n2 5\n"), "[2]>[5]", {.ids = IdKind::kName}},
  });
  EXPECT_EQ(SummaryOf(Matrix("pattern general", "1000000000000000000 1000000000000000000 0\n")),
            "Matrix Market, directed, 0 edges; 1000000000000000000 vertices declared");
  ExpectErrors({
      {Matrix("pattern general", "3 3 2\n2 1\n"), "declares 2 entries, but the file ends after 1"},
      {Matrix("pattern general", "3 3 1\n2 1\n1 2\n"), "line 5: the header declares only 1"},
      {Matrix("pattern general", "3 3 1\n4 1\n"), "line 4: vertex 4 is outside"},
      {Matrix("pattern general", "3 3 1\n0 1\n"), "vertex 0 is outside"},
      {Matrix("pattern general", "3 3\n"), "rows, columns and entries"},
      {Matrix("pattern general", ""), "ends before the size"},
      {Matrix("pattern symmetric", "2 3 0\n"), "must be square"},
      {Matrix("pattern upper", "2 2 0\n"), "symmetry \"upper\""},
      {"%%MatrixMarket\xc2\xa0matrix coordinate real general\n1 1 0\n", "line 1: expected"},

  });
}

TEST(Dimacs, IsReadInEachDialect) {
  ExpectEdges({
      {"c roads\np sp 3 2\nc\na 2 1 7\na 3 1 7\n", "2>1 3>1"},
      {"p max 3 1\nn 1 s\nn 3 t\na 1 3 5\n", "1>3"},
      {"p edge 3 2\ne 2 1\ne 3 1\n", "1-2 1-3"},
      {"c PACE\np tw 3 2\n2 1\n3 1\n", "1-2 1-3"},
      {"p ocr 2 2 1\n1 4\n", "1-4"},
  });
  ExpectErrors({
      {"p sp 3 2\na 2 1 7\n", "declares 2 edges"},
      {"p sp 3 1\na 2 4 7\n", "line 2: vertex 4 is outside"},
      {"p edge 3 1\na 2 1\n", "line 2: \"a\" starts no edge"},
      {"1 2\n", "line 1: expected \"p PROBLEM", {.format = FileFormat::kDimacs}},
  });
}

TEST(Metis, IsReadWithEachKindOfWeight) {
  for (const char* contents : {
           "% note\n4 2\n2 4\n1\n\n1\n",
           "4 2 1\n2 9 4 9\n1 9\n\n1 9\n",
           "4 2 10\n7 2 4\n7 1\n7\n7 1\n",
           "4 2 011 2\n7 7 2 9 4 9\n7 7 1 9\n7 7\n7 7 1 9\n",
           "4 2 111\n5 7 2 9 4 9\n5 7 1 9\n5 7\n5 7 1 9\n\n",
           "5 2\n2 4\n1\n\n1\n",
       }) {
    EXPECT_EQ(EdgesOf(contents), "1-2 1-4") << contents;
  }
}

TEST(Metis, IsToldFromAnEdgeListByContent) {
  EXPECT_EQ(EdgesOf("3 3\n2 3\n1 3\n1 2\n"), "1-2 1-3 2-3");
  EXPECT_EQ(EdgesOf("3 3\n2 3\n1 3\n1 2\n", {.format = FileFormat::kEdgeList}), "1>2 1>3 2>3 3>3");
  EXPECT_EQ(EdgesOf("3 1\n2 3\n3 2\n"), "2>3 3>1 3>2");
  EXPECT_EQ(EdgesOf("9 8 1\n7 6 1\n5 4 1\n"), "5>4 7>6 9>8");

  // Longer than the sample, and as wide as an edge list.
  constexpr int kRing = 50000;
  std::string ring = fmt::format("{0} {0}\n", kRing);
  for (int i = 0; i < kRing; ++i) {
    ring += fmt::format("{} {}\n", (i + kRing - 1) % kRing + 1, (i + 1) % kRing + 1);
  }
  EXPECT_EQ(SummaryOf(ring), "METIS, undirected, 50000 edges; 50000 vertices declared");
  ExpectErrors({{ring.substr(0, ring.size() / 2), "declares 50000 vertices"},
                {"3 2\n2\n1 3\n", "declares 3 vertices"}});
}

TEST(Metis, MustAgreeWithItself) {
  const ReaderOptions metis = {.format = FileFormat::kMetis};
  ExpectErrors({
      {"3 2\n2\n1\n\n", "declares 2 edges", metis},
      {"3 1\n2\n\n1\n", "missing from the METIS row", metis},
      {"2 1\n2\n1\n1\n", "line 4: the header declares only 2 vertices", metis},
      {"2 1 1\n2\n1 9\n", "line 2: a weight", metis},
      {"2 1\n3\n1\n", "line 2: vertex 3 is outside", metis},
      {"1000000000000000000 1\n2\n1\n", "ends after 2", metis},
  });
}

}  // namespace
}  // namespace tilegraph::tools
