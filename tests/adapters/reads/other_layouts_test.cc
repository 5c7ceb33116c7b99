// Batches that were filled by release 2.0, or for a graph with another bucket count.

#include <rocksdb/memtablerep.h>

#include "adapters/base/flushing.h"
#include "codec/tile/live_tile.h"
#include "tests/adapters/reads/read_fixture.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

// The parameter says whether the host has a memtable_factory of its own.
class OtherLayoutsTest : public ReadFixture, public testing::WithParamInterface<bool> {
 protected:
  static constexpr VertexId kVertexCount = 200;

  OtherLayoutsTest() {
    if (GetParam()) {
      host_.graph_options.memtable_factory = std::make_shared<rocksdb::SkipListFactory>();
    }
    OpenGraph();
    Load(RandomEdges(1, kVertexCount, 1000));
    Add(RandomEdges(2, kVertexCount, 50));
    Require(FoldInSteps(*graph_, FoldStyle::kBackground));
  }

  // Writes the merges that release 2.0 makes for live tiles of 2^shift rows.
  void WriteFormat2Batch(unsigned shift, const std::vector<EdgeChange>& changes) {
    rocksdb::WriteBatch batch;
    for (const auto& [edge, type] : changes) {
      for (const Direction side : {Direction::kOut, Direction::kIn}) {
        const EdgeChange change{side == Direction::kOut ? edge : Edge{edge.target, edge.source},
                                type};
        std::string key = TilePrefix("default", Section::kFormat2Live, /*epoch=*/0, side);
        PutOrdered(change.edge.source >> shift << shift, &key);
        std::string operand;
        codec::EncodeLiveChanges({&change, 1}, Codec::kRaw, &operand);
        Require(batch.Merge(host_.store().column_family, key, operand));
      }
    }
    Require(host_.db()->Write({}, &batch));
    model_.Apply(changes);
  }

  // Writes an edge as a graph with that `expected_edges` fills its batch.
  void WriteBatchOfOtherGraph(uint64_t expected_edges, Edge edge) {
    const TempDir directory;
    Host leader(directory / "leader");
    Require(leader.Open());
    GraphOptions options;
    options.create_if_missing = true;
    options.expected_edges = expected_edges;
    std::unique_ptr<Graph> graph;
    Require(Graph::Attach(leader.store(), options, &graph));
    rocksdb::WriteBatch batch;
    Require(graph->AddEdge(&batch, edge.source, edge.target));
    Require(host_.db()->Write({}, &batch));
  }

  void ExpectWholeGraph() const {
    for (VertexId vertex = 0; vertex < kVertexCount; ++vertex) {
      ASSERT_NO_FATAL_FAILURE(
          ExpectRow(vertex, vertex % 2 == 0 ? Direction::kOut : Direction::kIn));
    }
    EXPECT_TRUE(ScansMatch(*graph_, model_));
    constexpr VertexId kFirstSource = 100;  // Inside a tile of either size.
    std::vector<Edge> expected = model_.Edges();
    std::erase_if(expected, [](const Edge& edge) { return edge.source < kFirstSource; });
    EXPECT_EQ(EdgesOf(*graph_, {}, {.first_source = kFirstSource}), expected);
    VerifyReport report;
    EXPECT_OK(VerifyGraph(*graph_, {}, &report));
  }

  static void ExpectRefusal(const Graph& graph, Edge edge) {
    bool present = false;
    uint64_t degree = 0;
    std::vector<VertexId> neighbors;
    EXPECT_ERROR(graph.HasEdge({}, edge.source, edge.target, &present), "another bucket count");
    EXPECT_ERROR(graph.Degree({}, edge.target, Direction::kIn, &degree), "another bucket count");
    EXPECT_ERROR(graph.Neighbors({}, edge.source, Direction::kOut, &neighbors),
                 "another bucket count");
    EXPECT_ERROR(graph.CountEdges({}, &degree), "another bucket count");
  }
};

TEST_P(OtherLayoutsTest, ABatchOfFormat2CountsAfterAnyNumberOfFolds) {
  for (const unsigned shift : {6U, 3U}) {
    SCOPED_TRACE(shift);
    ExpectWholeGraph();
    WriteFormat2Batch(shift, Adding(RandomEdges(10 + shift, kVertexCount, 100)));
    WriteFormat2Batch(shift, Removing(RandomEdges(1, kVertexCount, 20 * shift)));
    Remove(RandomEdges(10 + shift, kVertexCount, 30));
    ExpectWholeGraph();
    ASSERT_OK(host_.Flush());
    for (const HostMode mode : {HostMode::kReadOnly, HostMode::kPlain}) {
      OpenGraph(mode);
      ExpectWholeGraph();
    }
    ASSERT_OK(Compact(host_.store()));
    EXPECT_EQ(CountersOf(*graph_).pending_changes, 0U);
    OpenGraph();
  }
  ExpectWholeGraph();
}

TEST_P(OtherLayoutsTest, ABatchOfFormat2CountsAtEachStepOfAFold) {
  VertexId step = 0;
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [&] {
    ++step;
    WriteFormat2Batch(
        6, Adding(std::vector<Edge>{{step, kVertexCount + 1}, {40 * step, kVertexCount + 2}}));
    Remove({{step, kVertexCount + 1}});
    ExpectWholeGraph();
  }));
  ASSERT_OK(Compact(host_.store()));
  ExpectWholeGraph();
}

TEST_P(OtherLayoutsTest, ABatchOfFewerLiveTilesFailsTheQueriesOfItsRows) {
  Add({{1, 5}, {5, 2}});  // So that the cache has changes of both rows.
  for (int pass = 0; pass < 2; ++pass) ExpectWholeGraph();
  ExpectRow(1);
  ExpectRow(2, Direction::kIn);
  WriteBatchOfOtherGraph(/*expected_edges=*/100'000, {1, 2});
  ExpectRefusal(*graph_, {1, 2});
  ExpectRow(3);
  ASSERT_OK(host_.Flush());
  OpenGraph();
  ExpectRefusal(*graph_, {1, 2});
}

TEST_P(OtherLayoutsTest, ASecondaryFindsOtherLayoutsInNewTableFiles) {
  if (GetParam()) GTEST_SKIP() << "a secondary instance needs tilegraph's memtable";
  ASSERT_OK(host_.Flush());
  Host secondary(host_.path());
  ASSERT_OK(secondary.Open(HostMode::kSecondary));
  const std::unique_ptr<Graph> copy = AttachHandle(secondary.store());
  EXPECT_TRUE(Matches(*copy, model_));
  const auto flush_and_catch_up = [&] {
    Require(host_.db()->Flush({}));
    Require(FlushStore(host_.store()));
    Require(secondary.db()->TryCatchUpWithPrimary());
  };
  WriteFormat2Batch(6, Adding(std::vector<Edge>{{70, kVertexCount + 1}}));
  flush_and_catch_up();
  EXPECT_EQ(NeighborsOf(*copy, 70), model_.Neighbors(70, Direction::kOut));
  WriteBatchOfOtherGraph(/*expected_edges=*/uint64_t{1} << 40, {1, 2});
  flush_and_catch_up();
  ExpectRefusal(*copy, {1, 2});
}

INSTANTIATE_TEST_SUITE_P(Memtables, OtherLayoutsTest, testing::Bool(),
                         [](const auto& is_own) { return is_own.param ? "Hosts" : "Tilegraphs"; });

}  // namespace
}  // namespace tilegraph::test
