// Edge properties, as the product's API returns them and as the reference decoder reads them from
// the keys.

#include "tests/adapters/properties/property_fixture.h"
#include "tests/reference/comparison.h"
#include "tests/reference/decoder/graph.h"
#include "tests/reference/raw_family.h"

namespace tilegraph::test {
namespace {

class ReferenceRecords : public PropertyFixture {
 protected:
  ReferenceRecords() { reference::ForgetModes(); }

  static void ExpectSameRecords(const Graph& graph, const reference::Graph& decoded) {
    SCOPED_TRACE(graph.name());
    for (const Direction side : {Direction::kOut, Direction::kIn}) {
      if (side == Direction::kIn && graph.kind() != GraphKind::kDirected) continue;
      std::vector<ModelRecord> records;
      for (const auto& [id, values] : decoded.records[static_cast<size_t>(side)]) {
        ModelRecord& record = records.emplace_back();
        record.edge = {id.first.source, id.first.target};
        for (const auto& [is_null, word, bytes] : values) {
          record.values.push_back({is_null, word, bytes});
        }
      }
      EXPECT_FALSE(records.empty());
      EXPECT_EQ(records, ScanRecords(graph, {}, {.direction = side, .both_arcs = true}));
    }
  }

  void CompareDecoders() {
    graph_.reset();
    Require(host_.Close());
    const reference::Graph decoded =
        reference::DecodeGraphs(ReadRawFamily(host_.path())).at("default");
    Reopen();
    ExpectSameRecords(*graph_, decoded);
  }

  void Recreate(const Schema& schema, GraphKind kind) {
    graph_.reset();
    Require(host_.Close());
    std::filesystem::remove_all(host_.path());
    Create(schema, kind);
  }

  // Writes of every operation, of one edge and of many.
  void ChangeRecords() {
    const std::string& edge_key = model_.schema().edge_key;
    for (const size_t edge_count : {1U, 300U}) {
      const EdgeTable edges = MakeTable(edge_count, 40);
      Put(edges);
      EdgeTable removed = MakeTable(1 + edge_count / 30, 40);
      removed.columns.clear();
      Require(graph_->RemoveEdges({}, removed));
      for (size_t i = 0; i < edge_count; i += 20) {
        if (edge_key.empty()) {
          Require(graph_->AddEdge({}, edges.sources[i], edges.targets[edge_count - 1 - i]));
        } else {
          const auto key = static_cast<int64_t>(edges.FindColumn(edge_key)->GetWord(i));
          Require(graph_->RemoveEdge({}, edges.sources[i], edges.targets[i], key));
        }
      }
    }
  }

  // One column for each style of AppendRandomValue(), and one that is all null.
  void LoadEveryStyle(PropertyType type, size_t edge_count) {
    constexpr uint64_t kStyleCount = 10;
    Schema schema;
    for (uint64_t style = 0; style <= kStyleCount; ++style) {
      schema.properties.push_back({"style " + std::to_string(style), type});
    }
    Recreate(schema, GraphKind::kDirectedOutOnly);
    EdgeTable edges;
    edges.Reset(schema.properties);
    for (uint64_t i = 0, source = 0; i < edge_count; ++i) {
      if (random_() % (i < edge_count / 2 ? 3 : 40) == 0) ++source;
      edges.sources.push_back(source);
      edges.targets.push_back(i);
      for (uint64_t style = 0; style < kStyleCount; ++style) {
        AppendRandomValue(style, &random_, &edges.columns[style]);
      }
      edges.columns.back().AppendNull();
    }
    Load(edges);
  }
};

TEST_F(ReferenceRecords, AgreeInEveryMode) {
  for (const Property& property : MakeSchemaOfAllTypes(false).properties) {
    SCOPED_TRACE(property.name);
    LoadEveryStyle(property.type, 1500);
    CompareDecoders();
    ChangeRecords();
    CompareDecoders();
  }

  // Row 0 has enough groups for ranges, and one arc has more records than a group.
  Recreate(MakeSchemaOfAllTypes(true), GraphKind::kDirected);
  EdgeTable edges = MakeTable(9000);
  for (size_t i = 0; i < edges.size(); ++i) {
    if (i % 2 == 0) edges.sources[i] = 0;
    if (i % 8 == 0) edges.targets[i] = 7;
  }
  edges.columns[3].Reset({"time", PropertyType::kTimestamp});
  while (edges.columns[3].size() < edges.size())
    edges.columns[3].AppendWord(random_() % 99'999 - 500);
  Load(edges);
  ASSERT_OK(graph_->AddProperty({"added", PropertyType::kInt64}));
  model_.AddProperty({"added", PropertyType::kInt64});
  ChangeRecords();
  CompareDecoders();
  ASSERT_OK(host_.CompactOnce());
  CompareDecoders();

  // A numbered base without pages, whose graph gains its first property.
  Recreate({}, GraphKind::kUndirected);
  id_stride_ = 0x9e3779b97f4a7c15;
  Load(MakeTable(4000, 500));
  Put(MakeTable(100, 40));
  ASSERT_OK(host_.CompactOnce());
  ASSERT_OK(graph_->AddProperty({"weight", PropertyType::kFloat64}));
  model_.AddProperty({"weight", PropertyType::kFloat64});
  ChangeRecords();
  CompareDecoders();
  ASSERT_OK(host_.CompactOnce());
  CompareDecoders();
  ASSERT_OK(Compact(host_.store()));
  CompareDecoders();
  EXPECT_THAT(reference::MissedModes("records"), testing::IsEmpty());
}

TEST_F(ReferenceRecords, AgreeAfterEachStepOfAFold) {
  Create(MakeSchemaOfAllTypes(true));
  Load(MakeTable(300, 40));
  for (int step_count = 0; step_count <= SteppedFold::kSteps; ++step_count) {
    SCOPED_TRACE(step_count);
    std::unique_ptr<SteppedFold> fold;
    ASSERT_OK(
        SteppedFold::Begin(host_.store(), "default", FoldStyle::kBackground, SmallTiles(), &fold));
    for (int step = 0; step < step_count; ++step) {
      ChangeRecords();
      ASSERT_OK(fold->Step());
    }
    ChangeRecords();
    fold.reset();
    CompareDecoders();
  }
}

TEST_F(ReferenceRecords, AgreeOnTheGoldenDatabase) {
  std::filesystem::copy(TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version3-properties",
                        host_.path());
  const auto graphs = reference::DecodeGraphs(ReadRawFamily(host_.path()));
  EXPECT_EQ(graphs.size(), 3U);
  // The golden files protect only the modes that they contain.
  for (const char* mode :
       {"records: predictor", "records: kind of a value", "records: page has k", "records: numbers",
        "records: bytes", "records: group has ranges", "records: group continues",
        "records: rows are ranks", "records: base has pages", "records: tag in a list",
        "records: operation in a body"}) {
    EXPECT_THAT(reference::MissedModes(mode), testing::IsEmpty());
  }
  ASSERT_OK(host_.Open());
  for (const auto& [name, decoded] : graphs) {
    GraphOptions options;
    options.name = name;
    std::unique_ptr<Graph> graph;
    ASSERT_OK(Graph::Attach(host_.store(), options, &graph));
    ExpectSameRecords(*graph, decoded);
  }
}

}  // namespace
}  // namespace tilegraph::test
