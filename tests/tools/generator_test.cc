#include "tools/generate/generator.h"

#include <algorithm>
#include <set>
#include <vector>

#include "tests/support/checks.h"

namespace tilegraph::tools {
namespace {

std::vector<Edge> Generated(const GeneratorOptions& options) {
  std::vector<Edge> all;
  EXPECT_OK(GenerateEdges(options, [&](std::span<const Edge> edges) {
    all.insert(all.end(), edges.begin(), edges.end());
    return rocksdb::Status::OK();
  }));
  return all;
}

TEST(Generator, GivesDistinctEdgesFromEmptyToComplete) {
  for (const GraphModel model : {GraphModel::kBlocks, GraphModel::kRmat}) {
    for (const bool undirected : {false, true}) {
      for (const uint64_t n : {1U, 2U, 3U, 5U, 64U, 101U}) {
        const uint64_t possible = n * (n - 1) / (undirected ? 2 : 1);
        for (const uint64_t m : {uint64_t{0}, possible / 7, possible}) {
          const std::vector<Edge> edges = Generated({model, n, m, 1, undirected});
          EXPECT_EQ(edges.size(), m);
          EXPECT_EQ(std::set<Edge>(edges.begin(), edges.end()).size(), m);
          EXPECT_TRUE(std::all_of(edges.begin(), edges.end(), [&](const Edge& e) {
            return std::max(e.source, e.target) < n &&
                   (undirected ? e.source < e.target : e.source != e.target);
          }));
        }
        EXPECT_ERROR(CheckGeneratorOptions({model, n, possible + 1, 1, undirected}), "at most");
      }
    }
  }
}

TEST(Generator, FollowsItsModel) {
  const auto blocks = Generated({.vertices = 10000, .edges = 50000, .inside = 0.75});
  EXPECT_EQ(std::count_if(blocks.begin(), blocks.end(),
                          [](const Edge& e) { return e.source / 1000 == e.target / 1000; }),
            37500);
  const auto rmat = Generated({GraphModel::kRmat, uint64_t{1} << 32, 50000});
  const auto first_quarter = std::count_if(
      rmat.begin(), rmat.end(), [](const Edge& e) { return (e.source | e.target) >> 31 == 0; });
  EXPECT_NEAR(static_cast<double>(first_quarter) / 50000, 0.57, 0.01);
}

TEST(Generator, DependsOnTheSeedAlone) {
  for (const GraphModel model : {GraphModel::kBlocks, GraphModel::kRmat}) {
    EXPECT_EQ(Generated({model, 500, 900, 7}), Generated({model, 500, 900, 7}));
    EXPECT_NE(Generated({model, 500, 900, 7}), Generated({model, 500, 900, 8}));
  }
}

}  // namespace
}  // namespace tilegraph::tools
