#include "tools/layouts/layouts.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include <gtest/gtest.h>

#include "tests/support/checks.h"
#include "tests/support/corpus.h"
#include "tests/support/files.h"
#include "tools/generate/random.h"
#include "tools/layouts/arcs.h"

namespace tilegraph::tools {
namespace {

TEST(Layouts, ArcsAreSortedAsASetWouldBe) {
  SplitMix random(7);
  for (const uint64_t mask : {0x0ULL, 0xfULL, 0xfffffULL, 0xf00000000000ff00ULL, ~0ULL}) {
    std::vector<Edge> edges(3000);
    std::set<Edge> turned;
    for (Edge& edge : edges) {
      edge = {random.Next() & mask, random.Next() & mask};
      turned.insert({edge.target, edge.source});
    }
    std::set<Edge> given(edges.begin(), edges.end());
    EXPECT_TRUE(std::ranges::equal(SortedArcs(edges, Direction::kOut), given));
    EXPECT_TRUE(std::ranges::equal(SortedArcs(edges, Direction::kIn), turned));
    given.merge(turned);
    EXPECT_TRUE(std::ranges::equal(SortedSymmetricArcs(edges), given));
  }
}

TEST(Layouts, SizesAreThoseOfTheReference) {
  SKIP_WITHOUT_SHARED_DATA();
  const std::vector<test::TableRow> table = test::ReadSharedTable("graphs/reference.tsv");
  const test::TableRow& reference = table.at(0);
  ASSERT_EQ(reference.at("kind"), "undirected");
  const std::vector<Edge> arcs = SortedSymmetricArcs(test::ReadCorpusGraph(reference.at("graph")));
  const test::TempDir folder;
  const auto expect_size = [&](Layout layout, rocksdb::CompressionType type, const char* column) {
    rocksdb::Options options;
    options.compression = type;
    ASSERT_OK(WriteLayoutTable(layout, options, arcs, folder / column));
    const auto bits = 8 * static_cast<double>(std::filesystem::file_size(folder / column));
    EXPECT_NEAR(bits / static_cast<double>(arcs.size()) / std::stod(reference.at(column)), 1, 0.02)
        << column;
  };
  expect_size(Layout::kEdgeKey, rocksdb::kLZ4Compression, "edge_key_lz4");
  expect_size(Layout::kEdgeKey, rocksdb::kZSTD, "edge_key_zstd");
  expect_size(Layout::kVertexList, rocksdb::kLZ4Compression, "vertex_list_lz4");
  expect_size(Layout::kVertexList, rocksdb::kZSTD, "vertex_list_zstd");
}

}  // namespace
}  // namespace tilegraph::tools
