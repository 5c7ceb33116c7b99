// The golden databases of formats 1 and 2 are read, written to, and upgraded to format 3.

#include <gmock/gmock.h>
#include <rocksdb/snapshot.h>

#include "adapters/base/reclaim.h"
#include "adapters/graph/descriptor.h"
#include "tests/adapters/golden/version1_contents.h"
#include "tests/adapters/golden/version2_contents.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"
#include "tests/support/database/watched_db.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

class UpgradeFixture : public GraphFixture {
 protected:
  // Closes the host, and replaces its files.
  void CopyGoldenDatabase(const std::string& directory) {
    Close();
    std::filesystem::remove_all(host_.path());
    std::filesystem::copy(directory, host_.path());
  }

  void AttachGraph(const std::string& name) {
    GraphOptions options;
    options.name = name;
    options.auto_fold = options.flush_for_reads = false;
    Require(Graph::Attach(host_.store(), options, &graph_));
  }

  void ReopenWithGraph(const std::string& name) {
    Close();
    Require(host_.Open());
    AttachGraph(name);
  }

  Descriptor ReadDescriptor() const {
    std::string bytes;
    Require(host_.db()->Get({}, host_.store().column_family,
                            SectionPrefix(graph_->name(), Section::kDescriptor), &bytes));
    Descriptor descriptor;
    EXPECT_OK(descriptor.DecodeFrom(bytes));
    return descriptor;
  }

  size_t CountFormat2Keys() const {
    const std::string prefix = SectionPrefix(graph_->name(), Section::kFormat2Live);
    return static_cast<size_t>(
        std::ranges::count_if(StoredValues(host_.store()),
                              [&](const auto& entry) { return entry.first.starts_with(prefix); }));
  }

  void ExpectWholeGraph() const {
    EXPECT_TRUE(MatchesModel());
    VerifyReport report;
    EXPECT_OK(VerifyGraph(*graph_, {}, &report));
  }

  void ExpectUpgradedGraph() const {
    ExpectWholeGraph();
    const Descriptor descriptor = ReadDescriptor();
    EXPECT_EQ(descriptor.version, 3);
    EXPECT_FALSE(descriptor.has_legacy_tiles());
    // One compaction merges the cuts, and one drops the empty tiles.
    Require(MergeAndRecode(host_.store(), {}, nullptr));
    EXPECT_EQ(CountFormat2Keys(), 0U);
  }
};

// The parameter is the format.
class UpgradeTest : public UpgradeFixture, public testing::WithParamInterface<int> {
 protected:
  UpgradeTest() { CopyGoldenDatabase(GetDirectory()); }

  static std::string GetDirectory() { return GetParam() == 1 ? kGoldenDatabase : kVersion2; }

  static std::map<std::string, GraphModel> GetModels() {
    return GetParam() == 1 ? GetVersion1Models() : GetVersion2Models();
  }

  // Removes and adds edges between the existing vertices, and checks each with a point query.
  void WriteRandomChanges() {
    const std::vector<Edge> edges = model_.Edges();
    std::vector<EdgeChange> changes(100);
    for (EdgeChange& change : changes) {
      change = {edges[random_() % edges.size()], static_cast<ChangeType>(random_() % 2)};
      if (change.type == ChangeType::kAdd) {
        change.edge.target = edges[random_() % edges.size()].target;
      }
    }
    Apply(changes);
    for (const auto& [edge, type] : changes) {
      bool present = false;
      ASSERT_OK(graph_->HasEdge({}, edge.source, edge.target, &present));
      ASSERT_EQ(present, model_.HasEdge(edge)) << testing::PrintToString(edge);
    }
  }

  std::mt19937_64 random_{1};
};

