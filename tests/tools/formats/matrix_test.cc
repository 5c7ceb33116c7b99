// Dense matrices, Matrix Market without its banner, and what R and pandas write.

#include "tests/tools/formats/read_text.h"

namespace tilegraph::tools {
namespace {

TEST(DenseMatrix, HasAnEdgeForEachCellThatIsNotZero) {
  ExpectOneGraph("0>1 1>2 2>0",
                 {"0 1 0\n0 0 1\n1 0 0\n",
                  "0.000e+00 2.500e-01 0.000e+00\n0.000e+00 0.000e+00 -1.0e+00\n3.0e+00 -0.0 0\n",
                  "0;0,5;0\n0;0;7\n2;0;0\n", ",0,1,2\n0,0,1,0\n1,0,0,1\n2,1,0,0\n",
                  "0,1,2\n0,1,0\n0,0,1\n1,0,0\n", "```csv\n0,1,0\n0,0,1\n1,0,0\n```\n",
                  "3\n0 1 0\n0 0 1\n1 0 0\n", "[[0 1 0]\n [0 0 1]\n [1 0 0]]\n"});
  ExpectOneGraph(
      "[a]>[b] [b]>[c] [c]>[a]",
      {",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n",
       "id,a,b,c\na,False,True,False\nb,False,False,True\nc,True,False,False\n",
       ";a;b;c\na;;2;\nb;;NA;3\nc;4;;\n",
       "\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 0 0 1\n\"c\" 1 0 0\n", "a b c\n0 1 0\n0 0 1\n1 0 0\n",
       "a 0 1 0\nb 0 0 1\nc 1 0 0\n", ",c,b,a\na,0,1,0\nb,1,0,0\nc,0,0,1\n",
       "| | a | b | c |\n|-|-|-|-|\n|a|0|1|0|\n|b|0|0|1|\n|c|1|0|0|\n"});
  ExpectEdges({
      {"\"V1\" \"V2\" \"V3\"\n\"1\" 0 1 0\n\"2\" 0 0 1\n\"3\" 1 0 0\n", "1>2 2>3 3>1"},
      {"\"\",\"X10\",\"X20\",\"X30\"\n\"10\",0,1,0\n\"20\",0,0,1\n\"30\",1,0,0\n",
       "10>20 20>30 30>10"},
      {",1,0,0\n0,0,1,0\n0,0,0,0\n1,0,0,0\n", "0>1 1>2 3>0"},
      {",x,y,z\nann,1,0,0\nbob,0,0,1\n", "[ann]>[x] [bob]>[z]"},
      {"0 1 0\n0 0 1\n", "0>1 1>2", {.format = FileFormat::kDenseMatrix}},
      {"0 1 0\n0 0 1\n1 0 0\n", "0>0 0>1 1>0", {.format = FileFormat::kEdgeList}},
      {"%%MatrixMarket matrix array real general\n2 2\n0\n0\n1.5\n0\n", "1>2"},
      {"%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n0\n2\n", "1-2 3-3"},
  });
  ExpectErrors({
      {"0 1 0 0\n0 0 1 0\n1 0 0 1\n", "--format matrix"},
      {"d,c,b,a,\n0,0,1,0,a\n1,1,0,0,b\n0,0,0,1,c\n0,1,0,0,d\n", "as a matrix does"},
      {",a,b\na,0,1\nb,1,0\nTotal,1,1\n", "line 4: the row \"Total\" has no column"},
      {",a,b,c,d\na,0,1,0,0\nb,0,0,x,0\nc,1,0,0,0\nd,1,0,0,0\n", "line 3: the cell \"x\""},
      {"%%MatrixMarket matrix array real general\n2 2\n0\n0\n1\n", "may be truncated"},
      {"%%MatrixMarket matrix array real general\n1 1\n0\n0\n", "line 4: the array has more"},
  });
}

TEST(DenseMatrix, MayBeLargerThanTheSample) {
  constexpr size_t kSide = 600;
  std::string text;
  for (size_t row = 0; row < kSide; ++row) {
    for (size_t column = 0; column < kSide; ++column)
      text += column == (row + 1) % kSide ? "1 " : "0 ";
    text += '\n';
  }
  EXPECT_EQ(SummaryOf(text), "dense matrix, directed, 600 edges; 600 vertices declared");
  ExpectErrors({{text.substr(2 * kSide + 1), "600 columns and 599 rows, so it may be truncated"}});
}

TEST(MatrixMarket, IsKnownWithoutItsBanner) {
  ExpectOneGraph("1>2 2>3",
                 {"5 5 2\n1 2\n2 3\n", "% note\n3 3 2\n1 2 0.5\n2 3 7\n", "2 3 2\n1 2\n2 3\n"});
  EXPECT_EQ(
      SummaryOf("50001 50001 50000\n" + PathGraph(50000, " ", " 1\n")),
      "Matrix Market, directed, 50000 edges; 50001 vertices declared; ignored column \"weight\"");
  ExpectEdges({{"5 5 2\n1 2\n2 3\n", "1>2 2>3 5>5", {.format = FileFormat::kEdgeList}}});
  ExpectErrors({{"5 5 3\n1 2\n2 3\n", "declares 3 entries"}});
}

TEST(DataFrames, LoseTheirRowNamesAndDefaultHeaders) {
  ExpectOneGraph("[a]>[b] [b]>[c]",
                 {"\"V1\" \"V2\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n",
                  "\"x\" \"y\"\n\"9\" \"a\" \"b\"\n\"4\" \"b\" \"c\"\n",
                  "\"\",\"V1\",\"V2\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n", "V1,V2\na,b\nb,c\n",
                  "from to\n1 a b\n2 b c\n", "0,1\na,b\nb,c\n", "\t0\t1\n7\ta\tb\n3\tb\tc\n",
                  ",boss,aide\n7,a,b\n3,b,c\n", "0,a,b\n1,b,c\n", "   0  1\n0  a  b\n1  b  c\n"});
  ExpectOneGraph(
      "10>20 20>30 30>10",
      {",0.0,1.0\n0.0,10.0,20.0\n1.0,20.0,30.0\n2.0,30.0,10.0\n",
       ",0,1\n0,10,20\n1,20,30\n2,30,10\n", ",0,1,2\n0,10,20,0.5\n1,20,30,1.5\n2,30,10,2.0\n",
       "V1 V2\n1 10 20\n2 20 30\n3 30 10\n", "from to\n1 10 20\n2 20 30\n3 30 10\n",
       "\"1\" 10 20\n\"2\" 20 30\n\"3\" 30 10\n", "0,10,20\n1,20,30\n2,30,10\n"});
  ExpectEdges({
      {"\"V1\",\"V2\"\n1e+05,1.2e+07\n", "100000>12000000"},
      {"\"x\" \"y\"\n\"1\" 7 8\n\"2\" 8 9\n", "8>7 9>8", {.columns = {"y", "x"}}},
  });
  ExpectErrors({{"1.23457e+06 1\n", "rounded"}});
}

}  // namespace
}  // namespace tilegraph::tools
