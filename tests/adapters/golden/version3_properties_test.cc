// A host's database with edge properties, which every release must read. The files in
// version3-properties/ and the records that represent them here never change.

#include <bit>

#include "tests/support/checks.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"
#include "tests/support/database/record_model.h"
#include "tests/support/database/stored_tiles.h"
#include "tests/support/files.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

constexpr const char* kVersion3Properties =
    TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version3-properties";

struct GoldenPropertyGraph {
  GraphOptions GetOptions() const {
    GraphOptions options;
    options.name = name;
    options.kind = kind;
    options.auto_fold = options.flush_for_reads = false;
    return options;
  }

  std::unique_ptr<Graph> Attach(const Store& store) const {
    std::unique_ptr<Graph> graph;
    Require(Graph::Attach(store, GetOptions(), &graph));
    return graph;
  }

  std::string name;
  GraphKind kind;
  Schema loaded_schema;
  size_t loaded_edge_count;
  uint64_t id_stride;
};

// Each gains the property "note" after its load.
std::vector<GoldenPropertyGraph> GetGoldenPropertyGraphs() {
  using enum PropertyType;
  const Schema keyed{{{"time", kTimestamp}, {"state", kInt64}}, "time"};
  const Schema all_types{{{"flag", kBool},
                          {"rank", kInt64},
                          {"price", kFloat64},
                          {"ratio", kFloat64},
                          {"time", kTimestamp},
                          {"label", kString},
                          {"blob", kBytes}}};
  return {{"messages", GraphKind::kDirectedOutOnly, keyed, 9000, 1},
          {"types", GraphKind::kDirected, all_types, 1200, 0x9e3779b97f4a7c15},
          {"extended", GraphKind::kUndirected, {}, 200, 1}};
}

