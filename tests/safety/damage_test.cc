// Damage stays with the vertices of its value, and neither compactions nor folds spread or discard
// it.

#include <algorithm>

#include "adapters/graph/graph_impl.h"
#include "codec/checksum.h"
#include "codec/tile/value.h"
#include "plugin/keys.h"
#include "tests/adapters/load_fixture.h"
#include "tests/safety/harness/history.h"
#include "tests/support/database/folds.h"
#include "tests/support/database/stored_tiles.h"
#include "tests/support/shaped_edges.h"
#include "tilegraph/plugin.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

// Returns the number of files that held `value`.
int FlipABitOnDisk(const std::string& database, const std::string& value) {
  int flipped = 0;
  for (const auto& file : std::filesystem::directory_iterator(database)) {
    std::string bytes = ReadFile(file.path());
    const size_t at = bytes.find(value);
    if (at == std::string::npos) continue;
    bytes[at + value.size() / 2] ^= 4;
    WriteFile(file.path(), bytes);
    ++flipped;
  }
  return flipped;
}

class DamageTest : public LoadFixture {
 protected:
  // The epoch of a graph's first load.
  static constexpr uint64_t kEpoch = 1;

  DamageTest() {
    options_ = SmallTiles();
    graph_options_.paranoid_checks = true;
    graph_options_.auto_fold = false;
  }

  // Picks the second of the values whose keys have the prefix.
  void Aim(const std::string& prefix) {
    const auto values = StoredValues(host_.store());
    std::tie(key_, intact_) = *std::next(values.lower_bound(prefix));
    ASSERT_TRUE(key_.starts_with(prefix));
    damaged_ = intact_;
    damaged_[damaged_.size() / 2] ^= 4;
  }

  void AimAtABaseTile() { Aim(TilePrefix("default", Section::kBase, kEpoch, Direction::kOut)); }

  // Returns its name in messages. It has changes of two rows, and a checksum.
  std::string AimAtALiveTile() {
    const LiveLayout& layout = GraphImpl::Of(*graph_).live_layout(Direction::kOut);
    const uint64_t number = layout.GetTileNumber(0);
    VertexId other_row = 1;
    while (layout.GetTileNumber(other_row) != number) ++other_row;
    Add(RandomEdges(2, 300, 1000));
    Add(StarEdges(0, 5));
    Add(StarEdges(other_row, 5));
    Require(host_.CompactOnce());
    layout.GetTileKey(number, &key_);
    damaged_ = intact_ = StoredValues(host_.store()).at(key_);
    damaged_[damaged_.size() / 2] ^= 4;
    return layout.DescribeTiles(layout.tiles().Find({number, 0}));
  }

  // Also forgets what it has read of the base.
  void Restart() {
    graph_.reset();
    ConfigureColumnFamily({}, &host_.graph_options);
    Require(host_.Open());
    Require(Graph::Attach(host_.store(), graph_options_, &graph_));
  }

  void Store(const std::string& value) {
    Require(host_.db()->Put({}, host_.store().column_family, key_, value));
    Restart();
  }

  // Every row is right, or fails with `words`, in queries and in a scan. Returns those that fail.
  std::set<VertexId> FailingRows(std::string_view words) {
    std::set<VertexId> failing;
    std::vector<Edge> readable;
    std::vector<VertexId> row;
    const std::vector<Edge> arcs = model_.Arcs(Direction::kOut);
    for (size_t i = 0; i < arcs.size(); ++i) {
      const VertexId vertex = arcs[i].source;
      if (i == 0 || vertex != arcs[i - 1].source) {
        const Status status = graph_->Neighbors({}, vertex, Direction::kOut, &row);
        if (!status.ok()) failing.insert(vertex);
        EXPECT_TRUE(status.ok() ? row == model_.Neighbors(vertex, Direction::kOut)
                                : FailsWith(status, words))
            << vertex << ": " << status.ToString();
      }
      if (!failing.contains(vertex)) readable.push_back(arcs[i]);
    }
    scanned_.clear();
    const auto cursor = graph_->NewEdgeCursor({}, {.both_arcs = true});
    size_t errors = 0;
    for (Status status; !(status = Drain(cursor.get(), &scanned_)).ok() && errors < arcs.size();) {
      EXPECT_ERROR(status, words);
      ++errors;
    }
    EXPECT_GT(errors, 0U);
    EXPECT_TRUE(std::ranges::includes(arcs, scanned_)) << "the scan has made an arc up";
    scan_agrees_ = scanned_ == readable;
    return failing;
  }

