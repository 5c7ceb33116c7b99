// What a process keeps of a graph, as folds replace its base and as reads fail.

#include "adapters/graph/graph_state.h"

#include "tests/support/database/graph_fixture.h"
#include "tilegraph/edge_keys.h"
#include "tilegraph/repack.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

// Gives one iterator that has an error, after so many good ones.
class OneBadIterator final : public rocksdb::StackableDB {
 public:
  OneBadIterator(rocksdb::DB* below, int good)
      : StackableDB(std::shared_ptr<rocksdb::DB>(below, [](rocksdb::DB*) {})), good_(good) {}

  using StackableDB::NewIterator;
  rocksdb::Iterator* NewIterator(const rocksdb::ReadOptions& options,
                                 rocksdb::ColumnFamilyHandle* family) override {
    return good_-- == 0 ? rocksdb::NewErrorIterator(Status::IOError("bad sector"))
                        : db_->NewIterator(options, family);
  }

  bool has_failed() const { return good_ < 0; }

 private:
  std::atomic<int> good_;
};

using GraphStateTest = GraphFixture;

TEST_F(GraphStateTest, KeepsNoBaseThatAFoldHasReplaced) {
  Create();
  std::shared_ptr<GraphState> state;
  ASSERT_OK(GraphState::Open(host_.store(), "default", StoreUse::kRead, &state));
  for (uint64_t fold = 0; fold < 3; ++fold) {
    Add(RandomEdges(fold, 300, 1000));
    const std::weak_ptr<const Base> replaced = state->base();
    EXPECT_FALSE(replaced.expired());
    ASSERT_OK(Repack(graph_.get(), SmallTiles()));
    EXPECT_TRUE(MatchesModel());
    EXPECT_TRUE(replaced.expired());
  }
}

TEST_F(GraphStateTest, AnErrorInReadingTheDescriptorIsNotTakenForAMissingGraph) {
  Create();
  Add({{1, 2}});
  graph_.reset();
  OneBadIterator db(host_.db(), 0);
  GraphOptions creating;
  creating.create_if_missing = true;
  EXPECT_ERROR(Graph::Attach({&db, host_.store().column_family}, creating, &graph_), "bad sector");
  Reopen();
  EXPECT_TRUE(MatchesModel());
}

TEST_F(GraphStateTest, ARepackEitherReportsAReadErrorOrHasSwitched) {
  Create();
  Load(RandomEdges(0, 300, 1000));
  GraphOptions quiet;
  quiet.auto_fold = false;
  std::shared_ptr<GraphState> state;
  ASSERT_OK(GraphState::Open(host_.store(), "default", StoreUse::kRead, &state));
  int reported = 0;
  for (int good = 0;; ++good) {
    SCOPED_TRACE(good);
    OneBadIterator db(host_.db(), good);
    const uint64_t epoch = state->base()->epoch();
    std::unique_ptr<Graph> graph;
    Status status = Graph::Attach({&db, host_.store().column_family}, quiet, &graph);
    if (status.ok()) status = Repack(graph.get(), SmallTiles());
    if (!db.has_failed()) {
      EXPECT_OK(status);
      EXPECT_GT(reported, 3);
      break;
    }
    // An error in the clean-up after the switch only leaves that to the next fold.
    ASSERT_OK(state->Refresh(host_.store()));
    EXPECT_EQ(state->base()->epoch() > epoch, status.ok());
    if (!status.ok()) {
      EXPECT_ERROR(status, "bad sector");
      ++reported;
    }
    Add(RandomEdges(static_cast<uint64_t>(good) + 1, 300, 20));
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(Repack(graph_.get(), SmallTiles()));
  }
}

TEST_F(GraphStateTest, AMigrationThatReportsAReadErrorHasMadeNoGraph) {
  Require(host_.Open());
  const EdgeKeyFamily keys{host_.db(), host_.db()->DefaultColumnFamily()};
  ASSERT_OK(host_.db()->Put({}, std::string(16, '\1'), ""));
  for (int good = 0;; ++good) {
    SCOPED_TRACE(good);
    OneBadIterator db(host_.db(), good);
    FromEdgeKeysOptions options;
    options.graph.name = std::to_string(good);
    options.load = SmallTiles();
    const Status status = FromEdgeKeys(keys, {&db, host_.store().column_family}, options, nullptr);
    EXPECT_EQ(Graph::Attach(host_.store(), options.graph, &graph_).ok(), status.ok())
        << status.ToString();
    if (!db.has_failed()) break;
  }
}

}  // namespace
}  // namespace tilegraph::test
