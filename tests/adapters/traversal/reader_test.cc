// GraphReader against the model, in every state in which a row can be stored.

#include <random>

#include <rocksdb/cache.h>
#include <rocksdb/table.h>

#include "tests/adapters/traversal/traversal_fixture.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::test {
namespace {

class GraphReaderTest : public TraversalFixture {
 protected:
  // The later rounds find the tiles packed.
  void ExpectMatches(AdjacencyReader* reader, const GraphModel& model,
                     const std::vector<VertexId>& vertices) {
    ModelReader expected_reader(model);
    for (uint64_t round = 0; round < 3; ++round) {
      for (const Direction direction : {Direction::kOut, Direction::kIn}) {
        VertexLists lists;
        VertexLists expected;
        for (const size_t count : {size_t{7}, size_t{0}, size_t{700}, AdjacencyReader::kNoLimit}) {
          SCOPED_TRACE(testing::Message() << "round " << round << ", count " << count);
          ASSERT_OK(SampleNeighbors(reader, vertices, direction, count, round, &lists));
          ASSERT_OK(
              SampleNeighbors(&expected_reader, vertices, direction, count, round, &expected));
          ASSERT_TRUE(lists == expected);
          ASSERT_OK(reader->ReadNeighbors(vertices, direction, count, &lists));
          ASSERT_OK(expected_reader.ReadNeighbors(vertices, direction, count, &expected));
          ASSERT_TRUE(lists == expected);
        }
        std::vector<uint64_t> degrees;
        std::vector<uint64_t> expected_degrees;
        ASSERT_OK(reader->ReadDegrees(vertices, direction, &degrees));
        ASSERT_OK(expected_reader.ReadDegrees(vertices, direction, &expected_degrees));
        ASSERT_EQ(degrees, expected_degrees);
      }
    }
  }

  void ExpectMatches(const std::vector<VertexId>& vertices) {
    ExpectMatches(OpenReader().get(), model_, vertices);
  }

  void LoadWith(const std::vector<Edge>& edges, const LoadOptions& options) {
    std::unique_ptr<BulkLoader> loader;
    Require(BulkLoader::Start(host_.store(), {}, options, &loader));
    Require(loader->Add(edges));
    Require(loader->Finish(nullptr));
    model_.Apply(Adding(edges));
  }