  // No more than one tile's rows, here of SmallTiles().
  void ExpectOneTileToFail(std::string_view words = "Corruption") {
    const std::set<VertexId> failing = FailingRows(words);
    EXPECT_FALSE(failing.empty());
    EXPECT_TRUE(scan_agrees_);
    EXPECT_LT(model_.Arcs(Direction::kOut).size() - scanned_.size(), 2 * options_.tile_arcs);
  }

  void ExpectOneProblem(std::string_view words) {
    VerifyReport report;
    EXPECT_ERROR(VerifyGraph(*graph_, {}, &report), words);
    EXPECT_EQ(report.problems.size(), 1U) << testing::PrintToString(report.problems);
  }

  // Sets `whole` if the cursor says that nothing is missing.
  std::vector<Edge> Salvage(bool* whole) {
    std::unique_ptr<SalvageCursor> cursor;
    std::vector<Edge> edges;
    Require(SalvageCursor::Open(*graph_, &cursor));
    Require(Drain(cursor.get(), &edges));
    EXPECT_FALSE(cursor->damage().empty());
    *whole = cursor->missing().empty();
    return edges;
  }

  void ExpectSalvageOfAll() {
    bool whole = false;
    EXPECT_EQ(Salvage(&whole), model_.Edges());
    EXPECT_TRUE(whole);
  }

  void ExpectAllOnceRepaired() {
    std::string kept = StoredValues(host_.store()).at(key_);
    const size_t at = kept.find(damaged_);
    ASSERT_NE(at, std::string::npos);
    Store(kept.replace(at, damaged_.size(), intact_));
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(Compact(host_.store()));
    EXPECT_TRUE(MatchesModel());
  }

  std::string key_;
  std::string intact_;
  std::string damaged_;
  std::vector<Edge> scanned_;
  bool scan_agrees_ = false;  // It gave just the rows that queries could read.
};

class NumberedDamageTest : public DamageTest,
                           public testing::WithParamInterface<VertexNumbering> {};

TEST_P(NumberedDamageTest, ABaseTileCostsItsRowsUntilItIsPutRight) {
  const NumberedSample sample = SampleFor(GetParam());
  options_ = sample.options;
  Open();
  Load(sample.edges);
  ASSERT_EQ(CountersOf(*graph_).numbering, GetParam());
  AimAtABaseTile();
  Store(damaged_);
  ExpectOneTileToFail();
  ExpectOneProblem("checksum");

  // It takes writes, which no fold may use up.
  Remove({sample.edges.begin(), sample.edges.begin() + 500});
  Add({{sample.edges[0].source, 5}});
  EXPECT_TRUE(Repack(graph_.get(), options_).IsCorruption());
  ASSERT_OK(Compact(host_.store()));
  Restart();
  ExpectOneTileToFail();
  ExpectSalvageOfAll();

  ASSERT_EQ(StoredValues(host_.store()).at(key_), damaged_);
  Store(intact_);
  EXPECT_TRUE(MatchesModel());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesModel());
  EXPECT_EQ(CountersOf(*graph_).pending_changes, 0U);
}

TEST_P(NumberedDamageTest, AMissingBaseTileIsNotTakenForAnEmptyOne) {
  const NumberedSample sample = SampleFor(GetParam());
  options_ = sample.options;
  Open();
  Load(sample.edges);
  AimAtABaseTile();
  ASSERT_OK(host_.db()->Delete({}, host_.store().column_family, key_));
  Restart();
  ExpectOneTileToFail("missing");
  ExpectOneProblem("missing");
  ExpectSalvageOfAll();
}

INSTANTIATE_TEST_SUITE_P(Numberings, NumberedDamageTest, testing::ValuesIn(kAllNumberings),
                         [](const auto& numbering) { return NumberingName(numbering.param); });

TEST_F(DamageTest, ALiveTileKeepsItsBytesAndLaterChangesThroughCompactions) {
  Open();
  Load(RandomEdges(1, 300, 3000));
  const std::string tile = AimAtALiveTile();
  Store(damaged_);
  for (uint64_t round = 0; round < 2; ++round) {
    Add(RandomEdges(3 + round, 300, 200));
    Remove(RandomEdges(1, 300, 200 * round));
    ASSERT_OK(Compact(host_.store()));
    Restart();
    EXPECT_EQ(FailingRows(tile).size(), 2U);
    EXPECT_TRUE(scan_agrees_);
  }
  ExpectOneProblem(tile);
  ExpectSalvageOfAll();

  // With the bit put right, everything that was written meanwhile is there.
  ExpectAllOnceRepaired();
}

