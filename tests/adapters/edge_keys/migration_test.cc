#include "adapters/edge_keys/records.h"
#include "tests/support/database/edge_keys.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"
#include "tests/support/database/watched_db.h"

namespace tilegraph::test {
namespace {

class MigrationTest : public testing::Test {
 protected:
  MigrationTest() {
    from_.format = FormatOf("0x45,source:2le,0x00,target:4");
    plain_host_.graph_options = back_host_.graph_options = {};
    for (Host* host : {&plain_host_, &host_, &back_host_}) Require(host->Open());
    const std::vector<Edge> edges = RandomEdges(3, 900, 4000);
    model_.Apply(Adding(edges));
    for (const Edge edge : edges) keys_[EdgeKey(edge, from_.format)];
  }

  rocksdb::Status Migrate() {
    for (const auto& [key, value] : keys_) {
      Require(plain().db->Put({}, plain().column_family, key, value));
    }
    return FromEdgeKeys(plain(), host_.store(), from_, &summary_);
  }

  rocksdb::Status MigrateBack() { return ToEdgeKeys(*MigratedGraph(), back(), to_, &summary_); }

  std::unique_ptr<Graph> MigratedGraph() { return AttachOrCreate(host_.store(), model_.kind()); }
  rocksdb::ColumnFamilyHandle* family() const { return host_.store().column_family; }
  EdgeKeyFamily plain() const { return {plain_host_.db(), plain_host_.store().column_family}; }
  EdgeKeyFamily back() const { return {back_host_.db(), back_host_.store().column_family}; }

  void AddValueAndOtherKey() {
    keys_.begin()->second = "weight";
    keys_["vertex"] = "name";
  }

