// Opening databases: our own, a host's, and what is neither.

#include <rocksdb/compaction_filter.h>
#include <rocksdb/merge_operator.h>

#include "plugin/column_family.h"
#include "plugin/keys.h"
#include "tests/support/database/graph_fixture.h"
#include "tests/support/database/stored_tiles.h"

namespace tilegraph::test {
namespace {

namespace fs = std::filesystem;

class UnregisteredOperator final : public rocksdb::AssociativeMergeOperator {
 public:
  const char* Name() const override { return "test.UnregisteredOperator"; }
  bool Merge(const rocksdb::Slice& /*key*/, const rocksdb::Slice* /*old*/,
             const rocksdb::Slice& value, std::string* merged,
             rocksdb::Logger* /*logger*/) const override {
    *merged = value.ToString();
    return true;
  }
};

class UnregisteredFilter final : public rocksdb::CompactionFilter {
 public:
  const char* Name() const override { return "test.UnregisteredFilter"; }
};

class DatabaseTest : public GraphFixture {
 protected:
  DatabaseTest() {
    creating_.create_if_missing = true;
    reading_.read_only = true;
  }

  rocksdb::Status Open(const DatabaseOptions& options) {
    database_.reset();
    return Database::Open(options, host_.path(), &database_);
  }

  std::map<std::string, std::string> Files() const {
    std::map<std::string, std::string> files;
    for (const auto& file : fs::directory_iterator(host_.path())) {
      files[file.path().filename()] = ReadFile(file.path());
    }
    return files;
  }

  void ExpectRefusedAndUntouched(const DatabaseOptions& options, std::string_view words) {
    const auto before = Files();
    EXPECT_ERROR(Open(options), words);
    EXPECT_TRUE(Files() == before);
  }

