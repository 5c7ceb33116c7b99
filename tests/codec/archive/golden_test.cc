// Archives of format version 1. Every release must read these files, so they never change.

#include <fmt/core.h>

#include "codec/archive/hypergraph_message.h"
#include "codec/checksum.h"
#include "tests/codec/archive/archive_support.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/graph_model.h"

namespace tilegraph::test {
namespace {

std::string GoldenArchive(const std::string& name) {
  return ReadFile(TILEGRAPH_SOURCE_DIR "/tests/codec/archive/golden/" + name);
}

void ExpectGolden(const std::string& name, const WholeGraph& graph, const PackOptions& options) {
  SCOPED_TRACE(name);
  std::string packed;
  ASSERT_OK(Pack(graph, options, &packed));
  const std::string golden = GoldenArchive(name + ".tga");
  EXPECT_TRUE(packed == golden);
  WholeGraph unpacked;
  ASSERT_OK(Unpack(golden, &unpacked));
  EXPECT_TRUE(unpacked == graph);
}

TEST(GoldenArchives, HoldForEveryMethod) {
  for (const bool directed : {false, true}) {
    const auto expect = [&](const std::string& name, uint64_t size, const PackOptions& options) {
      ExpectGolden(name + (directed ? "-directed" : "-undirected"), MixedGraph(directed, size),
                   options);
    };
    PackOptions bernoulli = PackingBy(ArchiveMethod::kBernoulli);
    bernoulli.bernoulli.block_bits = directed ? 100 : 0;
    expect("triadic", 400, {});
    expect("ugc", 62, PackingBy(ArchiveMethod::kUgc, directed ? 3 : 4, directed));
    expect("rec", 60, PackingBy(ArchiveMethod::kRec));
    expect("bernoulli", 40, bernoulli);
  }
}

TEST(GoldenArchives, HoldForLargeIdsAndDeclaredVertices) {
  WholeGraph graph = MixedGraph(true, 30);
  for (Edge& edge : graph.edges) {
    for (VertexId* end : {&edge.source, &edge.target}) *end = UINT64_MAX / 841 * *end * *end;
  }
  graph.header = {GraphKind::kDirectedOutOnly, IdKind::kNumber, DeclaredVertices{1, 300}};
  ExpectGolden("triadic-large-ids", graph, {});
  ExpectGolden("ugc-large-ids", graph, PackingBy(ArchiveMethod::kUgc, 1));
  ExpectGolden("rec-large-ids", graph, PackingBy(ArchiveMethod::kRec));
}

TEST(GoldenArchives, HoldForNames) {
  WholeGraph graph = MixedGraph(false, 50);
  graph.header.ids = IdKind::kName;
  for (int i = 0; i < 60; ++i) graph.names.push_back(fmt::format("Zoë/{}", i * i));
  ExpectGolden("names", graph, {});
}

TEST(GoldenArchives, HoldForHypergraphs) {
  const std::vector<Hyperedge> edges = {{}, {1, 2}, {1, 2}, {1, 5, 5, 900}, {2}};
  std::string packed;
  ASSERT_OK(codec::EncodeHypergraphMessage(false, edges, &packed));
  EXPECT_TRUE(packed == GoldenArchive("hypergraph.bin"));
}

// Small files never reach triadic's caps on work, nor the limits of its counts and weights.
TEST(GoldenArchives, HoldAtTheCapsOfTriadic) {
  std::vector<Edge> edges = MixedGraph(true, 8000).edges;
  for (const Edge& edge : StarEdges(3, 70000)) edges.push_back(edge);
  std::string packed;
  ASSERT_OK(Pack(GraphOf(true, edges), {}, &packed));
  EXPECT_EQ(codec::Checksum(packed), 6429777327927298694U);
}

}  // namespace
}  // namespace tilegraph::test
