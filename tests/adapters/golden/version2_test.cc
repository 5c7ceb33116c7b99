// A host's database of format version 2, which every release must read. version2_contents.h says
// what its files hold.

#include "tests/adapters/golden/version2_contents.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/stored_tiles.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

GraphOptions Version2Options(const std::string& name) {
  GraphOptions options;
  options.name = name;
  options.auto_fold = options.flush_for_reads = false;
  if (name == "names") options.ids = IdKind::kName;
  return options;
}

std::unique_ptr<Graph> AttachVersion2(const Store& store, const GraphOptions& options) {
  std::unique_ptr<Graph> graph;
  Require(Graph::Attach(store, options, &graph));
  return graph;
}

class GoldenVersion2Test : public testing::Test {
 protected:
  GoldenVersion2Test() { std::filesystem::copy(kVersion2, dir_ / "db"); }

  static void ExpectGraph(const Graph& graph, const GraphModel& model) {
    EXPECT_TRUE(Matches(graph, model)) << graph.name();
    VerifyReport report;
    EXPECT_OK(VerifyGraph(graph, {}, &report));
  }

  // Without the WAL, the last two writes and the last names are missing.
  static void ExpectAllGraphs(const Store& store, bool has_wal = true) {
    for (const NumberedLoad& load : NumberedLoads()) {
      const auto graph = AttachVersion2(store, Version2Options(NumberingName(load.numbering)));
      GraphModel model(load.kind);
      model.Apply(Adding(load.edges));
      ExpectGraph(*graph, model);
      EXPECT_EQ(CountersOf(*graph).numbering, load.numbering);
    }
    GraphModel grown(GraphKind::kUndirected);
    for (size_t i = 0; i < (has_wal ? 6 : 4); ++i) grown.Apply(Version2Writes()[i]);
    ExpectGraph(*AttachVersion2(store, Version2Options("default")), grown);

    const auto named = AttachVersion2(store, Version2Options("names"));
    const VertexId names = kVersion2Names[has_wal ? 2 : 1];
    GraphModel star;
    star.Apply(Adding(StarEdges(0, names)));
    ExpectGraph(*named, star);
    for (VertexId id = 0; id < names; ++id) {
      std::string name;
      VertexId found = 0;
      EXPECT_TRUE(FindName(*named, {}, id, &name).ok() && name == Version2Name(id)) << id;
      EXPECT_TRUE(FindVertex(*named, {}, name, &found).ok() && found == id) << id;
    }
  }

  TempDir dir_;
};

TEST_F(GoldenVersion2Test, OpensFromItsOptionsFileWithEveryNumberingAndItsMarks) {
  DatabaseOptions options;
  options.read_only = true;
  std::unique_ptr<Database> database;
  ASSERT_OK(Database::Open(options, dir_ / "db", &database));
  const Store store = database->store();
  ExpectAllGraphs(store);
  EXPECT_GT(CountersOf(*AttachVersion2(store, Version2Options("names"))).name_bytes, 0U);
  EXPECT_LT(CountersOf(*AttachVersion2(store, Version2Options("default"))).pending_changes, 100U);
  EXPECT_GT(SurveyTiles(store).changes, 2000U) << "most of them lie before a mark";
}

TEST_F(GoldenVersion2Test, HasItsLastWritesInTheWalAlone) {
  for (const auto& file : std::filesystem::directory_iterator(dir_ / "db")) {
    if (file.path().extension() == ".log") std::filesystem::resize_file(file, 0);
  }
  Host host(dir_ / "db");
  ASSERT_OK(host.Open());
  ExpectAllGraphs(host.store(), /*has_wal=*/false);
}

TEST_F(GoldenVersion2Test, IsRecoveredAndFoldedByAHost) {
  Host host(dir_ / "db");
  ASSERT_OK(host.Open());
  ASSERT_OK(Compact(host.store()));
  ExpectAllGraphs(host.store());
  EXPECT_EQ(SurveyTiles(host.store()).live_tiles, 0U);
}

}  // namespace
}  // namespace tilegraph::test
