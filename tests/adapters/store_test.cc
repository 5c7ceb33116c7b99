// Many named graphs in one column family.

#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"

namespace tilegraph::test {
namespace {

class StoreTest : public GraphFixture {
 protected:
  void SetUp() override { Create(); }

  std::vector<std::string> Listed() const {
    std::vector<std::string> names;
    Require(ListGraphs(host_.store(), &names));
    return names;
  }

  rocksdb::Status TryAttach(const GraphOptions& options) const {
    std::unique_ptr<Graph> graph;
    return Graph::Attach(host_.store(), options, &graph);
  }
};

TEST_F(StoreTest, KeepsGraphsWithLikeNamesApart) {
  std::vector<std::string> names{"\1", "a", "a\1", "ab", "default", std::string(255, '\xff')};
  for (VertexId i = 0; i < names.size(); ++i) {
    const auto graph = AttachOrCreate(host_.store(), GraphKind::kDirected, names[i]);
    ASSERT_OK(graph->AddEdge({}, 1, i));
  }
  EXPECT_EQ(Listed(), names);
  ASSERT_OK(DropGraph(host_.store(), "a"));
  Reopen();
  for (VertexId i = 0; i < names.size(); ++i) {
    if (names[i] == "a") continue;
    EXPECT_EQ(EdgesOf(*AttachOrCreate(host_.store(), GraphKind::kDirected, names[i])),
              (std::vector<Edge>{{1, i}}));
  }
  std::erase(names, "a");
  EXPECT_EQ(Listed(), names);
}

TEST_F(StoreTest, SpendsAFewBytesOnAnEmptyGraph) {
  constexpr size_t kGraphs = 1000;
  for (size_t i = 1; i < kGraphs; ++i) {
    AttachOrCreate(host_.store(), GraphKind::kDirected, "type" + std::to_string(i));
  }
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(Listed().size(), kGraphs);
  EXPECT_LT(host_.TableBytes(), 40 * kGraphs);
}

TEST_F(StoreTest, DropsAGraphForItsHandlesAndGivesItsSpaceBack) {
  Add(RandomEdges(1, 4096, 20000));
  ASSERT_OK(Compact(host_.store()));
  ASSERT_OK(DropGraph(host_.store(), "default"));
  EXPECT_TRUE(Listed().empty());
  EXPECT_TRUE(DropGraph(host_.store(), "default").IsNotFound());
  EXPECT_TRUE(TryAttach({}).IsNotFound());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_LT(host_.TableBytes(), 2000U);

  const auto reborn = AttachOrCreate(host_.store(), GraphKind::kUndirected);
  ASSERT_OK(reborn->AddEdge({}, 2, 1));
  EXPECT_EQ(EdgesOf(*reborn), (std::vector<Edge>{{1, 2}}));
  bool present = false;
  uint64_t edges = 0;
  EXPECT_ERROR(graph_->AddEdge({}, 1, 2), "dropped");
  EXPECT_ERROR(graph_->HasEdge({}, 1, 2, &present), "dropped");
  EXPECT_ERROR(graph_->CountEdges({}, &edges), "dropped");
}

TEST_F(StoreTest, KeepsALateBatchForADroppedGraphOutOfItsSuccessor) {
  rocksdb::WriteBatch late;
  ASSERT_OK(graph_->AddEdge(&late, 1, 2));
  ASSERT_OK(DropGraph(host_.store(), "default"));
  graph_ = AttachOrCreate(host_.store());
  ASSERT_OK(host_.db()->Write({}, &late));
  EXPECT_TRUE(MatchesModel());
}

TEST_F(StoreTest, NamesTheSettingThatContradictsTheStoredGraph) {
  GraphOptions options;
  options.create_if_missing = true;
  options.kind = GraphKind::kUndirected;
  EXPECT_ERROR(TryAttach(options), "is directed, not undirected");
  options.kind = GraphKind::kDirectedOutOnly;
  EXPECT_ERROR(TryAttach(options), "out-only");
  options.kind.reset();
  options.ids = IdKind::kName;
  EXPECT_ERROR(TryAttach(options), "numbers, not names");
}

TEST_F(StoreTest, RefusesBadNamesAndCreatesNothingUnasked) {
  GraphOptions options;
  options.name = "missing";
  EXPECT_ERROR(TryAttach(options), "no graph \"missing\"");
  options.create_if_missing = true;
  for (const std::string& name : {std::string(), std::string(256, 'a'), std::string("a\0b", 3)}) {
    options.name = name;
    EXPECT_ERROR(TryAttach(options), "1 to 255 bytes");
  }
  EXPECT_EQ(StoredValues(host_.store()).size(), 1U);
}

TEST_F(StoreTest, RefusesAColumnFamilyWithoutThePlugin) {
  std::unique_ptr<Graph> graph;
  EXPECT_ERROR(Graph::Attach({host_.db(), host_.db()->DefaultColumnFamily()}, {}, &graph),
               "ConfigureColumnFamily");
  EXPECT_ERROR(Graph::Attach({}, {}, &graph), "lacks its database");
}

}  // namespace
}  // namespace tilegraph::test