  // With repeats, and with vertices that have no edges.
  static std::vector<VertexId> PickVertices(const std::vector<Edge>& edges) {
    std::vector<VertexId> vertices = {0, UINT64_MAX, 123'456'789};
    for (size_t i = 0; i < 150; ++i) {
      vertices.insert(vertices.end(), {edges[i].source, edges[i].target});
    }
    return vertices;
  }
};

class NumberedReaderTest : public GraphReaderTest,
                           public testing::WithParamInterface<VertexNumbering> {};

TEST_P(NumberedReaderTest, MatchesTheModelWithAndWithoutLiveChanges) {
  CreateGraph(GraphKind::kDirected);
  const NumberedSample sample = SampleFor(GetParam());
  const std::vector<VertexId> vertices = PickVertices(sample.edges);
  ExpectMatches(vertices);
  LoadWith(sample.edges, sample.options);
  ASSERT_EQ(CountersOf(*graph_).numbering, GetParam());
  ExpectMatches(vertices);
  Remove({sample.edges.begin(), sample.edges.begin() + 40});
  Add({{UINT64_MAX, 0}, {0, UINT64_MAX}, {123'456'789, sample.edges[50].source}});
  ExpectMatches(vertices);
  OpenGraph();
  ExpectMatches(vertices);
}

INSTANTIATE_TEST_SUITE_P(, NumberedReaderTest, testing::ValuesIn(kAllNumberings),
                         [](const auto& test) { return NumberingName(test.param); });

TEST_F(GraphReaderTest, SamplesASplitHubUnderEveryCodecAndLiveChanges) {
  for (const Codec codec : {Codec::kKt, Codec::kRaw, Codec::kLz4}) {
    for (const bool hashes_ids : {false, true}) {
      SCOPED_TRACE(testing::Message() << CodecName(codec) << ", hashed " << hashes_ids);
      CreateGraph(GraphKind::kUndirected);
      std::vector<Edge> edges = RandomEdges(1, 60'000, 5000);
      for (Edge& edge : edges) edge.source = 5;
      if (hashes_ids) edges = WithHashedIds(std::move(edges));
      LoadOptions options = SmallTiles(codec);
      options.hub_tile_arcs = 2000;
      LoadWith(edges, options);
      const VertexId hub = edges[0].source;
      const std::vector<VertexId> vertices = {hub, edges[0].target, hub};
      ExpectMatches(vertices);

      // Changes at both ends of the row, and some that change nothing.
      const std::vector<VertexId> row = model_.Neighbors(hub, Direction::kOut);
      Remove({{hub, row[0]}, {hub, row[1]}, {hub, row[900]}, {hub, row.back()}, {hub, 70'000}});
      Add({{hub, 0}, {hub, UINT64_MAX}, {hub, row[7]}, {hub, row[2500] + 1}, {hub, row[2500] + 2}});
      ExpectMatches(vertices);
      ExpectMatches(std::vector<VertexId>(4, hub));
      graph_.reset();
      ASSERT_OK(DropGraph(host_.store(), "default"));
    }
  }
}

TEST_F(GraphReaderTest, SelectsEveryIndexOfAHubWithLiveChanges) {
  struct SingleIndex final : IndexSelector {
    void SelectIndexes(size_t position, uint64_t, std::span<uint64_t> indexes) override {
      indexes[0] = position;
    }
  } selector;
  CreateGraph(GraphKind::kDirectedOutOnly);
  Load(StarEdges(1, 1200, 101));
  Remove({{1, 0}, {1, 101}, {1, 600 * 101}, {1, 1199 * 101}});
  Add({{1, 1}, {1, 2}, {1, 3}, {1, 202}, {1, 600 * 101 + 1}, {1, UINT64_MAX}});
  const std::vector<VertexId> expected = model_.Neighbors(1, Direction::kOut);
  VertexLists lists;
  ASSERT_OK(OpenReader()->SelectNeighbors(std::vector<VertexId>(expected.size(), 1),
                                          Direction::kOut, 1, &selector, &lists));
  EXPECT_EQ(lists.vertices, expected);
}

TEST_F(GraphReaderTest, WorksWithACacheThatHoldsNothing) {
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = rocksdb::NewLRUCache(1);
  host_.graph_options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  CreateGraph(GraphKind::kDirected);
  const NumberedSample sample = SampleFor(VertexNumbering::kPopularity);
  LoadWith(sample.edges, sample.options);
  ExpectMatches(PickVertices(sample.edges));
}

TEST_F(GraphReaderTest, KeepsItsStateAcrossWritesFoldsAndADrop) {
  CreateGraph(GraphKind::kDirected);
  const std::vector<Edge> edges = RandomEdges(2, 300, 3000);
  const std::vector<VertexId> vertices = PickVertices(edges);
  Load({edges.begin() + 100, edges.end()});
  Add({edges.begin(), edges.begin() + 100});
  const GraphModel before = model_;
  const std::unique_ptr<GraphReader> reader = OpenReader();
  Remove({edges.begin() + 50, edges.begin() + 500});
  ExpectMatches(reader.get(), before, vertices);
  Load(RandomEdges(3, 300, 500));
  ASSERT_OK(Compact(host_.store()));
  ExpectMatches(reader.get(), before, vertices);
  ExpectMatches(vertices);
  ASSERT_OK(DropGraph(host_.store(), "default"));
  ExpectMatches(reader.get(), before, vertices);
  VertexLists lists;
  EXPECT_TRUE(OpenReader()->ReadNeighbors(vertices, Direction::kOut, 1, &lists).IsNotFound());
}

TEST_F(GraphReaderTest, ReadsOnReadOnlyAndSecondaryInstances) {
  CreateGraph(GraphKind::kUndirected);
  const std::vector<Edge> edges = RandomEdges(4, 300, 2000);
  Load({edges.begin() + 20, edges.end()});
  Add({edges.begin(), edges.begin() + 20});
  for (const HostMode mode : {HostMode::kReadOnly, HostMode::kSecondary}) {
    OpenGraph(mode);
    ExpectMatches(PickVertices(edges));
  }
}

TEST_F(GraphReaderTest, SeesATransactionsWritesAndRefusesLocks) {
  CreateGraph(GraphKind::kDirected, HostMode::kPessimistic);
  const std::vector<Edge> edges = RandomEdges(5, 100, 1000);
  Load(edges);
  ExpectMatches(PickVertices(edges));
  const std::unique_ptr<rocksdb::Transaction> transaction = host_.Begin();
  const std::vector<EdgeChange> changes = Removing(std::span(edges).first(30));
  ASSERT_OK(graph_->Write(transaction.get(), changes));
  model_.Apply(changes);
  ReadView view(transaction.get());
  ExpectMatches(OpenReader(view).get(), model_, PickVertices(edges));
  view.for_update = true;
  std::unique_ptr<GraphReader> reader;
  EXPECT_ERROR(GraphReader::Open(*graph_, view, &reader), "for_update");
}

TEST_F(GraphReaderTest, FetchesColdTilesWithMultiGetAndWarmOnesNotAtAll) {
  CreateGraph(GraphKind::kDirectedOutOnly);
  const std::vector<Edge> edges = RandomEdges(6, 500, 4000);
  Load(edges);
  const auto& statistics = *host_.db_options.statistics;
  VertexLists lists;
  const auto read = [&] {
    ASSERT_OK(OpenReader()->ReadNeighbors(PickVertices(edges), Direction::kOut, 5, &lists));
  };
  EXPECT_LE(CountGets(read), 1U);
  const uint64_t fetched_count = statistics.getTickerCount(rocksdb::NUMBER_MULTIGET_KEYS_READ);
  EXPECT_GE(fetched_count, 10U);
  EXPECT_EQ(CountGets(read), 0U);
  EXPECT_EQ(statistics.getTickerCount(rocksdb::NUMBER_MULTIGET_KEYS_READ), fetched_count);
  EXPECT_FALSE(OpenReader()->ReadNeighbors(PickVertices(edges), Direction::kIn, 5, &lists).ok());
}

}  // namespace
}  // namespace tilegraph::test
