// A host's database of format version 3, which every release must read. The files in version3/ and
// the edges that represent them here never change.

#include <gmock/gmock.h>

#include "adapters/graph/graph_impl.h"
#include "codec/tile/live_tile.h"
#include "codec/tile/value.h"
#include "tests/adapters/golden/version2_contents.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/stored_tiles.h"
#include "tilegraph/names.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

constexpr const char* kVersion3 = TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/version3";

struct Version3Graph {
  std::string name;
  GraphKind kind;
  uint64_t expected_edges;
  bool has_wide_ids;
  size_t loaded_edge_count;  // If 0, the graph is created empty.
};

// Each has another bucket count. The database also has the graph "default" of version2/, which has
// been written to but not folded, and so has live tiles of both formats.
std::vector<Version3Graph> GetVersion3Graphs() {
  return {{"dense", GraphKind::kUndirected, 0, false, 0},
          {"wide", GraphKind::kDirected, 20'000, true, 1500},
          {"large", GraphKind::kDirectedOutOnly, UINT64_MAX, false, 500}};
}

std::vector<Edge> GetVersion3Edges(uint64_t seed, size_t count, bool has_wide_ids) {
  std::vector<Edge> edges = ShapedEdges(Shape::kEven, seed, 64, count);
  return has_wide_ids ? WithHashedIds(std::move(edges)) : edges;
}

// The writes to each graph. WriteVersion3() says where each is stored.
constexpr size_t kVersion3FlushedWriteCount = 4;
std::vector<std::vector<EdgeChange>> GetVersion3Writes(bool has_wide_ids) {
  const auto get_edges = [&](uint64_t seed, size_t count) {
    return GetVersion3Edges(seed, count, has_wide_ids);
  };
  // These are too many for a list.
  const std::vector<Edge> star = StarEdges(3, 300, has_wide_ids ? uint64_t{1} << 55 : 3);
  // Lists in which a later change overrides an earlier one.
  std::vector<EdgeChange> mixed = Adding(get_edges(4, 40));
  for (const EdgeChange& change : Removing(get_edges(4, 20))) mixed.push_back(change);
  for (const EdgeChange& change : Adding(get_edges(4, 5))) mixed.push_back(change);
  return {Adding(get_edges(2, 200)),
          Removing(get_edges(1, 50)),
          Adding(star),
          Removing(get_edges(2, 60)),
          mixed,
          Removing(get_edges(2, 80)),
          Removing(std::span(star).first(100))};
}

GraphOptions GetVersion3Options(const std::string& name) {
  GraphOptions options;
  options.name = name;
  options.auto_fold = options.flush_for_reads = false;
  return options;
}

std::unique_ptr<Graph> AttachVersion3(const Store& store, const std::string& name) {
  std::unique_ptr<Graph> graph;
  Require(Graph::Attach(store, GetVersion3Options(name), &graph));
  return graph;
}

void CreateVersion3Graph(const Store& store, const Version3Graph& graph) {
  GraphOptions options = GetVersion3Options(graph.name);
  options.create_if_missing = true;
  options.kind = graph.kind;
  options.expected_edges = graph.expected_edges;
  if (graph.loaded_edge_count == 0) {
    std::unique_ptr<Graph> created;
    Require(Graph::Attach(store, options, &created));
  } else {
    Require(BulkLoad(store, options, SmallTiles(),
                     GetVersion3Edges(1, graph.loaded_edge_count, graph.has_wide_ids)));
  }
}

// The graph "people" has the edges 0 -> 1, 2 -> 3 and so on, between these names. The first four
// are packed. Id 1 was erased before the fold, and the ids 3 and 5 after it.
constexpr std::string_view kVersion3Names[] = {"Ann", "Bo", "Zoë", "Cy", "Di", "Ed", "Bo", "Flo"};

void WriteVersion3Names(const Store& store) {
  GraphOptions options = GetVersion3Options("people");
  options.create_if_missing = true;
  options.ids = IdKind::kName;
  std::unique_ptr<Graph> graph;
  Require(Graph::Attach(store, options, &graph));
  const auto add_edges = [&](size_t first) {
    const std::string_view* const names = &kVersion3Names[first];
    Require(AddNamedEdges(graph.get(), {}, {{{names[0], names[1]}, {names[2], names[3]}}}));
  };
  add_edges(0);
  Require(EraseNamedVertex(graph.get(), {}, "Bo"));
  Require(FoldInSteps(*graph, FoldStyle::kBackground));
  add_edges(4);
  Require(EraseNamedVertex(graph.get(), {}, "Cy"));
  Require(EraseNamedVertex(graph.get(), {}, "Ed"));
}

void ExpectVersion3Names(const Graph& graph) {
  EXPECT_EQ(EdgesOf(graph), (std::vector<Edge>{{6, 7}}));
  std::vector<std::optional<VertexId>> ids;
  ASSERT_OK(FindVertices(graph, {}, kVersion3Names, &ids));
  EXPECT_EQ(ids, (std::vector<std::optional<VertexId>>{0, 6, 2, {}, 4, {}, 6, 7}));
  std::vector<VertexId> erased;
  ASSERT_OK(ListErasedVertices(graph, {}, &erased));
  EXPECT_THAT(erased, testing::ElementsAre(1, 3, 5));
  VerifyReport report;
  EXPECT_OK(VerifyGraph(graph, {}, &report));
}

void WriteVersion3(const std::string& path) {
  std::filesystem::copy(kVersion2, path);
  Host host(path);
  host.db_options.db_host_id.clear();
  host.graph_options.disable_auto_compactions = true;
  Require(host.Open());
  const Store store = host.store();
  for (const auto& [name, model] : GetVersion2Models()) {
    if (name != "default") Require(DropGraph(store, name));
  }
  // So that the next of this name has a later creation epoch.
  Require(AttachOrCreate(store, GraphKind::kDirected, "dense")->AddEdge({}, 1, 2));
  Require(DropGraph(store, "dense"));
  for (const Version3Graph& graph : GetVersion3Graphs()) CreateVersion3Graph(store, graph);

  const auto write_all = [&](size_t index) {
    Require(AttachVersion3(store, "default")->Write({}, GetVersion3Writes(false)[index]));
    for (const Version3Graph& graph : GetVersion3Graphs()) {
      Require(AttachVersion3(store, graph.name)
                  ->Write({}, GetVersion3Writes(graph.has_wide_ids)[index]));
    }
  };
  const auto fold_all = [&](int step_count) {
    for (const Version3Graph& graph : GetVersion3Graphs()) {
      std::unique_ptr<SteppedFold> fold;
      Require(SteppedFold::Begin(store, graph.name, FoldStyle::kBackground, SmallTiles(), &fold));
      for (int step = 0; step < step_count; ++step) Require(fold->Step());
    }
  };
  // Merged values, around the marks of a fold that has committed but not cut.
  write_all(0);
  fold_all(SteppedFold::kSteps - 1);
  write_all(1);
  Require(host.CompactOnce());
  // Flushed operands, around the marks and cuts of a complete fold.
  write_all(2);
  fold_all(SteppedFold::kSteps);
  write_all(3);
  WriteVersion3Names(store);
  Require(host.Flush());
  // In the WAL alone, around the marks of a fold that was abandoned.
  write_all(4);
  fold_all(1);
  write_all(5);
  write_all(6);
}

// How version3/ was made, less its LOG and LOCK files. It does not replace what is there.
TEST(GoldenVersion3, DISABLED_Write) {
  ASSERT_FALSE(std::filesystem::exists(kVersion3));
  WriteVersion3(kVersion3);
}

enum class Version3Source { kGoldenFiles, kCurrentWriter };

class GoldenVersion3Test : public testing::TestWithParam<Version3Source> {
 protected:
  GoldenVersion3Test() {
    if (GetParam() == Version3Source::kGoldenFiles) {
      std::filesystem::copy(kVersion3, host_.path());
    } else {
      WriteVersion3(host_.path());
    }
  }

  static void ExpectGraph(const Graph& graph, GraphModel model, bool has_wide_ids, bool has_wal) {
    std::vector<std::vector<EdgeChange>> writes = GetVersion3Writes(has_wide_ids);
    if (!has_wal) writes.resize(kVersion3FlushedWriteCount);
    for (const std::vector<EdgeChange>& changes : writes) model.Apply(changes);
    EXPECT_TRUE(Matches(graph, model)) << graph.name();
    VerifyReport report;
    EXPECT_OK(VerifyGraph(graph, {}, &report)) << graph.name();
  }

  static void ExpectAllGraphs(const Store& store, bool has_wal = true) {
    ExpectVersion3Names(*AttachVersion3(store, "people"));
    ExpectGraph(*AttachVersion3(store, "default"), GetVersion2Models().at("default"),
                /*has_wide_ids=*/false, has_wal);
    for (const Version3Graph& graph : GetVersion3Graphs()) {
      GraphModel loaded(graph.kind);
      loaded.Apply(Adding(GetVersion3Edges(1, graph.loaded_edge_count, graph.has_wide_ids)));
      ExpectGraph(*AttachVersion3(store, graph.name), loaded, graph.has_wide_ids, has_wal);
    }
  }

  Descriptor GetDescriptor(const std::string& name) const {
    return GraphImpl::Of(*AttachVersion3(host_.store(), name)).state().base()->descriptor();
  }

  // The values and operands of all hashed live tiles.
  std::vector<std::string> ReadLiveOperands() const {
    std::vector<std::string> operands;
    for (const auto& [key, value] : StoredValues(host_.store())) {
      TileKey tile;
      if (!ParseTileKey(key, &tile) || tile.section != Section::kLive) continue;
      const std::string_view bundle = value;
      std::span<const std::string_view> values(&bundle, 1);
      std::vector<std::string_view> unbundled;
      bool verify_checksums = false;
      EXPECT_OK(codec::Unbundle(&values, &unbundled, &verify_checksums));
      operands.insert(operands.end(), values.begin(), values.end());
    }
    return operands;
  }

  TempDir dir_;
  Host host_{dir_ / "db"};
};

TEST_P(GoldenVersion3Test, OpensReadOnlyFromItsOptionsFile) {
  DatabaseOptions options;
  options.read_only = true;
  std::unique_ptr<Database> database;
  ASSERT_OK(Database::Open(options, host_.path(), &database));
  ExpectAllGraphs(database->store());
}

TEST_P(GoldenVersion3Test, HasEveryFormOfOperandAndSeveralBucketCounts) {
  ASSERT_OK(host_.Open(HostMode::kReadOnly));
  std::set<int> tags;
  size_t mark_count = 0;
  size_t cut_count = 0;
  size_t long_list_count = 0;
  for (const std::string& operand : ReadLiveOperands()) {
    tags.insert(operand.at(0));
    std::vector<VertexId> rows;
    bool has_mark = false;
    ASSERT_OK(codec::GetChangedRows(operand, &rows, &has_mark));
    if (has_mark) ++(codec::HasCut(operand) ? cut_count : mark_count);
    if (operand[0] != 0x20 && operand.size() > codec::kMaxListedChangeBytes) ++long_list_count;
  }
  EXPECT_THAT(tags, testing::ElementsAre(0x20, 0x21, 0x22, 0x23, 0x24));
  EXPECT_GT(mark_count, 0U);
  EXPECT_GT(cut_count, 0U);
  EXPECT_GT(long_list_count, 0U);

  std::set<int> bucket_bits;
  for (const Version3Graph& graph : GetVersion3Graphs()) {
    bucket_bits.insert(GetDescriptor(graph.name).bucket_bits);
  }
  EXPECT_EQ(bucket_bits.size(), GetVersion3Graphs().size());
  EXPECT_GT(GetDescriptor("dense").creation_epoch, 0U);
  EXPECT_TRUE(GetDescriptor("wide").base.numbered);
  EXPECT_EQ(GetDescriptor("default").version, 3);
  EXPECT_TRUE(GetDescriptor("default").format2_shift.has_value());
}

TEST_P(GoldenVersion3Test, HasItsLastWritesInTheWalAlone) {
  for (const auto& file : std::filesystem::directory_iterator(host_.path())) {
    if (file.path().extension() == ".log") std::filesystem::resize_file(file, 0);
  }
  ASSERT_OK(host_.Open());
  ExpectAllGraphs(host_.store(), /*has_wal=*/false);
}

TEST_P(GoldenVersion3Test, IsRecoveredAndFoldedByAHost) {
  ASSERT_OK(host_.Open());
  ExpectAllGraphs(host_.store());
  ASSERT_OK(Compact(host_.store()));
  ExpectAllGraphs(host_.store());
  EXPECT_EQ(SurveyTiles(host_.store()).live_tiles, 0U);
}

INSTANTIATE_TEST_SUITE_P(CurrentWriter, GoldenVersion3Test,
                         testing::Values(Version3Source::kCurrentWriter));
INSTANTIATE_TEST_SUITE_P(GoldenFiles, GoldenVersion3Test,
                         testing::Values(Version3Source::kGoldenFiles));

}  // namespace
}  // namespace tilegraph::test