TEST_F(DamageTest, ADamagedOperandIsKeptToo) {
  Open();
  Load(RandomEdges(1, 300, 3000));
  const std::string tile = AimAtALiveTile();
  ASSERT_OK(host_.db()->Merge({}, host_.store().column_family, key_, "\x21 not a change"));
  ASSERT_OK(Compact(host_.store()));
  EXPECT_EQ(FailingRows(tile).size(), 2U);
  EXPECT_TRUE(scan_agrees_);
  const std::string kept = StoredValues(host_.store()).at(key_);
  EXPECT_NE(kept.find(intact_), std::string::npos);
  EXPECT_NE(kept.find("not a change"), std::string::npos);
}

TEST_F(DamageTest, ATileOfFormat1KeepsItsBytesAndDeltasThroughCompactions) {
  CopyFormat1Database(host_.path());
  Open(GraphKind::kUndirected);
  Restart();
  model_.Apply(Adding(EdgesOf(*graph_)));
  Aim(TilePrefix("default", Section::kBase, /*epoch=*/0, Direction::kOut));
  const std::string bundle = intact_;
  std::vector<std::string_view> values;
  ASSERT_TRUE(codec::IsBundle(bundle)) << "the tile has no deltas";
  ASSERT_OK(codec::ParseBundle(bundle, &values));
  damaged_ = intact_ = values[0];
  damaged_[damaged_.size() / 2] ^= 4;
  Store(damaged_);
  for (const std::string_view delta : std::span(values).subspan(1)) {
    ASSERT_OK(host_.db()->Merge({}, host_.store().column_family, key_, delta));
  }
  for (uint64_t round = 0; round < 2; ++round) {
    EXPECT_EQ(FailingRows("vertices 256 to 511").size(), 256U);
    EXPECT_TRUE(scan_agrees_);
    Add(RandomEdges(7 + round, 600, 200));
    Remove(RandomEdges(7, 600, 100 * round));
    EXPECT_TRUE(Repack(graph_.get(), options_).IsCorruption());
    ASSERT_OK(Compact(host_.store()));
    Restart();
  }
  ExpectOneProblem("vertices 256 to 511");

  // With the bit put right, the deltas are there, and everything that was written meanwhile.
  ExpectAllOnceRepaired();
  EXPECT_FALSE(StoredValues(host_.store()).contains(key_)) << "the graph is still of format 1";
}

TEST_F(DamageTest, APieceOfANumberingGivesErrorsAndNeverAWrongEdge) {
  // Each vertex has the next few as neighbours, so most rows need one piece of the three.
  std::vector<Edge> edges;
  for (VertexId row = 0; row < 6000; ++row) {
    for (VertexId step = 1; step < 4; ++step) edges.push_back({row << 40, (row + step) << 40});
  }
  Open();
  Load(edges);
  ASSERT_EQ(CountersOf(*graph_).numbering, VertexNumbering::kRank);
  Aim(BaseKey("default", kEpoch, BasePart::kNumberingPiece));
  Store(damaged_);
  EXPECT_LT(FailingRows("numbering of vertices").size(), 2100U);
  ExpectOneProblem("numbering of vertices");
  bool whole = true;
  const std::vector<Edge> salvaged = Salvage(&whole);
  EXPECT_FALSE(whole);
  EXPECT_TRUE(std::ranges::includes(edges, salvaged));
  EXPECT_GT(salvaged.size(), edges.size() * 6 / 10);
  EXPECT_TRUE(Repack(graph_.get(), options_).IsCorruption());
  Store(intact_);
  EXPECT_TRUE(MatchesModel());
}

