#include "tilegraph/verify.h"

#include <algorithm>

#include <fmt/format.h>

#include "adapters/graph/dictionary.h"
#include "adapters/graph/graph_impl.h"
#include "adapters/graph/piece_reader.h"
#include "codec/tile/live_tile.h"
#include "tests/adapters/load_fixture.h"
#include "tests/support/database/small_load.h"
#include "tilegraph/repack.h"

namespace tilegraph::test {
namespace {

class VerifyTest : public LoadFixture {
 protected:
  void Fill(GraphKind kind) {
    Open(kind);
    options_ = SmallTiles();
    Load(RandomEdges(1, 300, 4000));
    Require(VerifyGraph(*graph_, nullptr, &report_));
  }

  void FillWithNames() {
    Open();
    graph_options_.ids = IdKind::kName;
    graph_options_.create_if_missing = true;
    Require(Graph::Attach(host_.store(), graph_options_, &graph_));
    Require(AddNamedEdges(graph_.get(), {}, {{{"ann", "bob"}, {"bob", "cy"}}}));
    Require(VerifyGraph(*graph_, nullptr, &report_));
  }

  // Returns the tile's span in the host's ids.
  TileSpan Overwrite(Direction direction, VertexId row) {
    const std::shared_ptr<const Base> base = GraphImpl::Of(*graph_).state().base();
    const TileSpan span = base->tiles(direction).Find({row, 0});
    Require(
        host_.db()->Put({}, family(), base->tiles(direction).KeyOf(span), std::string(30, '\0')));
    const ViewReader reader(host_.store(), {});
    return PieceReader(*base, reader).HostSpan(span);
  }

  rocksdb::ColumnFamilyHandle* family() const { return host_.store().column_family; }

  std::string Problems() {
    EXPECT_TRUE(VerifyGraph(*graph_, nullptr, &report_).IsCorruption());
    return fmt::format("{}", fmt::join(report_.problems, "\n"));
  }

  // Expects all edges but those from the rows of `sources` to the rows of `targets`.
  void ExpectSalvageToLose(const TileSpan& sources, const TileSpan& targets) const {
    std::vector<Edge> wanted = model_.Edges();
    const size_t lost = std::erase_if(wanted, [&](const Edge& edge) {
      return sources.first <= edge && edge <= sources.last && targets.first.source <= edge.target &&
             edge.target <= targets.last.source;
    });
    std::unique_ptr<SalvageCursor> cursor;
    ASSERT_OK(SalvageCursor::Open(*graph_, &cursor));
    std::vector<Edge> edges;
    ASSERT_OK(Drain(cursor.get(), &edges));
    EXPECT_TRUE(edges == wanted);
    EXPECT_FALSE(cursor->damage().empty());
    EXPECT_EQ(cursor->missing().empty(), lost == 0);
  }

  static constexpr TileSpan kAllRows{{0, 0}, {UINT64_MAX, UINT64_MAX}};
  static constexpr TileSpan kNoRows{{1, 0}, {0, 0}};
  VerifyReport report_;
};

TEST_F(VerifyTest, NamesEachDamagedTileAndSalvageUsesTheOtherDirection) {
  Fill(GraphKind::kDirected);
  EXPECT_EQ(report_.arcs, 2 * model_.Edges().size());
  const TileSpan out = Overwrite(Direction::kOut, 100);
  ExpectSalvageToLose(out, kNoRows);
  const TileSpan in = Overwrite(Direction::kIn, 200);
  ExpectSalvageToLose(out, in);
  const std::string problems = Problems();
  ASSERT_EQ(report_.problems.size(), 2U) << problems;
  EXPECT_TRUE(report_.problems[0].starts_with(
      DescribeTile("default", Section::kBase, Direction::kOut, out)))
      << problems;
  EXPECT_TRUE(
      report_.problems[1].starts_with(DescribeTile("default", Section::kBase, Direction::kIn, in)))
      << problems;
  EXPECT_TRUE(Repack(graph_.get(), options_).IsCorruption());
}

TEST_F(VerifyTest, AnUndirectedGraphLosesOnlyTheEdgesInsideADamagedTile) {
  Fill(GraphKind::kUndirected);
  const TileSpan span = Overwrite(Direction::kOut, 100);
  ExpectSalvageToLose(span, span);
}

TEST_F(VerifyTest, AnOutOnlyGraphLosesItsDamagedTile) {
  Fill(GraphKind::kDirectedOutOnly);
  ExpectSalvageToLose(Overwrite(Direction::kOut, 0), kAllRows);
}

TEST_F(VerifyTest, FindsAnArcWithoutItsMirrorImage) {
  Fill(GraphKind::kDirected);
  const EdgeChange lone{{7, 1000}, ChangeType::kAdd};
  std::string delta;
  codec::EncodeLiveChanges({&lone, 1}, Codec::kRaw, &delta);
  const LiveLayout& layout = GraphImpl::Of(*graph_).live_layout(Direction::kIn);
  std::string key;
  layout.GetTileKey(layout.GetTileNumber(lone.edge.source), &key);
  ASSERT_OK(host_.db()->Merge({}, family(), key, delta));
  EXPECT_EQ(Problems(),
            "graph \"default\": the two directions disagree\n"
            "graph \"default\": edge 1000 7 is stored at vertex 7 but not at vertex 1000");
}

TEST_F(VerifyTest, FindsALostNameWhichSalvageTakesFromTheOtherHalf) {
  FillWithNames();
  EXPECT_EQ(report_.names, 3U);
  ASSERT_OK(host_.db()->Delete({}, family(), NameByIdKey("default", 1)));
  EXPECT_EQ(Problems(),
            "graph \"default\": vertices 1 to 1 have no name\n"
            "graph \"default\": only one half of the dictionary says that \"bob\" is vertex 1");
  std::unique_ptr<SalvageCursor> cursor;
  ASSERT_OK(SalvageCursor::Open(*graph_, &cursor));
  std::string name;
  ASSERT_OK(cursor->FindName(1, &name));
  EXPECT_EQ(name, "bob");
  EXPECT_TRUE(cursor->FindName(3, &name).IsNotFound());
}

TEST_F(VerifyTest, FindsAnEdgeWhoseVertexHasNoName) {
  FillWithNames();
  ASSERT_OK(graph_->AddEdge({}, 0, 5));
  EXPECT_EQ(Problems(), "graph \"default\": vertices 3 to 5 have no name");
}

}  // namespace
}  // namespace tilegraph::test
