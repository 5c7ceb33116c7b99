// Sizes of whole archives against closed formulas and published figures.

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>

#include "codec/archive/hypergraph_message.h"
#include "tests/codec/archive/archive_support.h"
#include "tests/support/checks.h"
#include "tests/support/corpus.h"
#include "tests/support/graph_model.h"

namespace tilegraph::test {
namespace {

void ExpectNearIdeal(double bytes, double ideal_bits, double share) {
  EXPECT_NEAR(bytes, ideal_bits / 8, share * ideal_bits / 8 + 128);
}

std::vector<WholeGraph> GraphsOfAllDensities(bool directed) {
  return {MixedGraph(directed, 2003), GraphOf(directed, RandomEdges(1, 202, 20000)),
          GraphOf(directed, RandomEdges(2, 101, 200000)),
          GraphOf(directed, RandomEdges(3, 1000000, 10000)),
          GraphOf(directed, RandomEdges(4, UINT64_MAX, 3000))};
}

double BitsPerEdge(const WholeGraph& graph, const PackOptions& options) {
  return 8 * RoundTripBytes(graph, options) / static_cast<double>(graph.edges.size());
}

TEST(UgcLength, FollowsTheClosedFormula) {
  for (const bool directed : {false, true}) {
    for (const WholeGraph& graph : GraphsOfAllDensities(directed)) {
      for (unsigned k = 1; k <= 4; ++k) {
        for (const bool laplace : {false, true}) {
          SCOPED_TRACE(testing::Message() << graph.edges.size() << " edges, k " << k);
          ExpectNearIdeal(RoundTripBytes(graph, PackingBy(ArchiveMethod::kUgc, k, laplace)),
                          IdealUgcBits(graph, k, laplace), 0.001);
        }
      }
    }
  }
}

TEST(UgcLength, IsTheLeastOfAllSidesUnlessOneIsGiven) {
  const WholeGraph graph = MixedGraph(false, 500);
  double least = INFINITY;
  for (unsigned k = 1; k <= 4; ++k) {
    least = std::min(least, RoundTripBytes(graph, PackingBy(ArchiveMethod::kUgc, k)));
  }
  EXPECT_EQ(RoundTripBytes(graph, PackingBy(ArchiveMethod::kUgc)), least);
}

TEST(UgcLength, GivesThePapersRows) {
  SKIP_WITHOUT_SHARED_DATA();
  const auto check = [](const std::string& name, double n, std::array<double, 4> bits_per_cell) {
    const WholeGraph graph = GraphOf(false, ReadCorpusGraph(name));
    for (unsigned k = 1; k <= 4; ++k) {
      const double bytes = RoundTripBytes(graph, PackingBy(ArchiveMethod::kUgc, k));
      EXPECT_NEAR(8 * bytes / (n * n), bits_per_cell[k - 1], 0.00015) << name << ", k " << k;
    }
  };
  check("ppi", 3890, {0.0229, 0.0226, 0.0227, 0.0343});
  check("blogcatalog", 10312, {0.0275, 0.0270, 0.0266, 0.0287});
}

TEST(RecLength, FollowsTheClosedFormula) {
  for (const bool directed : {false, true}) {
    for (const WholeGraph& graph : GraphsOfAllDensities(directed)) {
      ExpectNearIdeal(RoundTripBytes(graph, PackingBy(ArchiveMethod::kRec)), IdealUrnBits(graph),
                      0);
    }
  }
}

TEST(RecLength, FollowsTheClosedFormulaForRepeatedEdgesAndHyperedges) {
  std::mt19937_64 random(5);
  for (const bool directed : {false, true}) {
    for (const auto& [least, spread] : {std::pair{2U, 1U}, {3U, 1U}, {0U, 7U}, {1U, 200U}}) {
      std::vector<Hyperedge> edges(4000 / (1 + spread / 10));
      for (size_t i = 0; i < edges.size(); ++i) {
        edges[i].resize(least + random() % spread);
        for (VertexId& end : edges[i]) end = random() % 500 >> random() % 4;
        if (i % 3 == 2) edges[i] = edges[random() % i];
      }
      std::string bytes;
      ASSERT_OK(codec::EncodeHypergraphMessage(directed, edges, &bytes));
      ExpectNearIdeal(static_cast<double>(bytes.size()), IdealUrnBits(edges, directed), 0);

      std::vector<Hyperedge> decoded;
      bool decoded_directed = !directed;
      ASSERT_OK(codec::DecodeHypergraphMessage(bytes, {}, &decoded_directed, &decoded));
      for (Hyperedge& edge : edges) {
        if (!directed) std::ranges::sort(edge);
      }
      std::ranges::sort(edges);
      EXPECT_EQ(decoded, edges);
      EXPECT_EQ(decoded_directed, directed);
    }
  }
}

TEST(RecLength, GivesThePapersFigureForDblp) {
  SKIP_WITHOUT_SHARED_DATA();
  std::vector<Edge> edges = ReadCorpusGraph("com-dblp");
  std::vector<VertexId> dense(500000);
  for (const auto [u, v] : edges) dense.at(u) = dense.at(v) = 1;
  std::exclusive_scan(dense.begin(), dense.end(), dense.begin(), VertexId{0});
  for (Edge& edge : edges) edge = {dense[edge.source], dense[edge.target]};
  EXPECT_NEAR(BitsPerEdge(GraphOf(false, edges), PackingBy(ArchiveMethod::kRec)), 15.92, 0.005);
}

// There is nothing to learn in such a graph, and trying should cost little.
TEST(TriadicLength, IsCloseToTheEntropyOfARandomGraph) {
  const WholeGraph graph = GraphOf(false, RandomEdges(6, 5000, 50000));
  EXPECT_LT(8 * RoundTripBytes(graph, {}), 1.02 * IdealUgcBits(graph, 1, false));
}

TEST(TriadicLength, IsNextToNothingForHubsCliquesAndGrids) {
  std::vector<Edge> grid;
  for (VertexId v = 0; v < 30000; ++v) grid.insert(grid.end(), {{v, v + 1}, {v, v + 200}});
  EXPECT_LT(BitsPerEdge(GraphOf(false, grid), {}), 0.1);
  EXPECT_LT(BitsPerEdge(GraphOf(false, RandomEdges(7, 300, 1000000)), {}), 0.1);
  // Without the cap on work, the first of these would follow 2 * 10^10 paths.
  for (const VertexId hub : {VertexId{0}, VertexId{200000}}) {
    std::vector<Edge> wheel = StarEdges(hub, 200000);
    for (VertexId v = 1; v < 200000; ++v) wheel.push_back({v, v + 1});
    EXPECT_LT(BitsPerEdge(GraphOf(true, wheel), {}), 0.1);
  }
}

TEST(CorpusLength, MatchesTheReferenceOnTheSmallGraphs) {
  SKIP_WITHOUT_SHARED_DATA();
  double log_ratios = 0;
  int graphs = 0;
  for (const TableRow& row : ReadSharedTable("graphs/reference.tsv")) {
    if (std::stoul(row.at("edges")) > 125000) continue;
    SCOPED_TRACE(row.at("graph"));
    const WholeGraph graph =
        GraphOf(row.at("kind") == "directed", ReadCorpusGraph(row.at("graph")));
    EXPECT_NEAR(BitsPerEdge(graph, PackingBy(ArchiveMethod::kRec)), std::stod(row.at("urn")), 0.03);
    const double ratio = BitsPerEdge(graph, {}) / std::stod(row.at("best_peer"));
    EXPECT_LT(ratio, 0.92);
    log_ratios += std::log(ratio);
    ++graphs;
  }
  EXPECT_LT(std::exp(log_ratios / graphs), 0.65);
}

}  // namespace
}  // namespace tilegraph::test