TEST_P(UpgradeTest, AReadOnlyHostSeesEveryGraphWithItsWalAndChangesNoFile) {
  ASSERT_OK(host_.Open(HostMode::kReadOnly));
  std::vector<std::string> expected_names;
  for (auto& [name, model] : GetModels()) {
    AttachGraph(name);
    EXPECT_TRUE(Matches(*graph_, model)) << name;
    expected_names.push_back(name);
  }
  std::vector<std::string> names;
  ASSERT_OK(ListGraphs(host_.store(), &names));
  EXPECT_THAT(names, testing::UnorderedElementsAreArray(expected_names));
  Close();
  for (const auto& file : std::filesystem::directory_iterator(GetDirectory())) {
    const std::string copy = host_.path() / file.path().filename();
    EXPECT_TRUE(ReadFile(copy) == ReadFile(file.path())) << copy;
  }
}

TEST_P(UpgradeTest, RecoveryAndReadsLeaveTheDescriptorsAsTheyAre) {
  ASSERT_OK(host_.Open());
  for (auto& [name, model] : GetModels()) {
    AttachGraph(name);
    EXPECT_TRUE(Matches(*graph_, model)) << name;
    EXPECT_EQ(ReadDescriptor().version, GetParam()) << name;
  }
}

TEST_P(UpgradeTest, EveryGraphTakesWritesBeforeAndAfterItsFirstFold) {
  ASSERT_OK(host_.Open());
  for (auto& [name, model] : GetModels()) {
    if (name.ends_with("shapes")) continue;  // Large, and different only in their bodies.
    SCOPED_TRACE(name);
    model_ = std::move(model);
    AttachGraph(name);
    WriteRandomChanges();
    ExpectWholeGraph();
    EXPECT_EQ(ReadDescriptor().version, 3);
    EXPECT_TRUE(ReadDescriptor().has_legacy_tiles());
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [this] { WriteRandomChanges(); }));
    ExpectUpgradedGraph();
  }
}

TEST_P(UpgradeTest, CompactUpgradesGraphsThatWereNeverWrittenTo) {
  ASSERT_OK(host_.Open());
  ASSERT_OK(Compact(host_.store()));
  for (auto& [name, model] : GetModels()) {
    SCOPED_TRACE(name);
    model_ = std::move(model);
    AttachGraph(name);
    ExpectUpgradedGraph();
  }
}

INSTANTIATE_TEST_SUITE_P(Formats, UpgradeTest, testing::Values(1, 2),
                         testing::PrintToStringParamName());

class Format2UpgradeTest : public UpgradeFixture {
 protected:
  void OpenDefaultGraph() {
    CopyGoldenDatabase(kVersion2);
    ReopenWithGraph("default");
    model_ = golden_model_;
  }

  // All live changes of format 2 are between these vertices.
  void ExpectEveryChangedRow() const {
    constexpr VertexId kVertexCount = 32;
    for (VertexId source = 0; source < kVertexCount; ++source) {
      const std::vector<VertexId> expected = model_.Neighbors(source, Direction::kOut);
      ASSERT_EQ(NeighborsOf(*graph_, source), expected) << source;
      uint64_t degree = 0;
      ASSERT_OK(graph_->Degree({}, source, Direction::kOut, &degree));
      ASSERT_EQ(degree, expected.size()) << source;
      std::vector<VertexId> page;
      ASSERT_OK(graph_->Neighbors({}, source, Direction::kOut, {.limit = 2}, &page));
      ASSERT_TRUE(std::ranges::equal(page, std::span(expected).first(std::min<size_t>(degree, 2))))
          << source;
      for (VertexId target = 0; target < kVertexCount; ++target) {
        bool present = false;
        ASSERT_OK(graph_->HasEdge({}, source, target, &present));
        ASSERT_EQ(present, model_.HasEdge({source, target})) << source << "->" << target;
      }
    }
    ExpectWholeGraph();
  }

  // Reverts the live remove of format 2, and half of its live adds.
  void OverrideLiveChanges() {
    const std::vector<std::vector<EdgeChange>> writes = Version2Writes();
    for (const EdgeChange& add : std::span(writes[4]).last(10)) Remove({add.edge});
    Add({writes[5].at(0).edge});
  }

