#include "tilegraph/transfer.h"

#include "tests/adapters/load_fixture.h"
#include "tests/support/database/small_load.h"
#include "tilegraph/repack.h"
#include "tilegraph/verify.h"

namespace tilegraph::test {
namespace {

// The graph "part-1" is in `host_`, with deltas in a table and in the memtable.
class TransferTest : public LoadFixture {
 protected:
  void SetUp() override {
    host_.graph_options.target_file_size_base = 4 << 10;
    Open();
    Require(target_.Open());
    graph_options_.name = "part-1";
    options_ = SmallTiles();
    Load(RandomEdges(1, 2000, 5000));
    Remove(RandomEdges(1, 2000, 100));
    Require(host_.Flush());
    Add(RandomEdges(2, 4000, 100));
    Require(AttachOrCreate(host_.store(), GraphKind::kDirected, "part-2")->AddEdge({}, 1, 2));
    Require(WriteGraphFiles(*graph_, folder_));
  }

  std::vector<std::string> TargetGraphs() const {
    std::vector<std::string> names;
    Require(ListGraphs(target_.store(), &names));
    return names;
  }

  Host target_{dir_ / "target"};
  const std::string folder_ = dir_ / "files";
};

TEST_F(TransferTest, MovesOnePartitionThereAndBack) {
  ASSERT_OK(IngestGraphFiles(target_.store(), "part-1", folder_));
  ASSERT_OK(DropGraph(host_.store(), "part-1"));
  EXPECT_EQ(TargetGraphs(), std::vector<std::string>{"part-1"});
  graph_ = AttachOrCreate(target_.store(), GraphKind::kDirected, "part-1");
  Add({{1, 9999}});
  EXPECT_TRUE(MatchesModel());

  // The dropped graph's epoch is above the one in the files.
  ASSERT_OK(WriteGraphFiles(*graph_, dir_ / "back"));
  graph_.reset();
  ASSERT_OK(IngestGraphFiles(host_.store(), "part-1", dir_ / "back"));
  ASSERT_OK(host_.Open());
  EXPECT_TRUE(Matches(*AttachOrCreate(host_.store(), GraphKind::kDirected, "part-1"), model_));
  EXPECT_EQ(EdgesOf(*AttachOrCreate(host_.store(), GraphKind::kDirected, "part-2")).size(), 1U);
}

TEST_F(TransferTest, NamesComeAlongAsTheyDoInARepack) {
  GraphOptions options;
  options.ids = IdKind::kName;
  options.create_if_missing = true;
  std::unique_ptr<Graph> named;
  ASSERT_OK(Graph::Attach(host_.store(), options, &named));
  ASSERT_OK(AddNamedEdges(named.get(), {}, {{{"ann", "bob"}}}));
  ASSERT_OK(WriteGraphFiles(*named, dir_ / "named"));
  ASSERT_OK(IngestGraphFiles(target_.store(), "renamed", dir_ / "named"));
  ASSERT_OK(RepackTo(*named, target_.store(), options_));
  for (const char* name : {"renamed", "default"}) {
    VerifyReport report;
    EXPECT_OK(VerifyGraph(*AttachOrCreate(target_.store(), GraphKind::kDirected, name), nullptr,
                          &report));
    EXPECT_EQ(report.names, 2U);
    EXPECT_EQ(report.arcs, 2U);
  }
}

TEST_F(TransferTest, OverwritesNothing) {
  EXPECT_ERROR(WriteGraphFiles(*graph_, folder_), "not empty");
  EXPECT_ERROR(IngestGraphFiles(host_.store(), "part-2", folder_), "already has");
}

TEST_F(TransferTest, RefusesADamagedOrMissingFile) {
  const std::vector<std::filesystem::path> files(std::filesystem::directory_iterator(folder_), {});
  ASSERT_GT(files.size(), 2U);
  std::string bytes = ReadFile(files[1]);
  bytes[10] ^= 1;
  WriteFile(files[1], bytes);
  EXPECT_TRUE(IngestGraphFiles(target_.store(), "part-1", folder_).IsCorruption());
  std::filesystem::remove(files[1]);
  EXPECT_ERROR(IngestGraphFiles(target_.store(), "part-1", folder_), "whole set");
  EXPECT_TRUE(TargetGraphs().empty());
}

}  // namespace
}  // namespace tilegraph::test
