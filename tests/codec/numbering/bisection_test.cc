#include "codec/numbering/bisection.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <set>
#include <thread>

#include <gtest/gtest.h>

#include "codec/numbering/classes.h"
#include "codec/numbering/vertex_set.h"
#include "codec/tile/body.h"

namespace tilegraph::codec {
namespace {

RankGraph RankGraphOf(uint32_t vertices, const std::vector<Edge>& edges, bool symmetric) {
  std::set<Edge> arcs(edges.begin(), edges.end());
  for (const Edge& edge : edges) {
    if (symmetric) arcs.insert({edge.target, edge.source});
  }
  RankGraph graph{std::vector<uint64_t>(vertices + 1), {}, symmetric};
  for (const Edge& arc : arcs) {
    ++graph.row_starts[arc.source + 1];
    graph.targets.push_back(static_cast<uint32_t>(arc.target));
  }
  std::partial_sum(graph.row_starts.begin(), graph.row_starts.end(), graph.row_starts.begin());
  return graph;
}

// Each vertex has arcs to 12 of the 32 in its community. With `hidden`, ranks are random.
RankGraph Communities(uint32_t vertices, bool symmetric, bool hidden) {
  std::mt19937 random(1);
  std::vector<uint32_t> ranks = PlainOrder(vertices);
  for (uint32_t i = vertices; hidden && i > 1; --i) std::swap(ranks[i - 1], ranks[random() % i]);
  std::mt19937 random_arcs(2);
  std::vector<Edge> edges;
  for (uint32_t i = 0; i < 12 * vertices; ++i) {
    edges.push_back({ranks[i / 12], ranks[i / 12 / 32 * 32 + random_arcs() % 32]});
  }
  return RankGraphOf(vertices, edges, symmetric);
}

// Also checks that all leaves but the last have the same size.
std::vector<uint32_t> BisectedLeaves(const RankGraph& graph, unsigned threads) {
  std::vector<uint32_t> leaves;
  EXPECT_TRUE(Bisect(
      graph, threads, [](uint64_t, uint64_t) { return true; }, &leaves));
  EXPECT_EQ(leaves.size(), graph.vertices());
  std::vector<uint32_t> sorted = leaves;
  std::ranges::sort(sorted);
  const auto size = std::max<size_t>(static_cast<size_t>(std::ranges::count(leaves, 0U)), 1);
  for (size_t i = 0; i < sorted.size(); ++i) EXPECT_EQ(sorted[i], i / size);
  return leaves;
}

// Of the graph numbered by `classes`, and of those.
size_t NumberedBytes(const RankGraph& graph, const std::vector<uint32_t>& classes) {
  std::vector<uint32_t> order = PlainOrder(graph.vertices());
  std::ranges::stable_sort(order, {}, [&](uint32_t rank) { return classes[rank]; });
  std::vector<uint32_t> numbers(order.size());
  for (uint32_t i = 0; i < order.size(); ++i) numbers[order[i]] = i;
  std::vector<Edge> arcs;
  for (const uint32_t rank : order) {
    for (const uint32_t target : graph.Row(rank)) arcs.push_back({numbers[rank], numbers[target]});
  }
  std::ranges::sort(arcs);
  std::string bytes;
  Body::Encode(arcs, Codec::kKt, &bytes);
  EncodeClasses(classes, std::ranges::max(classes) + 1, &bytes);
  return bytes.size();
}

TEST(BisectionTest, FindsCommunitiesBehindRandomRanks) {
  constexpr uint32_t kVertices = 2048;
  for (const bool symmetric : {true, false}) {
    const size_t known =
        NumberedBytes(Communities(kVertices, symmetric, false), std::vector<uint32_t>(kVertices));
    const RankGraph graph = Communities(kVertices, symmetric, true);
    // No numbering can cost less than the 6 bits that name a vertex's community.
    EXPECT_LT(NumberedBytes(graph, BisectedLeaves(graph, 1)),
              (known + kVertices * 6 / 8) * 11 / 10);
  }
}

TEST(BisectionTest, PutsAPathNearlyInOrder) {
  constexpr uint32_t kVertices = 1000;
  std::vector<Edge> edges;
  for (uint32_t i = 1; i < kVertices; ++i) {
    edges.push_back({(i - 1) * 387 % kVertices, i * 387 % kVertices});
  }
  const std::vector<uint32_t> leaves = BisectedLeaves(RankGraphOf(kVertices, edges, true), 1);
  uint32_t gaps = 0;
  for (const Edge& edge : edges) {
    const auto [near, far] = std::minmax(leaves[edge.source], leaves[edge.target]);
    gaps += far - near;
  }
  EXPECT_GE(std::ranges::max(leaves), kVertices / 4 - 1);
  EXPECT_LT(gaps, 2 * kVertices);
}

TEST(BisectionTest, GivesTheSameOnAnyNumberOfThreads) {
  const RankGraph graph = Communities(4096, false, true);
  const std::vector<uint32_t> leaves = BisectedLeaves(graph, 1);
  for (const unsigned threads : {0U, 2U, 7U}) EXPECT_EQ(BisectedLeaves(graph, threads), leaves);
}

TEST(BisectionTest, TakesDegenerateGraphs) {
  BisectedLeaves({}, 0);
  for (const uint32_t vertices : {0U, 1U, 2U, 3U, 17U, 100U}) {
    std::vector<Edge> loops;
    std::vector<Edge> star;
    std::vector<Edge> full;
    for (VertexId i = 0; i < vertices; ++i) {
      loops.push_back({i, i});
      star.push_back({0, i});
      for (VertexId j = 0; j < vertices; ++j) full.push_back({i, j});
    }
    for (const std::vector<Edge>& edges : {std::vector<Edge>(), loops, star, full}) {
      BisectedLeaves(RankGraphOf(vertices, edges, true), 2);
      BisectedLeaves(RankGraphOf(vertices, edges, false), 2);
    }
  }
}

TEST(BisectionTest, ReportsProgressOnTheCallingThreadAndCanBeCancelled) {
  const RankGraph graph = Communities(8192, false, true);
  std::vector<uint32_t> leaves;
  uint64_t last_done = 0;
  uint64_t last_total = 0;
  const auto watch = [&, caller = std::this_thread::get_id()](uint64_t done, uint64_t total) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    EXPECT_GE(done, last_done);
    EXPECT_LE(done, total);
    last_done = done;
    last_total = total;
    return true;
  };
  EXPECT_TRUE(Bisect(graph, 3, watch, &leaves));
  EXPECT_EQ(last_done, last_total);

  for (const int allowed : {0, 1}) {
    int calls = 0;
    EXPECT_FALSE(Bisect(
        graph, 3, [&](uint64_t, uint64_t) { return calls++ < allowed; }, &leaves));
    EXPECT_EQ(calls, allowed + 1);
  }
}

}  // namespace
}  // namespace tilegraph::codec