  // Fails all writes of the fold after the first `write_count`. Returns false if there were none.
  bool FoldUntilWrite(FoldStyle style, int write_count, bool has_writer) {
    WatchedDb watched(host_.store());
    watched.before_write = [&] {
      if (--write_count < 0) return rocksdb::Status::IOError("injected");
      if (has_writer) Remove({model_.Edges().front()});
      return rocksdb::Status::OK();
    };
    std::unique_ptr<SteppedFold> fold;
    rocksdb::Status status =
        SteppedFold::Begin(watched.store(), "default", style, SmallTiles(), &fold);
    while (status.ok() && !fold->done()) status = fold->Step();
    EXPECT_TRUE(status.ok() || FailsWith(status, "injected"));
    return write_count < 0;
  }

  // Returns the states that the stopped folds have left.
  std::set<std::string> StopAFoldBeforeEachWrite(FoldStyle style, bool has_writer) {
    std::set<std::string> states;
    bool has_stopped = true;
    for (int write_count = 0; has_stopped && !HasFailure(); ++write_count) {
      SCOPED_TRACE("after " + std::to_string(write_count) + " writes");
      OpenDefaultGraph();
      // This also upgrades the descriptor, which takes a mutex that a write in the hook would need.
      if (has_writer) OverrideLiveChanges();
      has_stopped = FoldUntilWrite(style, write_count, has_writer);
      ReopenWithGraph("default");
      const Descriptor descriptor = ReadDescriptor();
      states.insert(descriptor.version == 2    ? "format 2"
                    : descriptor.format2_shift ? "both layouts"
                                               : "format 3");
      Require(host_.CompactOnce());
      ExpectEveryChangedRow();
      Require(FoldInSteps(*graph_, style));
      ExpectUpgradedGraph();
    }
    return states;
  }

  const GraphModel golden_model_ = GetVersion2Models().at("default");
};

TEST_F(Format2UpgradeTest, NewChangesOverrideThoseInTheOldLiveTiles) {
  OpenDefaultGraph();
  ASSERT_GT(CountersOf(*graph_).pending_changes, 20U);
  ExpectEveryChangedRow();
  OverrideLiveChanges();
  ASSERT_NE(model_.Edges(), golden_model_.Edges());
  ExpectEveryChangedRow();
  for (const VertexId first_source : {1U, 4U, 9U, 31U}) {
    std::vector<Edge> expected = model_.Arcs(Direction::kOut);
    std::erase_if(expected, [&](const Edge& arc) { return arc.source < first_source; });
    EXPECT_EQ(EdgesOf(*graph_, {}, {.both_arcs = true, .first_source = first_source}), expected);
  }

  ReopenWithGraph("default");
  ASSERT_OK(host_.CompactOnce());
  ASSERT_GT(CountFormat2Keys(), 0U);
  ExpectEveryChangedRow();
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [this] { ExpectEveryChangedRow(); }));
  ExpectUpgradedGraph();
}

TEST_F(Format2UpgradeTest, ASnapshotFromBeforeTheUpgradeKeepsItsEdges) {
  OpenDefaultGraph();
  std::optional<rocksdb::ManagedSnapshot> snapshot(host_.db());
  rocksdb::ReadOptions options;
  options.snapshot = snapshot->snapshot();
  OverrideLiveChanges();
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kForeground,
                        [&] { EXPECT_TRUE(Matches(*graph_, golden_model_, options)); }));
  snapshot.reset();
  ExpectUpgradedGraph();
}

TEST_F(Format2UpgradeTest, SurvivesAStopBeforeEachWriteOfAForegroundFold) {
  EXPECT_THAT(StopAFoldBeforeEachWrite(FoldStyle::kForeground, /*has_writer=*/false),
              testing::ElementsAre("both layouts", "format 2", "format 3"));
}

TEST_F(Format2UpgradeTest, SurvivesAStopBeforeEachWriteOfABackgroundFoldBesideAWriter) {
  EXPECT_THAT(StopAFoldBeforeEachWrite(FoldStyle::kBackground, /*has_writer=*/true),
              testing::ElementsAre("both layouts", "format 3"));
}

}  // namespace
}  // namespace tilegraph::test
