// Scans over many live changes, which lie in hashed tiles and so have to be sorted.

#include "adapters/graph/graph_scanner.h"
#include "tests/adapters/reads/read_fixture.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::test {
namespace {

class LiveScanTest : public ReadFixture {
 protected:
  static std::vector<Edge> DrawEdges(uint64_t seed, uint64_t vertices, size_t count, bool hashed) {
    std::vector<Edge> edges = RandomEdges(seed, vertices, count);
    return hashed ? WithHashedIds(std::move(edges)) : edges;
  }

  // The changes reach beyond the rows of the base. Some are flushed, and some are overridden.
  void WriteChanges(size_t count, bool hashed) {
    Add(DrawEdges(2, 700, count, hashed));
    Remove(DrawEdges(1, 500, 1500, hashed));
    Require(host_.Flush());
    Remove(DrawEdges(2, 700, count / 2, hashed));
    Add(DrawEdges(1, 500, 300, hashed));
  }

  // Reads at least `min_count` arcs, or all that are left.
  void ExpectScanPrefix(const ScanOptions& options, std::span<const Edge> arcs, size_t min_count) {
    SCOPED_TRACE("first_source " + std::to_string(options.first_source));
    std::span<const Edge> expected(std::ranges::lower_bound(arcs, Edge{options.first_source, 0}),
                                   arcs.end());
    const std::unique_ptr<EdgeCursor> cursor = graph_->NewEdgeCursor({}, options);
    std::span<const Edge> page;
    for (size_t count = 0; count < min_count; count += page.size()) {
      ASSERT_OK(cursor->Next(&page));
      ASSERT_EQ(page.empty(), expected.empty());
      if (page.empty()) return;
      ASSERT_LE(page.size(), expected.size());
      ASSERT_TRUE(std::ranges::equal(page, expected.first(page.size()))) << "after " << count;
      expected = expected.subspan(page.size());
    }
  }

  void ExpectScansFromManySources() {
    for (const Direction direction : {Direction::kOut, Direction::kIn}) {
      const std::vector<Edge> arcs = model_.Arcs(direction);
      std::set<VertexId> sources{1, arcs.back().source, arcs.back().source + 1, UINT64_MAX};
      for (size_t i = 0; i < arcs.size(); i += arcs.size() / 5) {
        sources.insert({arcs[i].source, arcs[i].source + 1});
      }
      for (const VertexId source : sources) {
        const ScanOptions options{.direction = direction, .first_source = source};
        ExpectScanPrefix(options, arcs, /*min_count=*/1);
        ExpectScanPrefix(options, arcs, /*min_count=*/SIZE_MAX);
      }
    }
  }

  size_t CountScratchFiles() const {
    size_t count = 0;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(host_.path())) {
      if (entry.path().string().find("tilegraph-scratch-") != std::string::npos) ++count;
    }
    return count;
  }

  std::vector<Edge> ScanWith(SharedChanges* changes, Direction direction) const {
    auto scanner = std::make_unique<GraphScanner>(GraphImpl::Of(*graph_), ReadView(), direction,
                                                  /*first_row=*/0, changes);
    std::vector<Edge> arcs;
    Require(Drain(NewBandCursor(std::move(scanner), /*upper_half_only=*/false).get(), &arcs));
    return arcs;
  }
};

TEST_F(LiveScanTest, StartsAtAnySourceOfDenseIds) {
  OpenGraph();
  Load(DrawEdges(1, 500, 4000, /*hashed=*/false));
  WriteChanges(6000, /*hashed=*/false);
  ExpectScansFromManySources();
}

TEST_F(LiveScanTest, StartsAtAnySourceOfANumberedBase) {
  OpenGraph();
  Load(DrawEdges(1, 500, 4000, /*hashed=*/true));
  ASSERT_NE(CountersOf(*graph_).numbering, VertexNumbering::kIds);
  WriteChanges(6000, /*hashed=*/true);
  ExpectScansFromManySources();
}

TEST_F(LiveScanTest, StartsAtAnySourceOfAGraphWithoutABase) {
  OpenGraph();
  WriteChanges(6000, /*hashed=*/true);
  ExpectScansFromManySources();
}

TEST_F(LiveScanTest, SpillsTheChangesThatExceedItsMemoryAndRemovesTheFiles) {
  OpenGraph();
  Load(DrawEdges(1, 500, 4000, /*hashed=*/true));
  WriteChanges(30'000, /*hashed=*/true);
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    SharedChanges changes;
    changes.memory_bytes = 128 << 10;
    EXPECT_EQ(CountScratchFiles(), 0U);
    EXPECT_TRUE(ScanWith(&changes, direction) == model_.Arcs(direction));
    EXPECT_GT(CountScratchFiles(), 2U);
    EXPECT_TRUE(ScanWith(&changes, direction) == model_.Arcs(direction)) << "from the same files";
  }
  EXPECT_EQ(CountScratchFiles(), 0U);
}

TEST_F(LiveScanTest, SpillsOutsideADatabaseThatIsReadOnly) {
  OpenGraph();
  WriteChanges(30'000, /*hashed=*/true);
  OpenGraph(HostMode::kReadOnly);
  SharedChanges changes;
  changes.memory_bytes = 128 << 10;
  EXPECT_TRUE(ScanWith(&changes, Direction::kOut) == model_.Arcs(Direction::kOut));
  ASSERT_GT(changes.layers.at(0)->change_count() * sizeof(Edge), 2 * changes.memory_bytes);
  EXPECT_LE(changes.layers.at(0)->GetMemoryBytes(), changes.memory_bytes);
  EXPECT_EQ(CountScratchFiles(), 0U);
}

}  // namespace
}  // namespace tilegraph::test
