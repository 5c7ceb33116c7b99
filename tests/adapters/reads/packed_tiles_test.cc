// Queries give the same results before, while and after the cache packs their tiles.

#include "tests/adapters/load_fixture.h"
#include "tests/adapters/reads/read_fixture.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::test {
namespace {

class PackedTilesTest : public ReadFixture, public testing::WithParamInterface<VertexNumbering> {
 protected:
  // The graph has a hub that is split by columns.
  PackedTilesTest() {
    NumberedSample sample = SampleFor(GetParam());
    std::vector<Edge> star = StarEdges(1000, kHubTileArcs + 100);
    if (GetParam() != VertexNumbering::kIds) star = WithHashedIds(std::move(star));
    sample.edges.insert(sample.edges.end(), star.begin(), star.end());
    vertices_.insert({star[0].source, star[0].source + 1});
    // Each tile holds many rows, so a sample of the vertices reaches most tiles.
    for (size_t i = 0; i < 256; ++i) vertices_.insert(sample.edges[i].source);
    OpenGraph();
    Require(BulkLoad(host_.store(), {}, sample.options, sample.edges));
    model_.Apply(Adding(sample.edges));
  }

  size_t CountPackedTiles() const {
    const std::shared_ptr<const Base> base = GetState().base();
    size_t count = 0;
    for (size_t tile = 0; tile < base->tiles(Direction::kOut).bounds.ranges(); ++tile) {
      const GraphCache::Handle handle =
          base->cache().Lookup(base->GetCacheKey(GraphCache::Kind::kOutTile, tile));
      const auto* const entry = handle.get<GraphCache::Value>();
      if (entry != nullptr && entry->is_decoded_tile()) ++count;
    }
    return count;
  }

  void ExpectRows(const ReadView& view = {}) const {
    for (const VertexId vertex : vertices_) {
      for (const Direction direction : {Direction::kOut, Direction::kIn}) {
        ASSERT_NO_FATAL_FAILURE(ExpectRow(vertex, direction, model_, view));
      }
    }
  }

  std::set<VertexId> vertices_{0, UINT64_MAX};
};

TEST_P(PackedTilesTest, QueriesMatchTheModelThroughPackingWritesAndAFold) {
  ASSERT_EQ(CountersOf(*graph_).numbering, GetParam());
  rocksdb::ReadOptions uncached;
  uncached.fill_cache = false;
  ExpectRows(uncached);
  EXPECT_EQ(CountPackedTiles(), 0U);

  ExpectRows();
  EXPECT_GT(CountPackedTiles(), 10U);
  ExpectRows();

  for (const VertexId vertex : vertices_) {
    const std::vector<VertexId> targets = model_.Neighbors(vertex, Direction::kOut);
    if (!targets.empty()) Remove({{vertex, targets[targets.size() / 2]}});
    Add({{vertex, vertex + 1}});
  }
  ExpectRows();

  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
  ExpectRows();
  EXPECT_GT(CountPackedTiles(), 10U);
  EXPECT_TRUE(MatchesModel());
}

TEST_P(PackedTilesTest, AFoldRefillsTheCacheOnlyWhereQueriesHaveFilledIt) {
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
  EXPECT_EQ(GetGraphCounters(*graph_).cache_misses, 0U);
  const auto count_misses = [&] {
    const uint64_t before = GetGraphCounters(*graph_).cache_misses;
    for (const VertexId vertex : vertices_) NeighborsOf(*graph_, vertex);
    return GetGraphCounters(*graph_).cache_misses - before;
  };
  const uint64_t cold_misses = count_misses();
  ASSERT_GT(cold_misses, 10U);
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
  EXPECT_LT(count_misses(), cold_misses / 2);
}

INSTANTIATE_TEST_SUITE_P(Numberings, PackedTilesTest, testing::ValuesIn(kAllNumberings),
                         [](const auto& numbering) { return NumberingName(numbering.param); });

}  // namespace
}  // namespace tilegraph::test