  TempDir dir_;
  Host plain_host_{dir_ / "plain"};
  Host host_{dir_ / "graph"};
  Host back_host_{dir_ / "back"};
  FromEdgeKeysOptions from_;
  ToEdgeKeysOptions to_;
  MigrationSummary summary_;
  GraphModel model_;
  KeyValues keys_;
};

TEST_F(MigrationTest, RoundTripsEdgeKeys) {
  ASSERT_OK(Migrate());
  EXPECT_EQ(summary_.edge_keys, keys_.size());
  EXPECT_TRUE(Matches(*MigratedGraph(), model_));
  EXPECT_EQ(ContentsOf(plain()), keys_);
  ASSERT_OK(MigrateBack());
  EXPECT_EQ(ContentsOf(back()), keys_);
  EXPECT_ERROR(MigrateBack(), "is not empty");
  EXPECT_ERROR(Migrate(), "exists already");
}

TEST_F(MigrationTest, RefusesOtherKeysAndValuesWithAnExample) {
  keys_["vertex"] = "";
  EXPECT_ERROR(Migrate(),
               "0x766572746578 does not fit the format \"0x45,source:2le,0x00,target:4\"");
  keys_[EdgeKey({1, 2}, from_.format)] = "weight";
  EXPECT_ERROR(Migrate(), "0x4501000000000002 has a value of 6 bytes");
  EXPECT_TRUE(StoredValues(host_.store()).empty());
}

TEST_F(MigrationTest, TakesTheTopologyAlone) {
  AddValueAndOtherKey();
  from_.other_keys = OtherKeys::kLeaveOut;
  ASSERT_OK(Migrate());
  EXPECT_EQ(summary_.values, 1U);
  EXPECT_EQ(summary_.other_keys, 1U);
  EXPECT_TRUE(ScansMatch(*MigratedGraph(), model_));
  ASSERT_OK(MigrateBack());
  EXPECT_EQ(summary_.values + summary_.other_keys, 0U);

  from_.graph.name = "wrong";
  from_.format = {};
  EXPECT_ERROR(Migrate(), "no key fits");
}

TEST_F(MigrationTest, KeepsOtherKeysThereAndBack) {
  AddValueAndOtherKey();
  from_.other_keys = OtherKeys::kKeep;
  ASSERT_OK(Migrate());
  ASSERT_OK(host_.Open());
  to_.format = EdgeKeyFormat();
  EXPECT_ERROR(MigrateBack(), "not \"source:8,target:8\"");
  to_.format.reset();
  ASSERT_OK(MigrateBack());
  EXPECT_EQ(ContentsOf(back()), keys_);
  EXPECT_EQ(summary_.values, 1U);
  EXPECT_EQ(summary_.other_keys, 1U);
}

TEST_F(MigrationTest, ARemovedEdgeDoesNotReturnWithItsKeptValue) {
  AddValueAndOtherKey();
  const Edge removed = model_.Edges().back();
  keys_[EdgeKey(removed, from_.format)] = "removed";
  from_.other_keys = OtherKeys::kKeep;
  ASSERT_OK(Migrate());
  ASSERT_OK(MigratedGraph()->RemoveEdge({}, removed.source, removed.target));
  keys_.erase(EdgeKey(removed, from_.format));
  ASSERT_OK(MigrateBack());
  EXPECT_EQ(ContentsOf(back()), keys_);
  EXPECT_EQ(summary_.values, 1U);
}

TEST_F(MigrationTest, AnInterruptedExportIsRefusedAsASourceAndReplacedByTheNext) {
  ASSERT_OK(Migrate());
  WatchedDb watched(back_host_.store());
  int write_count = 0;
  watched.before_write = [&] {
    return ++write_count > 3 ? rocksdb::Status::IOError("injected") : rocksdb::Status::OK();
  };
  EXPECT_ERROR(ToEdgeKeys(*MigratedGraph(), {&watched, back().column_family}, {}, nullptr),
               "injected");
  const KeyValues partial = ContentsOf(back());
  ASSERT_GT(partial.size(), 100U);
  EXPECT_EQ(partial.begin()->first, std::string("\0tilegraph: incomplete export", 29));
  from_.graph.name = "again";
  from_.other_keys = OtherKeys::kLeaveOut;
  EXPECT_ERROR(FromEdgeKeys(back(), host_.store(), from_, nullptr), "did not finish");

  const Edge removed = model_.Edges().front();
  ASSERT_TRUE(partial.contains(EdgeKey(removed, from_.format)));
  ASSERT_OK(MigratedGraph()->RemoveEdge({}, removed.source, removed.target));
  keys_.erase(EdgeKey(removed, from_.format));
  ASSERT_OK(MigrateBack());
  EXPECT_EQ(ContentsOf(back()), keys_);
}

TEST_F(MigrationTest, OneThatIsCancelledLeavesNothing) {
  AddValueAndOtherKey();
  from_.other_keys = OtherKeys::kKeep;
  from_.load.progress = [](std::string_view phase, uint64_t, uint64_t) {
    return phase == "reading keys" ? rocksdb::Status::OK() : rocksdb::Status::Aborted("enough");
  };
  EXPECT_ERROR(Migrate(), "enough");
  EXPECT_TRUE(StoredValues(host_.store()).empty());
}

TEST_F(MigrationTest, DiscardsTheKeysOfAnInterruptedMigration) {
  const edge_keys::Records records(host_.store(), "default");
  ASSERT_OK(host_.db()->Put({}, family(), records.KeptKey("obsolete"), ""));
  ASSERT_OK(Migrate());
  ASSERT_OK(MigrateBack());
  EXPECT_EQ(ContentsOf(back()), keys_);
}

TEST_F(MigrationTest, ADamagedFormatIsNoticed) {
  ASSERT_OK(Migrate());
  const std::string key = SectionPrefix("default", Section::kEdgeKeyFormat);
  std::string record = StoredValues(host_.store()).at(key);
  record[3] ^= 1;
  ASSERT_OK(host_.db()->Put({}, family(), key, record));
  EXPECT_ERROR(MigrateBack(), "key format is damaged");
  record[0] = 2;
  ASSERT_OK(host_.db()->Put({}, family(), key, record));
  EXPECT_ERROR(MigrateBack(), "newer tilegraph");
}

TEST_F(MigrationTest, NamesAreNoEdgeKeys) {
  from_.graph.ids = IdKind::kName;
  EXPECT_ERROR(Migrate(), "numbers, not names");
  from_.graph.create_if_missing = true;
  std::unique_ptr<Graph> graph;
  ASSERT_OK(Graph::Attach(host_.store(), from_.graph, &graph));
  EXPECT_ERROR(ToEdgeKeys(*graph, back(), {}, nullptr), "are names");
}

TEST_F(MigrationTest, AnyGraphOfNumbersGoesToKeysThatAreWideEnough) {
  model_ = GraphModel(GraphKind::kUndirected);
  ASSERT_OK(MigratedGraph()->AddEdge({}, 1, 300));
  to_.format = FormatOf("source:2,target:1");
  EXPECT_ERROR(MigrateBack(), "the edge 1 300");
  to_.format.reset();
  ASSERT_OK(MigrateBack());
  EXPECT_EQ(ContentsOf(back()), (KeyValues{{EdgeKey({1, 300}), ""}, {EdgeKey({300, 1}), ""}}));
  EXPECT_ERROR(FromEdgeKeys({host_.db(), family()}, host_.store(), {}, nullptr), "holds graphs");
}

TEST_F(MigrationTest, AFailureAtAnyStepLeavesNoGraphAndNoRangeDeletion) {
  AddValueAndOtherKey();
  from_.other_keys = OtherKeys::kKeep;
  for (int failing = 0;; ++failing) {
    from_.load.progress = [left = failing](auto...) mutable {
      return left-- == 0 ? rocksdb::Status::Aborted("stop") : rocksdb::Status::OK();
    };
    const rocksdb::Status status = Migrate();
    std::vector<std::string> graphs;
    ASSERT_OK(ListGraphs(host_.store(), &graphs));
    ASSERT_EQ(graphs.size(), status.ok() ? 1U : 0U) << failing;
    ASSERT_OK(host_.Flush());
    rocksdb::TablePropertiesCollection tables;
    ASSERT_OK(host_.db()->GetPropertiesOfAllTables(family(), &tables));
    for (const auto& [name, table] : tables) EXPECT_EQ(table->num_range_deletions, 0U);
    if (!status.ok()) continue;
    EXPECT_GT(failing, 1);
    break;
  }
}

}  // namespace
}  // namespace tilegraph::test