// The distributions favour different predictors.
void AppendGoldenValue(uint64_t source_index, uint64_t edge_index, uint64_t draw,
                       PropertyColumn* column) {
  // As float64 they are -0.0, two NaNs, infinity and a subnormal.
  constexpr uint64_t kExtremes[] = {uint64_t{1} << 63, INT64_MAX, UINT64_MAX, uint64_t{0x7ff} << 52,
                                    1};
  const std::string& name = column->property().name;
  const bool is_extreme = draw % 41 == 0;
  if (name == "time")
    return column->AppendWord((source_index << 24) + draw % 100'000 * 1000 - 5'000'000);
  if (name == "state") return column->AppendWord(kExtremes[edge_index / 12 % 5]);
  if (name == "rank") return column->AppendWord(is_extreme ? kExtremes[draw % 2] : edge_index);
  if (draw % 7 == 0) return column->AppendNull();
  if (name == "flag") return column->AppendWord(draw % 2);
  if (name == "label") return column->AppendBytes("catégorie " + std::to_string(draw % 5));
  if (HasVariableSize(column->property().type)) {
    return column->AppendBytes(std::string(draw % 5, '\0') + std::to_string(draw % 9973));
  }
  if (is_extreme) return column->AppendWord(kExtremes[draw % 5]);
  const double divisor = name == "price" ? 100 : 7001;
  column->AppendWord(std::bit_cast<uint64_t>(static_cast<double>(draw % 100'000) / divisor));
}

// Half of the edges start at vertex 0. A smaller table of one seed has the same first edges.
EdgeTable MakeGoldenTable(const Schema& schema, uint64_t seed, size_t edge_count,
                          uint64_t id_stride) {
  std::mt19937_64 random(seed);
  EdgeTable table;
  table.Reset(schema.properties);
  for (uint64_t i = 0; i < edge_count; ++i) {
    const uint64_t source_index = i % 2 == 0 ? 0 : random() % 150;
    const uint64_t target_index = random() % (schema.edge_key.empty() ? 400 : 30);
    table.sources.push_back(source_index * id_stride);
    table.targets.push_back(target_index * id_stride);
    for (PropertyColumn& column : table.columns) {
      AppendGoldenValue(source_index, source_index * 400 + target_index, random(), &column);
    }
  }
  return table;
}

// Applies one round of writes to `model`, and to `graph` unless that is null.
void WriteGoldenRound(uint64_t round, uint64_t id_stride, RecordModel* model, Graph* graph) {
  const auto make_table = [&](uint64_t seed, size_t edge_count) {
    return MakeGoldenTable(model->schema(), seed, edge_count, id_stride);
  };
  const EdgeTable added = make_table(round + 1, 90);
  EdgeTable removed_arcs = make_table(round + 100, 6);
  removed_arcs.columns.clear();
  const EdgeTable removed_records = make_table(round, 8);
  model->PutEdges(added);
  model->RemoveEdges(removed_arcs);
  model->RemoveEdges(removed_records);
  if (graph != nullptr) {
    Require(graph->PutEdges({}, added));
    Require(graph->RemoveEdges({}, removed_arcs));
    Require(graph->RemoveEdges({}, removed_records));
  }
  if (!model->schema().edge_key.empty()) return;
  // A new edge, one that was just removed, and one that keeps its values.
  for (const Edge edge : {Edge{round, 1000},
                          {removed_arcs.sources[1], removed_arcs.targets[1]},
                          {added.sources[1], added.targets[1]}}) {
    model->AddEdge(edge);
    if (graph != nullptr) Require(graph->AddEdge({}, edge.source, edge.target));
  }
}

constexpr uint64_t kGoldenFlushedRoundCount = 2;
constexpr uint64_t kGoldenRoundCount = 3;

EdgeTable MakeLoadedTable(const GoldenPropertyGraph& graph) {
  return MakeGoldenTable(graph.loaded_schema, 0, graph.loaded_edge_count, graph.id_stride);
}

RecordModel MakeGoldenModel(const GoldenPropertyGraph& graph, uint64_t round_count) {
  RecordModel model(graph.kind, graph.loaded_schema);
  model.PutEdges(MakeLoadedTable(graph));
  model.AddProperty({"note", PropertyType::kString});
  for (uint64_t round = 0; round < round_count; ++round) {
    WriteGoldenRound(round, graph.id_stride, &model, nullptr);
  }
  return model;
}

void WriteVersion3Properties(const std::string& path) {
  Host host(path);
  host.db_options.db_host_id.clear();
  host.graph_options.disable_auto_compactions = true;
  Require(host.Open());
  const Store store = host.store();
  for (const GoldenPropertyGraph& graph : GetGoldenPropertyGraphs()) {
    GraphOptions options = graph.GetOptions();
    options.schema = graph.loaded_schema;
    std::unique_ptr<BulkLoader> loader;
    Require(BulkLoader::Start(store, options, SmallTiles(), &loader));
    Require(loader->AddTable(MakeLoadedTable(graph)));
    Require(loader->Finish(nullptr));
    loader.reset();
    Require(graph.Attach(store)->AddProperty({"note", PropertyType::kString}));
  }
  const auto write_round = [&](uint64_t round) {
    for (const GoldenPropertyGraph& graph : GetGoldenPropertyGraphs()) {
      RecordModel model = MakeGoldenModel(graph, round);
      WriteGoldenRound(round, graph.id_stride, &model, graph.Attach(store).get());
    }
  };
  // Merged values.
  write_round(0);
  Require(host.CompactOnce());
  // Flushed operands, before the marks of a fold that was abandoned.
  write_round(1);
  for (const GoldenPropertyGraph& graph : GetGoldenPropertyGraphs()) {
    std::unique_ptr<SteppedFold> fold;
    Require(SteppedFold::Begin(store, graph.name, FoldStyle::kBackground, SmallTiles(), &fold));
    Require(fold->Step());
  }
  Require(host.Flush());
  // In the WAL alone.
  write_round(2);
}

// How version3-properties/ was made with RocksDB 7.8.3, less its LOG and LOCK files. It does not
// replace what is there.
TEST(GoldenProperties, DISABLED_Write) {
  ASSERT_FALSE(std::filesystem::exists(kVersion3Properties));
  WriteVersion3Properties(kVersion3Properties);
}

enum class PropertiesSource { kGoldenFiles, kCurrentWriter };

class GoldenPropertiesTest : public testing::TestWithParam<PropertiesSource> {
 protected:
  GoldenPropertiesTest() {
    if (GetParam() == PropertiesSource::kGoldenFiles) {
      std::filesystem::copy(kVersion3Properties, host_.path());
    } else {
      WriteVersion3Properties(host_.path());
    }
  }

  static void ExpectAllGraphs(const Store& store, uint64_t round_count = kGoldenRoundCount) {
    std::mt19937_64 random(1);
    for (const GoldenPropertyGraph& golden : GetGoldenPropertyGraphs()) {
      SCOPED_TRACE(golden.name);
      const RecordModel model = MakeGoldenModel(golden, round_count);
      const std::unique_ptr<Graph> graph = golden.Attach(store);
      EXPECT_EQ(graph->schema(), model.schema());
      EXPECT_TRUE(model.Matches(*graph, {}, /*vertex_count=*/5, &random));
      VerifyReport report;
      EXPECT_OK(VerifyGraph(*graph, {}, &report));
    }
  }

  TempDir dir_;
  Host host_{dir_ / "db"};
};

TEST_P(GoldenPropertiesTest, OpensReadOnlyFromItsOptionsFile) {
  DatabaseOptions options;
  options.read_only = true;
  std::unique_ptr<Database> database;
  ASSERT_OK(Database::Open(options, host_.path(), &database));
  ExpectAllGraphs(database->store());
}

TEST_P(GoldenPropertiesTest, HasItsLastWritesInTheWalAlone) {
  for (const auto& file : std::filesystem::directory_iterator(host_.path())) {
    if (file.path().extension() == ".log") std::filesystem::resize_file(file, 0);
  }
  ASSERT_OK(host_.Open());
  ExpectAllGraphs(host_.store(), kGoldenFlushedRoundCount);
}

TEST_P(GoldenPropertiesTest, IsRecoveredAndFoldedByAHost) {
  ASSERT_OK(host_.Open());
  ExpectAllGraphs(host_.store());
  ASSERT_OK(Compact(host_.store()));
  ExpectAllGraphs(host_.store());
  EXPECT_EQ(SurveyTiles(host_.store()).live_tiles, 0U);
}

INSTANTIATE_TEST_SUITE_P(CurrentWriter, GoldenPropertiesTest,
                         testing::Values(PropertiesSource::kCurrentWriter));
INSTANTIATE_TEST_SUITE_P(GoldenFiles, GoldenPropertiesTest,
                         testing::Values(PropertiesSource::kGoldenFiles));

}  // namespace
}  // namespace tilegraph::test