TEST_F(DamageTest, APageOfNamesCostsItsNamesAlone) {
  constexpr VertexId kNames = 3000;
  const auto name_of = [](VertexId id) { return std::to_string(Hashed(id)); };
  Open();
  graph_options_.ids = IdKind::kName;
  graph_options_.create_if_missing = true;
  Restart();
  for (VertexId id = 0; id < kNames; ++id) {
    ASSERT_OK(AddNamedEdges(graph_.get(), {}, {{{name_of(0), name_of(id)}}}));
  }
  ASSERT_OK(Compact(host_.store()));
  Aim(BaseKey("default", kEpoch, BasePart::kNamePage));
  Store(damaged_);
  size_t lost = 0;
  for (VertexId id = 0; id < kNames; ++id) {
    std::string name;
    VertexId found = 0;
    const Status by_id = FindName(*graph_, {}, id, &name);
    const Status by_name = FindVertex(*graph_, {}, name_of(id), &found);
    if (by_id.ok() && by_name.ok() && name == name_of(id) && found == id) continue;
    ++lost;
    EXPECT_ERROR(by_id, "dictionary");
    EXPECT_TRUE(by_name.IsCorruption());
    EXPECT_TRUE(AddNamedEdges(graph_.get(), {}, {{{name_of(id), "new"}}}).IsCorruption())
        << "the name would get a second id";
  }
  EXPECT_GT(lost, 0U);
  EXPECT_LT(lost, kNames / 4);
  EXPECT_EQ(NeighborsOf(*graph_, 0).size(), kNames);
  VerifyReport report;
  EXPECT_ERROR(VerifyGraph(*graph_, {}, &report), "dictionary");
  EXPECT_TRUE(Repack(graph_.get(), options_).IsCorruption());
}

TEST_F(DamageTest, ATileOfANewerVersionTypeOrCodecIsRefusedAndKept) {
  Open();
  Load(RandomEdges(1, 300, 3000));
  AimAtABaseTile();
  for (const auto& [at, byte] : {std::pair{0U, '\x30'}, {0U, '\x1f'}, {1U, '\x40'}}) {
    std::string newer = intact_.substr(0, intact_.size() - sizeof(uint32_t));
    newer[at] = byte;
    codec::PutShortChecksum(0, &newer);
    Store(newer);
    Add({{1, 1}});
    ASSERT_OK(Compact(host_.store()));
    EXPECT_EQ(StoredValues(host_.store()).at(key_), newer);
    TileKey tile;
    ASSERT_TRUE(ParseTileKey(key_, &tile));
    std::vector<VertexId> row;
    EXPECT_ERROR(graph_->Neighbors({}, tile.start.source, Direction::kOut, &row),
                 "use the newer tilegraph");
  }
}

// Each tile is so large that it has a block to itself.
class BlockDamageTest : public DamageTest {
 protected:
  void SetUp() override {
    options_.tile_arcs = 6000;
    options_.hub_tile_arcs = 10'000;
    Open(GraphKind::kDirectedOutOnly);
    // With empty rows before the first tile, a scan has to search for the end of its damage.
    std::vector<Edge> edges = RandomEdges(1, 4000, 24'000);
    std::erase_if(edges, [](Edge edge) { return edge.source < 3; });
    Load(edges);
  }
};

TEST_F(BlockDamageTest, AScanPastABadBlockLosesNoOtherTile) {
  const size_t edges = model_.Edges().size();
  const auto values = StoredValues(host_.store());
  Close();
  for (const auto& [key, value] : values) {
    TileKey tile;
    if (!ParseTileKey(key, &tile)) continue;
    const TempDir copy;
    std::filesystem::copy(host_.path(), copy / "db");
    ASSERT_EQ(FlipABitOnDisk(copy / "db", value), 1);
    Host host(copy / "db");
    ASSERT_OK(host.Open());
    const auto graph = AttachOrCreate(host.store(), GraphKind::kDirectedOutOnly);
    const auto cursor = graph->NewEdgeCursor({}, {});
    std::vector<Edge> scanned;
    EXPECT_ERROR(Drain(cursor.get(), &scanned), "Corruption");
    EXPECT_OK(Drain(cursor.get(), &scanned));
    codec::Value lost;
    ASSERT_OK(lost.Parse(value));
    EXPECT_EQ(scanned.size() + lost.body.arcs(), edges) << "at row " << tile.start.source;
  }
}

TEST_F(BlockDamageTest, AFlippedBitOnDiskCostsOneTile) {
  AimAtABaseTile();
  Close();
  ASSERT_EQ(FlipABitOnDisk(host_.path(), intact_), 1);
  Restart();
  ExpectOneTileToFail();
  EXPECT_TRUE(Compact(host_.store()).IsCorruption());
  Restart();
  ExpectOneTileToFail();
}

}  // namespace
}  // namespace tilegraph::test