  DatabaseOptions creating_;
  DatabaseOptions reading_;
  std::unique_ptr<Database> database_;
};

TEST_F(DatabaseTest, IsNeverCreatedUnasked) {
  EXPECT_TRUE(Open({}).IsNotFound());
  reading_.create_if_missing = true;
  EXPECT_TRUE(Open(reading_).IsNotFound());
  creating_.policy = "settled_codec=zip";
  EXPECT_ERROR(Open(creating_), "zip");
  EXPECT_FALSE(fs::exists(host_.path()));
}

TEST_F(DatabaseTest, LeavesWhatIsNoDatabaseAlone) {
  WriteFile(host_.path(), "text");
  EXPECT_ERROR(Open(creating_), "not a database");
  fs::remove(host_.path());
  fs::create_directory(host_.path());
  WriteFile(host_.path() + "/notes.txt", "text");
  ExpectRefusedAndUntouched(creating_, "not a database");
}

TEST_F(DatabaseTest, LeavesARocksDbWithoutGraphsAloneUnlessAFamilyIsNamed) {
  host_.graph_options = {};
  ASSERT_OK(host_.Open());
  ASSERT_OK(host_.db()->Put({}, "key", "value"));
  Close();
  ExpectRefusedAndUntouched(creating_, "none that holds graphs");
  creating_.column_family = Host::kGraphFamily;
  ExpectRefusedAndUntouched(creating_, "does not hold graphs");
  creating_.column_family = "adjacency";
  ASSERT_OK(Open(creating_));
  ASSERT_OK(Open({}));
  EXPECT_EQ(database_->store().column_family->GetName(), "adjacency");
  std::string value;
  EXPECT_OK(database_->store().db->Get({}, database_->FindColumnFamily("default"), "key", &value));
}

TEST_F(DatabaseTest, AsksWhichOfSeveralGraphFamiliesIsMeant) {
  host_.property_options = host_.graph_options;
  Create();
  Close();
  ExpectRefusedAndUntouched({}, "name one of: default, graphs");
}

TEST_F(DatabaseTest, IsLockedForWritersButNotForReaders) {
  Create();
  Add({{1, 2}});
  ExpectRefusedAndUntouched({}, "locked");
  const auto before = Files();
  ASSERT_OK(Open(reading_));
  const auto graph = AttachOrCreate(database_->store());
  EXPECT_TRUE(Matches(*graph, model_));
  EXPECT_TRUE(graph->AddEdge({}, 3, 4).IsNotSupported());
  EXPECT_TRUE(DropGraph(database_->store(), "default").IsNotSupported());
  EXPECT_TRUE(Files() == before);
}

TEST_F(DatabaseTest, RefusesAGraphOfANewerVersion) {
  Create();
  ASSERT_OK(host_.db()->Put({}, host_.store().column_family,
                            SectionPrefix("default", Section::kDescriptor), "\4 the future"));
  const auto before = StoredValues(host_.store());
  Close();
  GraphOptions options;
  options.create_if_missing = true;
  EXPECT_ERROR(Graph::Open({}, options, host_.path(), &graph_),
               "format version 4; use the newer tilegraph");
  ASSERT_OK(host_.Open());
  EXPECT_EQ(StoredValues(host_.store()), before);
}

TEST_F(DatabaseTest, OnlyReadsAHostsDatabaseWhoseMergeOperatorIsNotLoaded) {
  host_.property_options.merge_operator = std::make_shared<UnregisteredOperator>();
  Create();
  ASSERT_OK(host_.db()->Merge({}, "counter", "1"));
  Add({{1, 2}});
  Close();
  ExpectRefusedAndUntouched({}, "test.UnregisteredOperator");
  ASSERT_OK(Open(reading_));
  EXPECT_TRUE(Matches(*AttachOrCreate(database_->store()), model_));
}

TEST_F(DatabaseTest, OnlyReadsAHostsDatabaseWhoseFilterIsNotLoaded) {
  static const UnregisteredFilter filter;
  host_.property_options.compaction_filter = &filter;
  Create();
  Close();
  ExpectRefusedAndUntouched({}, "test.UnregisteredFilter");
  EXPECT_OK(Open(reading_));
}

TEST_F(DatabaseTest, OpensOptionsFilesThatContainRemovedOptions) {
  for (const std::string version : {"version1", "version2"}) {
    const TempDir directory;
    const std::string path = directory / "db";
    std::filesystem::copy(TILEGRAPH_SOURCE_DIR "/tests/adapters/golden/" + version, path);
    ASSERT_NE(ReadFile(path + "/OPTIONS-000036").find("seal_fraction="), std::string::npos);
    // Unlike a read-only open, this one refuses unknown options.
    std::unique_ptr<Database> database;
    ASSERT_OK(Database::Open({}, path, &database));
    const Store store = database->store();
    std::unique_ptr<Graph> graph;
    ASSERT_OK(Graph::Attach(store, {}, &graph));
    const std::vector<Edge> expected = EdgesOf(*graph);
    ASSERT_FALSE(expected.empty());
    ASSERT_OK(Compact(store));
    EXPECT_EQ(EdgesOf(*graph), expected);
  }
}

TEST_F(DatabaseTest, KeepsChangesToThePolicyInTheOptionsFile) {
  creating_.policy = "settled_codec=lz4";
  ASSERT_OK(Open(creating_));
  creating_.policy = "min_settled_changes=77";
  ASSERT_OK(Open(creating_));
  ASSERT_OK(Open({}));
  const Store store = database_->store();
  const auto* stored = GetPolicy(store.db->GetOptions(store.column_family))
                           ->GetOptions<PolicyOptions>("PolicyOptions");
  EXPECT_EQ(stored->settled_codec, Codec::kLz4);
  EXPECT_EQ(stored->min_settled_changes, 77U);
  ASSERT_OK(AttachOrCreate(store)->Write({}, Adding(RandomEdges(1, 256, 500))));
  ASSERT_OK(Compact(store));
  EXPECT_EQ(SurveyTiles(store).codecs, std::set{Codec::kLz4});
}

TEST_F(DatabaseTest, HoldsLittleBesideItsTablesAfterALongLife) {
  for (uint64_t session = 0; session < 12; ++session) {
    ASSERT_OK(Open(creating_));
    const Store store = database_->store();
    const auto graph = AttachOrCreate(store);
    for (uint64_t flush = 0; flush < (session < 10 ? 1 : 100); ++flush) {
      ASSERT_OK(graph->Write({}, Adding(RandomEdges(flush, 1000, 20))));
      ASSERT_OK(store.db->Flush({}, store.column_family));
    }
    ASSERT_OK(graph->Write({}, Adding(RandomEdges(session, 1 << 20, 3000))));
  }
  ASSERT_OK(database_->Close());
  size_t beside = 0;
  size_t tables = 0;
  for (const auto& [name, bytes] : Files()) {
    tables += name.ends_with(".sst") ? 1U : 0U;
    beside += name.ends_with(".sst") ? 0 : bytes.size();
  }
  EXPECT_LE(beside, 300'000U);
  EXPECT_LE(tables, 8U);
}

// Each opening starts a WAL, and those that stayed empty are RocksDB's to remove.
TEST_F(DatabaseTest, KeepsOneWalAfterIdleOpeningsAndAWrite) {
  for (int opening = 0; opening < 5; ++opening) ASSERT_OK(Open(creating_));
  ASSERT_OK(AttachOrCreate(database_->store())->AddEdge({}, 1, 2));
  ASSERT_OK(database_->Close());
  const auto is_wal = [](const auto& file) { return file.first.ends_with(".log"); };
  EXPECT_EQ(std::ranges::count_if(Files(), is_wal), 1);
}

}  // namespace
}  // namespace tilegraph::test
