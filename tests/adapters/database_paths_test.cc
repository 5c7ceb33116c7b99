// Opening the database of a host that keeps files in several folders.

#include <rocksdb/utilities/checkpoint.h>

#include "tests/support/database/graph_fixture.h"

namespace tilegraph::test {
namespace {

class HostFoldersTest : public GraphFixture {
 protected:
  using Files = std::map<std::string, std::string>;

  HostFoldersTest() {
    std::filesystem::create_directory(outside_);
    reading_.read_only = true;
  }

  static Files FilesIn(const std::string& folder) {
    Files files;
    for (const auto& file : std::filesystem::recursive_directory_iterator(folder)) {
      if (file.is_regular_file()) files[file.path()] = ReadFile(file.path());
    }
    return files;
  }

  void MakeCheckpoint(uint64_t flush_above) const {
    rocksdb::Checkpoint* made = nullptr;
    Require(rocksdb::Checkpoint::Create(host_.db(), &made));
    Require(std::unique_ptr<rocksdb::Checkpoint>(made)->CreateCheckpoint(copy_, flush_above));
  }

  // As `tilegraph add` does.
  static rocksdb::Status AddTo(const std::string& path, const DatabaseOptions& options = {}) {
    std::unique_ptr<Graph> graph;
    const rocksdb::Status status = Graph::Open(options, {}, path, &graph);
    return status.ok() ? graph->AddEdge({}, kNewEdge.source, kNewEdge.target) : status;
  }

  void ExpectToRead(const std::string& path, const GraphModel& model) const {
    std::unique_ptr<Graph> graph;
    ASSERT_OK(Graph::Open(reading_, {}, path, &graph));
    EXPECT_TRUE(Matches(*graph, model));
  }

  GraphModel WithNewEdge() const {
    GraphModel model = model_;
    model.Apply(Adding(std::vector{kNewEdge}));
    return model;
  }

  void ExpectAddRefused(const std::string& path, std::string_view words) const {
    const Files before = FilesIn(dir_.path());
    EXPECT_ERROR(AddTo(path), words);
    EXPECT_TRUE(FilesIn(dir_.path()) == before);
  }

  static constexpr Edge kNewEdge{5000, 5001};
  const std::string outside_ = dir_ / "outside";
  const std::string copy_ = dir_ / "copy";
  DatabaseOptions reading_;
};

TEST_F(HostFoldersTest, ACheckpointIsChangedApartFromItsRunningHost) {
  host_.db_options.wal_dir = outside_ + "/wal";
  host_.db_options.db_log_dir = outside_ + "/log";
  Create();
  for (const uint64_t flush_above : {uint64_t{0}, UINT64_MAX}) {
    Add(RandomEdges(flush_above, 500, 100));
    MakeCheckpoint(flush_above);
    const GraphModel copied = model_;
    const GraphModel changed = WithNewEdge();
    Add(RandomEdges(flush_above + 7, 500, 200));
    const Files hosts = FilesIn(outside_ + "/wal");
    ExpectToRead(copy_, copied);
    ASSERT_OK(AddTo(copy_));
    ASSERT_OK(AddTo(copy_));
    ExpectToRead(copy_, changed);
    EXPECT_TRUE(FilesIn(outside_ + "/wal") == hosts);
    Reopen();
    EXPECT_TRUE(MatchesModel());
    std::filesystem::remove_all(copy_);
  }
}

TEST_F(HostFoldersTest, AWalOutsideIsReadButWrittenOnlyWhenNamed) {
  host_.db_options.wal_dir = outside_;
  Create();
  Add(RandomEdges(1, 500, 100));
  Close();
  ExpectToRead(host_.path(), model_);
  ExpectAddRefused(host_.path(), "wal_dir=" + outside_);
  std::filesystem::copy(host_.path(), copy_);
  ExpectAddRefused(copy_, "wal_dir=" + outside_);

  DatabaseOptions told;
  told.wal_dir = outside_ + "-mistyped";
  EXPECT_ERROR(AddTo(host_.path(), told), "no such folder");
  told.wal_dir = outside_;
  ASSERT_OK(AddTo(host_.path(), told));
  model_ = WithNewEdge();
  Reopen();
  EXPECT_TRUE(MatchesModel());
}

TEST_F(HostFoldersTest, FoldersInsideAreFollowedAndALogOutsideIsLeftAlone) {
  host_.db_options.wal_dir = host_.path() + "/wal";
  host_.db_options.db_paths = {{host_.path() + "/", UINT64_MAX}};
  host_.db_options.db_log_dir = outside_;
  std::filesystem::create_directory(host_.path());
  Create();
  Add(RandomEdges(1, 500, 100));
  Close();
  const Files logs = FilesIn(outside_);
  ASSERT_OK(AddTo(host_.path()));
  EXPECT_TRUE(FilesIn(outside_) == logs);
  model_ = WithNewEdge();
  Reopen();
  EXPECT_TRUE(MatchesModel());
}

TEST_F(HostFoldersTest, DbPathsAreRefusedBeforeAndAfterTheFirstTableFile) {
  host_.db_options.db_paths = {{outside_, UINT64_MAX}};
  Create();
  Add({{1, 2}});
  Close();
  ExpectToRead(host_.path(), model_);
  ExpectAddRefused(host_.path(), "db_paths");
  Reopen();
  Close();
  ExpectAddRefused(host_.path(), "db_paths");
  EXPECT_ERROR(AddTo(host_.path(), reading_), "db_paths");
}

TEST_F(HostFoldersTest, DbPathsAreRefusedInADatabaseWithoutThePlugin) {
  host_.db_options.db_paths = {{outside_, UINT64_MAX}};
  host_.graph_options = {};
  ASSERT_OK(host_.Open());
  ASSERT_OK(host_.Close());
  DatabaseOptions creating;
  creating.create_if_missing = true;
  creating.column_family = "new";
  EXPECT_ERROR(AddTo(host_.path(), creating), "db_paths");
}

TEST_F(HostFoldersTest, CfPathsAreRefused) {
  host_.graph_options.cf_paths = {{outside_ + "/odd;name={", UINT64_MAX}};
  Create();
  Close();
  ExpectAddRefused(host_.path(), "cf_paths");
}

TEST_F(HostFoldersTest, LaxSettingsDoNotHideTheTableFilesOfAnotherColumnFamily) {
  host_.property_options.cf_paths = {{outside_, UINT64_MAX}};
  host_.db_options.paranoid_checks = false;
  host_.db_options.best_efforts_recovery = true;
  Create();
  ASSERT_OK(host_.db()->Put({}, "key", "value"));
  ASSERT_OK(host_.db()->Flush({}));
  Close();
  ExpectAddRefused(host_.path(), "cf_paths");
}

}  // namespace
}  // namespace tilegraph::test
