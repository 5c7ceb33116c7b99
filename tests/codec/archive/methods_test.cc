// What every method must do.

#include <random>

#include "codec/archive/part.h"
#include "tests/codec/archive/archive_support.h"
#include "tests/support/checks.h"
#include "tests/support/graph_model.h"

namespace tilegraph::test {
namespace {

class EveryMethod : public testing::TestWithParam<ArchiveMethod> {
 protected:
  static PackOptions options() { return PackingBy(GetParam()); }
};

INSTANTIATE_TEST_SUITE_P(Archive, EveryMethod,
                         testing::Values(ArchiveMethod::kTriadic, ArchiveMethod::kUgc,
                                         ArchiveMethod::kRec, ArchiveMethod::kBernoulli),
                         [](const auto& row) { return std::string(ArchiveMethodName(row.param)); });

TEST_P(EveryMethod, RoundTripsEveryGraphOfThreeVertices) {
  for (unsigned cells = 0; cells < 512; ++cells) {
    std::vector<Edge> edges;
    for (VertexId cell = 0; cell < 9; ++cell) {
      if ((cells >> cell & 1) != 0) edges.push_back({cell / 3, cell % 3});
    }
    RoundTripBytes(GraphOf(true, edges), options());
    if ((cells & 0b011'001'000) == 0) RoundTripBytes(GraphOf(false, edges), options());
  }
}

TEST_P(EveryMethod, RoundTripsSparseDenseAndCompleteGraphs) {
  for (const bool directed : {false, true}) {
    for (uint64_t vertices = 4; vertices < 120; vertices += vertices / 4) {
      for (const uint64_t count : {vertices / 2, 3 * vertices, 12 * vertices * vertices}) {
        RoundTripBytes(GraphOf(directed, RandomEdges(count, vertices, count)), options());
      }
    }
    RoundTripBytes(MixedGraph(directed, 1001), options());
    RoundTripBytes(GraphOf(directed, StarEdges(0, 700)), options());
    RoundTripBytes(GraphOf(directed, StarEdges(700, 700)), options());
  }
}

TEST_P(EveryMethod, TakesAnyIdsOrRefusesAtOnce) {
  std::mt19937_64 random(1);
  for (const bool directed : {false, true}) {
    for (const VertexId last : {UINT64_MAX, uint64_t{1} << 32}) {
      std::vector<VertexId> ids = {0, 1, last, last - 1, last - 2, last - 5};
      while (ids.size() < 60) ids.push_back(random() % last >> random() % 40);
      std::vector<Edge> edges = {{last, last}, {0, last}, {last, last - 1}};
      for (const auto [u, v] : RandomEdges(2, ids.size(), 300)) edges.push_back({ids[u], ids[v]});
      const WholeGraph graph = GraphOf(directed, edges);
      std::string archive;
      if (GetParam() == ArchiveMethod::kBernoulli) {
        EXPECT_ERROR(Pack(graph, options(), &archive), "use the method triadic");
      } else if (GetParam() == ArchiveMethod::kUgc) {
        for (unsigned k = 1; k <= 4; ++k) RoundTripBytes(graph, PackingBy(GetParam(), k, k == 2));
      } else {
        RoundTripBytes(graph, options());
      }
    }
  }
}

TEST_P(EveryMethod, PacksInPartsThatTheSameMemoryUnpacks) {
  const WholeGraph graph = GraphOf(true, RandomEdges(3, 700, 330000));
  PackOptions small = PackingBy(GetParam(), 2);
  small.bernoulli.block_bits = 64;
  small.memory_bytes = kLeastPackMemory;
  std::string archive;
  ASSERT_OK(Pack(graph, small, &archive));
  WholeGraph unpacked;
  size_t parts = 0;
  ASSERT_OK(Unpack(archive, &unpacked, {.memory_bytes = small.memory_bytes}, &parts));
  EXPECT_GT(parts, 1U);
  EXPECT_TRUE(unpacked == graph);
  EXPECT_ERROR(Unpack(archive, &unpacked, {.memory_bytes = small.memory_bytes / 2}),
               "needs 16 MiB of memory, but the limit is 8 MiB");
}

TEST_P(EveryMethod, StopsInsideAPartWhenCancelled) {
  const WholeGraph graph = MixedGraph(true, 60);
  const codec::PartShape shape{true, graph.edges.size(), 59};
  std::atomic<bool> cancelled = false;
  PackOptions cancellable = options();
  cancellable.cancelled = &cancelled;
  std::string part;
  EXPECT_OK(codec::EncodePart(cancellable, shape, graph.edges, &part));
  cancelled = true;
  EXPECT_ERROR(codec::EncodePart(cancellable, shape, graph.edges, &part), "cancelled");
}

// Below the frames' checksums, where a fuzzer or a faulty writer gets.
TEST_P(EveryMethod, NeverDecodesADamagedPartToAnotherGraph) {
  std::mt19937_64 random(4);
  for (const bool directed : {false, true}) {
    const WholeGraph graph = MixedGraph(directed, 60);
    std::string part;
    ASSERT_OK(codec::EncodePart(options(), {directed, graph.edges.size(), 59}, graph.edges, &part));
    size_t refused = 0;
    for (int trial = 0; trial < 400; ++trial) {
      std::string damaged = part.substr(0, trial % 8 == 0 ? 1 + random() % part.size() : SIZE_MAX);
      const size_t at = random() % (trial % 2 == 0 ? 16 : SIZE_MAX) % damaged.size();
      damaged[at] = static_cast<char>(random());
      std::string_view body = damaged;
      codec::PartHeader header;
      std::vector<Edge> edges;
      if (codec::GetPartHeader(directed, &body, &header).ok() && header.shape.edges < 100000 &&
          codec::DecodePart(header, body, &edges).ok()) {
        ASSERT_EQ(edges, graph.edges);
      } else {
        ++refused;
      }
    }
    EXPECT_GT(refused, 350U);
  }
}

}  // namespace
}  // namespace tilegraph::test
