#include "tests/codec/sample_tiles.h"

#include <algorithm>
#include <random>

#include "tests/support/checks.h"

namespace tilegraph::test {
namespace {

constexpr VertexId kTopId = codec::kMaxVertexId;

std::vector<Edge> FullBlock(Edge corner, uint64_t rows, uint64_t columns) {
  std::vector<Edge> arcs;
  for (uint64_t i = 0; i < rows * columns; ++i) {
    arcs.push_back({corner.source + i / columns, corner.target + i % columns});
  }
  return arcs;
}

std::vector<Edge> Joined(std::vector<Edge> a, const std::vector<Edge>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return SortedArcs(std::move(a));
}

// Each row's targets lie at distances of every bit width on both sides of the diagonal.
std::vector<Edge> EveryDistance(uint64_t seed, VertexId first_row, int widest) {
  std::mt19937_64 random(seed);
  std::vector<Edge> arcs;
  for (VertexId row = first_row; row < first_row + 60; row += 1 + random() % 3) {
    for (uint64_t i = random() % 40; i > 0; --i) {
      const uint64_t distance = random() >> (63 - random() % static_cast<unsigned>(widest));
      arcs.push_back({row, random() % 2 == 0 ? row + distance : row - distance});
    }
  }
  return SortedArcs(std::move(arcs));
}

std::vector<SampleTile> MakeSampleTiles() {
  std::vector<SampleTile> tiles{
      {"origin", {{0, 0}}},
      {"last cell", {{kTopId, kTopId}}},
      {"one arc", {{1000, 7}}},
      {"corners", {{0, 0}, {0, kTopId}, {kTopId, 0}, {kTopId, kTopId}}},
      {"full", FullBlock({3, 5}, 61, 70)},
      {"full at the end", FullBlock({kTopId - 18, kTopId - 299}, 19, 300)},
      {"one column", FullBlock({0, 77}, 900, 1)},
      {"hashed ids", RandomArcs(1, 700, {0, 0}, kTopId, kTopId)},
      {"hashed targets", RandomArcs(2, 1500, {kTopId - 9, 0}, 10, kTopId)},
      {"far left", RandomArcs(3, 900, {1 << 30, 0}, 100, 5000)},
      {"far right", RandomArcs(4, 900, {0, 1 << 30}, 100, 5000)},
      {"hubs", Joined(Joined(RandomArcs(5, 1500, {40, 0}, 1, 90000), FullBlock({70, 9}, 1, 1000)),
                      RandomArcs(6, 300, {0, 0}, 200, 90000))},
      {"near distances", EveryDistance(7, 1 << 20, 19)},
      {"all distances", EveryDistance(8, kTopId / 2, 64)},
  };
  for (const uint64_t columns : {50U, 300U, 3000U, 1U << 24}) {
    tiles.push_back(
        {"uniform " + std::to_string(columns), RandomArcs(columns, 2500, {17, 0}, 90, columns)});
  }
  // Rows on both sides of every length at which a strip is cut into pieces.
  std::vector<Edge> staircase;
  for (uint64_t length = 30; length < 200; ++length) {
    staircase = Joined(std::move(staircase), FullBlock({8 * length, 4 * length}, 1, length));
  }
  tiles.push_back({"staircase", std::move(staircase)});
  return tiles;
}

}  // namespace

const std::vector<SampleTile>& SampleTiles() {
  static const std::vector<SampleTile> tiles = MakeSampleTiles();
  return tiles;
}

std::vector<Edge> RandomArcs(uint64_t seed, size_t count, Edge corner, uint64_t rows,
                             uint64_t columns) {
  std::mt19937_64 random(seed);
  std::vector<Edge> arcs(count);
  for (Edge& arc : arcs)
    arc = {corner.source + random() % rows, corner.target + random() % columns};
  return SortedArcs(std::move(arcs));
}

std::vector<Edge> SortedArcs(std::vector<Edge> arcs) {
  std::sort(arcs.begin(), arcs.end());
  arcs.erase(std::unique(arcs.begin(), arcs.end()), arcs.end());
  return arcs;
}

// Clang 14 cannot compile ranges::equal_range().
std::span<const Edge> RowOf(std::span<const Edge> arcs, VertexId source) {
  return {std::ranges::lower_bound(arcs, source, {}, &Edge::source),
          std::ranges::upper_bound(arcs, source, {}, &Edge::source)};
}

void ExpectHoldsArcs(const codec::BodyCodec& codec, const std::string& bytes,
                     const std::vector<Edge>& arcs, size_t queries) {
  // A buffer of the exact size, so that a sanitizer sees any read past it.
  const std::vector<char> exact(bytes.begin(), bytes.end());
  const codec::Payload payload{{exact.data(), exact.size()}, arcs.size()};
  std::vector<Edge> decoded;
  ASSERT_OK(codec.Decode(payload, &decoded));
  ASSERT_TRUE(decoded == arcs);

  std::mt19937_64 random(arcs.size());
  const auto near = [&](VertexId id) { return random() % 3 == 0 ? id + random() % 19 - 9 : id; };
  for (size_t query = 0; query < queries; ++query) {
    const Edge arc = arcs[random() % arcs.size()];
    const Edge cell{near(arc.source), near(arc.target)};
    SCOPED_TRACE(std::to_string(cell.source) + " " + std::to_string(cell.target));
    bool present = false;
    ASSERT_OK(codec.Contains(payload, cell, &present));
    ASSERT_EQ(present, std::binary_search(arcs.begin(), arcs.end(), cell));

    const std::span<const Edge> row = RowOf(arcs, cell.source);
    uint64_t degree = 0;
    ASSERT_OK(codec.Degree(payload, cell.source, &degree));
    ASSERT_EQ(degree, row.size());

    codec::RowWindow window{.source = cell.source};
    if (random() % 2 == 0) window.first = cell.target;
    if (random() % 3 == 0) window.last = near(arcs[random() % arcs.size()].target);
    if (random() % 3 == 0) window.limit = 1 + random() % 150;
    std::vector<VertexId> wanted;
    for (const Edge& edge : row) {
      if (edge.target >= window.first && edge.target <= window.last &&
          wanted.size() < window.limit) {
        wanted.push_back(edge.target);
      }
    }
    std::vector<VertexId> targets;
    ASSERT_OK(codec.ReadRow(payload, window, &targets));
    ASSERT_EQ(targets, wanted);
  }
}

}  // namespace tilegraph::test
