// A host's database of format version 1, which every release must read. The files in version1/
// never change; a new format adds a directory beside them.

#include <algorithm>

#include "tests/adapters/golden/version1_contents.h"
#include "tests/support/checks.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"
#include "tests/support/database/small_load.h"
#include "tests/support/database/stored_tiles.h"
#include "tests/support/files.h"
#include "tilegraph/edge_keys.h"
#include "tilegraph/repack.h"
#include "tilegraph/stats.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

std::string GoldenName(VertexId vertex) { return "Zoë/" + std::to_string(10 + vertex); }

// Two that fit "0x45,source:2,target:4le", one of them with a value, and one that does not.
std::map<std::string, std::string> GoldenHostKeys() {
  return {{{"E\0\1\2\0\0\0", 7}, ""}, {{"E\0\3\4\0\0\0", 7}, "since 1999"}, {"V1", "a vertex"}};
}

void LoadGolden(const Store& store, const GoldenLoad& load) {
  GraphOptions graph;
  graph.name = load.name;
  graph.kind = load.kind;
  std::unique_ptr<BulkLoader> loader;
  Require(BulkLoader::Start(store, graph, load.options, &loader));
  Require(loader->Add(load.edges));
  loader->Declare(kGoldenDeclared);
  Require(loader->Finish(nullptr));
}

void WriteGoldenEdgeKeys(const Host& host) {
  for (const auto& [key, value] : GoldenHostKeys()) Require(host.db()->Put({}, key, value));
  FromEdgeKeysOptions options;
  Require(ParseEdgeKeyFormat("0x45,source:2,target:4le", &options.format));
  options.other_keys = OtherKeys::kKeep;
  options.graph.name = "edge keys";
  Require(FromEdgeKeys({host.db(), host.db()->DefaultColumnFamily()}, host.store(), options, {}));
}

void WriteGoldenNames(const Store& store) {
  GraphOptions options;
  options.name = "names";
  options.ids = IdKind::kName;
  options.create_if_missing = true;
  std::unique_ptr<Graph> graph;
  Require(Graph::Attach(store, options, &graph));
  for (VertexId vertex = 1; vertex < kGoldenNames; ++vertex) {
    Require(AddNamedEdges(graph.get(), {}, {{{GoldenName(0), GoldenName(vertex)}}}));
  }
}

// How version1/ was made, less its LOG and LOCK files. It does not replace what is there.
TEST(GoldenDatabase, DISABLED_Write) {
  ASSERT_FALSE(std::filesystem::exists(kGoldenDatabase));
  Host host(kGoldenDatabase);
  host.db_options.db_host_id.clear();
  host.graph_options.disable_auto_compactions = true;
  host.UsePolicy("seal_fraction=0.125");
  ASSERT_OK(host.Open());
  auto graph = AttachOrCreate(host.store(), GraphKind::kUndirected);
  const auto writes = GoldenWrites();
  ASSERT_OK(graph->Write({}, writes[0]));
  ASSERT_OK(AttachOrCreate(host.store(), GraphKind::kDirected, "dropped")->AddEdge({}, 1, 2));
  ASSERT_OK(DropGraph(host.store(), "dropped"));
  ASSERT_OK(Compact(host.store()));
  ASSERT_OK(graph->Write({}, writes[1]));
  ASSERT_OK(host.CompactOnce());
  ASSERT_GT(SurveyTiles(host.store()).changes, 0U);
  for (const GoldenLoad& load : GoldenLoads()) LoadGolden(host.store(), load);
  WriteGoldenEdgeKeys(host);
  // A load has written without the WAL, so this instance would flush as it closes.
  graph.reset();
  ASSERT_OK(host.Open());
  graph = AttachOrCreate(host.store(), GraphKind::kUndirected);
  ASSERT_OK(graph->Write({}, writes[2]));
  ASSERT_OK(host.Flush());
  for (size_t i = 3; i < writes.size(); ++i) ASSERT_OK(graph->Write({}, writes[i]));
  WriteGoldenNames(host.store());
}

class GoldenDatabaseTest : public testing::Test {
 protected:
  GoldenDatabaseTest() { std::filesystem::copy(kGoldenDatabase, dir_ / "db"); }

