// Whole graphs, as the product's API gives them and as the reference decoder finds them in the
// keys.

#include "tests/reference/decoder/graph.h"

#include "tests/adapters/load_fixture.h"
#include "tests/reference/comparison.h"
#include "tests/reference/raw_family.h"
#include "tests/support/database/folds.h"
#include "tests/support/shaped_edges.h"

namespace tilegraph::test {
namespace {

class ReferenceGraphs : public ReferenceTest {
 protected:
  static GraphOptions Named(const std::string& name) {
    GraphOptions options;
    options.name = name;
    options.auto_fold = options.flush_for_reads = false;
    return options;
  }

  std::unique_ptr<Graph> Attach(const GraphOptions& options) const {
    std::unique_ptr<Graph> graph;
    Require(Graph::Attach(host_.store(), options, &graph));
    return graph;
  }

  void StartFromGolden(const std::string& folder) {
    Require(host_.Close());
    std::filesystem::remove_all(host_.path());
    std::filesystem::copy(TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/" + folder, host_.path());
  }

  static void ExpectSameNames(const Graph& graph, const std::vector<std::string>& names) {
    uint64_t count = 0;
    ASSERT_OK(CountNames(graph, {}, &count));
    ASSERT_EQ(names.size(), count);
    for (VertexId id = 0; id < count; ++id) {
      std::string name;
      ASSERT_EQ(FindName(graph, {}, id, &name).IsNotFound(), names[id].empty());
      ASSERT_EQ(names[id], name);
    }
  }

  static void ExpectSameGraph(const Graph& graph, const reference::Graph& decoded) {
    SCOPED_TRACE(graph.name());
    EXPECT_EQ(decoded.descriptor.kind, static_cast<int>(graph.kind()));
    EXPECT_EQ(decoded.descriptor.has_names, graph.ids() == IdKind::kName);
    const auto& declared = decoded.descriptor.declared;
    EXPECT_EQ(graph.declared_vertices(),
              declared.has_value()
                  ? std::optional(DeclaredVertices{declared->first, declared->count})
                  : std::nullopt);

    std::vector<Edge> out_arcs = AsEdges(decoded.arcs[0]);
    std::set<reference::Arc> turned;
    for (const auto& [source, target] : decoded.arcs[0]) turned.insert({target, source});
    if (graph.kind() == GraphKind::kDirected) {
      EXPECT_TRUE(decoded.arcs[1] == turned);
    } else if (graph.kind() == GraphKind::kUndirected) {
      EXPECT_TRUE(decoded.arcs[0] == turned);
    }
    GraphModel model(graph.kind());
    model.Apply(Adding(out_arcs));
    EXPECT_TRUE(ScansMatch(graph, model));
    if (graph.ids() == IdKind::kName) ExpectSameNames(graph, decoded.names);
  }

  // Leaves the host open for writing.
  std::map<std::string, reference::Graph> ExpectSameGraphs() {
    Require(host_.Close());
    std::map<std::string, reference::Graph> graphs =
        reference::DecodeGraphs(ReadRawFamily(host_.path()));
    Require(host_.Open());
    std::vector<std::string> names;
    Require(ListGraphs(host_.store(), &names));
    EXPECT_EQ(graphs.size(), names.size());
    for (const std::string& name : names) ExpectSameGraph(*Attach(Named(name)), graphs.at(name));
    return graphs;
  }

  // Removes some edges of a graph, and adds others between their ends.
  void ChangeSomeEdges(const std::string& name) {
    const std::unique_ptr<Graph> graph = Attach(Named(name));
    const std::vector<Edge> edges = EdgesOf(*graph);
    for (int write = 0; write < 10; ++write) {
      std::vector<EdgeChange> changes(write % 2 == 0 ? 1 : 20);
      for (EdgeChange& change : changes) {
        change = {edges[Below(edges.size())], static_cast<ChangeType>(Below(2))};
        if (change.type == ChangeType::kAdd) change.edge.target = edges[Below(edges.size())].target;
      }
      Require(graph->Write({}, changes));
    }
  }

  // One of each numbering, with a hub whose row is plain.
  void LoadNumberedGraphs() {
    for (const VertexNumbering numbering : kAllNumberings) {
      NumberedSample sample = SampleFor(numbering);
      if (numbering == VertexNumbering::kPopularity) {
        sample.edges = WithHashedIds(ShapedEdges(Shape::kSkewed, 1, 8192, 30'000));
        for (const Edge& edge : WithHashedIds(StarEdges(7, 4200))) sample.edges.push_back(edge);
      }
      GraphOptions options = Named(NumberingName(numbering));
      options.kind = static_cast<GraphKind>(static_cast<int>(numbering) % 3);
      options.expected_edges = uint64_t{100'000'000} * static_cast<uint64_t>(numbering);
      Require(BulkLoad(host_.store(), options, sample.options, sample.edges));
    }
  }

  // Enough for two pieces of the index, of any bytes, and one as long as a name may be.
  void LoadNames() {
    GraphOptions options = Named("names");
    options.ids = IdKind::kName;
    std::unique_ptr<BulkLoader> loader;
    Require(BulkLoader::Start(host_.store(), options, SmallTiles(), &loader));
    Require(loader->AddNamed({{{"short", std::string(kMaxNameBytes, 'n')}}}));
    for (int i = 0; i < 5000; ++i) {
      std::string name = i % 2 == 0 ? "person/" : "";
      while (name.size() < 2 || Below(6) != 0) name += static_cast<char>(random_());
      Require(loader->AddNamed({{{"short", name}}}));
    }
    Require(loader->Finish(nullptr));
    const std::unique_ptr<Graph> graph = Attach(options);
    // Erased names within the index and at its end, and tombstones of a packed and a plain name.
    Require(AddNamedEdges(graph.get(), {}, {{{"packed", "last"}}}));
    for (const char* name : {"short", "last"}) Require(EraseNamedVertex(graph.get(), {}, name));
    Require(Compact(host_.store()));
    Require(AddNamedEdges(graph.get(), {}, {{{"short", "plain"}}}));
    for (const char* name : {"packed", "plain"}) Require(EraseNamedVertex(graph.get(), {}, name));
    Require(AddNamedEdges(graph.get(), {}, {{{"plain", "since the load"}}}));
  }

  TempDir dir_;
  Host host_{dir_ / "db"};
};

TEST_F(ReferenceGraphs, AgreeInEveryMode) {
  StartFromGolden("version1");
  const std::map<std::string, reference::Graph> version1 = ExpectSameGraphs();
  EXPECT_EQ(version1.size(), 10);
  EXPECT_EQ(version1.at("edge keys").edge_key_format, "0x45,source:2,target:4le");
  EXPECT_EQ(version1.at("edge keys").host_keys.at("V1"), "a vertex");

  // Live tiles over bases of format 1.
  for (const auto& [name, graph] : version1) {
    if (name == "default" || name == "kt") {
      ChangeSomeEdges(name);
    } else {
      ASSERT_OK(DropGraph(host_.store(), name));
    }
  }
  EXPECT_EQ(ExpectSameGraphs().size(), 2);

  StartFromGolden("version2");
  const std::map<std::string, reference::Graph> version2 = ExpectSameGraphs();
  EXPECT_EQ(version2.size(), 6);

  // Hashed live tiles over those of format 2.
  for (const std::string name : {"default", "Popularity"}) ChangeSomeEdges(name);
  const reference::Descriptor upgraded = ExpectSameGraphs().at("default").descriptor;
  EXPECT_EQ(upgraded.version, 3);
  EXPECT_EQ(upgraded.shift, version2.at("default").descriptor.shift);

  // Format 3 alone.
  for (const auto& [name, graph] : version2) ASSERT_OK(DropGraph(host_.store(), name));
  LoadNames();
  LoadNumberedGraphs();
  for (const VertexNumbering numbering : kAllNumberings) ChangeSomeEdges(NumberingName(numbering));
  EXPECT_EQ(ExpectSameGraphs().size(), 5);
  ExpectEveryModeOf("graph");
}

// No golden file has such a tile. In the graph "kt", a grid of 256 rows a tile starts at row 60.
TEST_F(ReferenceGraphs, AgreeOnAGridTileThatItsRangeCutsShort) {
  using namespace std::string_literals;
  StartFromGolden("version1");
  ASSERT_OK(host_.Open());
  ASSERT_OK(
      host_.db()->Merge({}, host_.store().column_family, "kt\0\1\0\0\1\x3c"s, "\x12\x3d\x3d"));
  ASSERT_OK(host_.Close());
  const reference::Graph decoded = reference::DecodeGraphs(ReadRawFamily(host_.path())).at("kt");
  EXPECT_TRUE(decoded.arcs[0].contains({61, 61}));
  ASSERT_OK(host_.Open());
  EXPECT_EQ(EdgesOf(*Attach(Named("kt"))), AsEdges(decoded.arcs[0]));
}

TEST_F(ReferenceGraphs, AgreeAfterEachStepOfAFold) {
  ASSERT_OK(host_.Open());
  ASSERT_OK(BulkLoad(host_.store(), Named("default"), SmallTiles(), RandomEdges(1, 100, 600)));
  for (int steps = 0; steps <= SteppedFold::kSteps; ++steps) {
    SCOPED_TRACE(steps);
    std::unique_ptr<SteppedFold> fold;
    ASSERT_OK(
        SteppedFold::Begin(host_.store(), "default", FoldStyle::kBackground, SmallTiles(), &fold));
    for (int step = 0; step < steps; ++step) {
      ChangeSomeEdges("default");
      ASSERT_OK(fold->Step());
    }
    ChangeSomeEdges("default");
    fold.reset();
    EXPECT_EQ(ExpectSameGraphs().size(), 1);
  }
}

}  // namespace
}  // namespace tilegraph::test
