// How close ugc comes to the entropy of a stochastic block model with two communities.

#include <array>
#include <cmath>
#include <random>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/codec/archive/archive_support.h"

namespace tilegraph::test {
namespace {

// An edge is three times as likely inside a community as between the two.
struct TwoCommunities {
  uint64_t vertices;
  bool dense;     // The chance inside is 0.3; otherwise the mean degree is ln n.
  bool shuffled;  // Each vertex tosses a coin; otherwise the first half are one community.
};

double BinaryEntropy(double p) { return -p * std::log2(p) - (1 - p) * std::log2(1 - p); }

// The archive's size over the model's entropy, for k = 1 to 4.
std::array<double, 4> SizesOverEntropy(const TwoCommunities& model) {
  const uint64_t n = model.vertices;
  const auto size = static_cast<double>(n);
  const double inside = model.dense ? 0.3 : 1.5 * std::log(size) / size;
  std::mt19937_64 random(n);
  std::vector<bool> side(n);
  for (VertexId v = 0; v < n; ++v) side[v] = model.shuffled ? random() % 2 == 0 : v < n / 2;
  const auto skip = [&] {
    const double uniform = std::ldexp(static_cast<double>((random() >> 11) + 1), -53);
    return 1 + static_cast<uint64_t>(std::log(uniform) / std::log1p(-inside));
  };
  std::vector<Edge> edges;
  for (VertexId u = 0; u < n; ++u) {
    for (VertexId v = u + skip(); v < n; v += skip()) {
      if (side[u] == side[v] || random() % 3 == 0) edges.push_back({u, v});
    }
  }
  const WholeGraph graph = GraphOf(false, std::move(edges));
  const double entropy =
      size * (size - 1) / 4 * (BinaryEntropy(inside) + BinaryEntropy(inside / 3)) +
      (model.shuffled ? size : 0);
  std::array<double, 4> ratios{};
  for (unsigned k = 1; k <= 4; ++k) {
    ratios[k - 1] = 8 * RoundTripBytes(graph, PackingBy(ArchiveMethod::kUgc, k)) / entropy;
  }
  return ratios;
}

TEST(BlockModelStudy, LargerSubmatricesWinOnceTheGraphIsLargeEnough) {
  const std::array<double, 4> small = SizesOverEntropy({128, true, false});
  const std::array<double, 4> large = SizesOverEntropy({1024, true, false});
  for (size_t i = 0; i < 4; ++i) {
    EXPECT_GT(large[i], 1);
    EXPECT_LT(large[i], small[i]);
  }
  EXPECT_LT(small[0], small[1]);
  EXPECT_LT(large[1], large[0]);
  EXPECT_NEAR(large[0], BinaryEntropy(0.2) * 2 / (BinaryEntropy(0.3) + BinaryEntropy(0.1)), 0.005);
}

// Prints the table in docs/archives.md, which takes a minute.
TEST(BlockModelStudy, DISABLED_Table) {
  for (const auto& [dense, shuffled] : {std::pair{true, false}, {true, true}, {false, true}}) {
    for (uint64_t n = 128; n <= (dense ? 8192U : 524288U); n *= dense ? 4 : 16) {
      fmt::print("| {}, {} | {} | {:.3f} |\n", dense ? "dense" : "sparse",
                 shuffled ? "shuffled" : "in order", n,
                 fmt::join(SizesOverEntropy({n, dense, shuffled}), " | "));
    }
  }
}

}  // namespace
}  // namespace tilegraph::test