  static std::unique_ptr<Graph> Attach(const Store& store, const std::string& name) {
    GraphOptions options;
    options.name = name;
    std::unique_ptr<Graph> graph;
    Require(Graph::Attach(store, options, &graph));
    return graph;
  }

  static void ExpectAllGraphs(const Store& store) {
    GraphModel grown(GraphKind::kUndirected);
    for (const std::vector<EdgeChange>& changes : GoldenWrites()) grown.Apply(changes);
    EXPECT_TRUE(Matches(*Attach(store, "default"), grown));

    for (const GoldenLoad& load : GoldenLoads()) {
      GraphModel model(load.kind);
      model.Apply(Adding(load.edges));
      const auto graph = Attach(store, load.name);
      EXPECT_TRUE(Matches(*graph, model)) << load.name;
      EXPECT_EQ(graph->declared_vertices(), kGoldenDeclared);
    }

    const auto named = Attach(store, "names");
    EXPECT_EQ(NeighborsOf(*named, 0).size(), kGoldenNames - 1);
    for (VertexId vertex = 0; vertex < kGoldenNames; ++vertex) {
      VertexId found = 0;
      EXPECT_OK(FindVertex(*named, {}, GoldenName(vertex), &found));
      EXPECT_EQ(found, vertex);
    }

    std::vector<std::string> names;
    ASSERT_OK(ListGraphs(store, &names));
    EXPECT_EQ(names.size(), GoldenLoads().size() + 3);
    for (const std::string& name : names) {
      VerifyReport report;
      EXPECT_OK(VerifyGraph(*Attach(store, name), {}, &report)) << name;
    }
  }

  TempDir dir_;
};

TEST_F(GoldenDatabaseTest, OpensFromItsOptionsFileWithEveryCodecAndShape) {
  DatabaseOptions options;
  options.read_only = true;
  std::unique_ptr<Database> database;
  ASSERT_OK(Database::Open(options, dir_ / "db", &database));
  ExpectAllGraphs(database->store());

  TileCounters counters;
  ASSERT_OK(CountTiles(*Attach(database->store(), "default"), {}, &counters));
  EXPECT_GT(counters.pending_deltas, 0U);
  for (const GoldenLoad& load : GoldenLoads()) {
    ASSERT_OK(CountTiles(*Attach(database->store(), load.name), {}, &counters));
    EXPECT_EQ(counters.by_codec[load.options.codec.value_or(Codec::kRaw)].tiles,
              counters.all.tiles);
    if (load.name.ends_with("shapes")) {
      EXPECT_EQ(counters.by_shape.size(), 5U) << load.name;
    }
  }
}

TEST_F(GoldenDatabaseTest, HasItsNamesInTheWalAlone) {
  for (const auto& file : std::filesystem::directory_iterator(dir_ / "db")) {
    if (file.path().extension() == ".log") WriteFile(file.path(), "");
  }
  Host host(dir_ / "db");
  ASSERT_OK(host.Open());
  std::vector<std::string> names;
  ASSERT_OK(ListGraphs(host.store(), &names));
  EXPECT_EQ(std::ranges::count(names, "names"), 0);
}

TEST_F(GoldenDatabaseTest, IsRecoveredCompactedAndRepackedByAHost) {
  Host host(dir_ / "db");
  ASSERT_OK(host.Open());
  ASSERT_OK(Compact(host.store()));
  ASSERT_OK(Repack(Attach(host.store(), "default").get(), SmallTiles()));
  ExpectAllGraphs(host.store());
}

TEST_F(GoldenDatabaseTest, GivesBackTheKeysOfAMigration) {
  Host host(dir_ / "db");
  ASSERT_OK(host.Open());
  Host plain(dir_ / "plain");
  ASSERT_OK(plain.Open());
  ASSERT_OK(ToEdgeKeys(*Attach(host.store(), "edge keys"),
                       {plain.db(), plain.db()->DefaultColumnFamily()}, {}, nullptr));
  EXPECT_EQ(StoredValues({plain.db(), plain.db()->DefaultColumnFamily()}), GoldenHostKeys());
}

}  // namespace
}  // namespace tilegraph::test
