// A query never uses cached changes, or a cached degree, that are outdated for its view.

#include <deque>
#include <random>

#include <rocksdb/snapshot.h>

#include "adapters/graph/query.h"
#include "tests/adapters/reads/read_fixture.h"

namespace tilegraph::test {
namespace {

class CachedChangesTest : public ReadFixture {
 protected:
  static constexpr VertexId kRow = 7;

  void CreateGraph(HostMode mode = HostMode::kPlain) {
    OpenGraph(mode);
    Load(RandomEdges(1, 50, 600));
    Apply(DrawChanges());
    FillCache();
  }

  // Removes one edge and adds two new ones in both rows of kRow, so both degrees change.
  std::vector<EdgeChange> DrawChanges() {
    std::vector<EdgeChange> changes =
        Removing({{{kRow, model_.Neighbors(kRow, Direction::kOut)[0]},
                   {model_.Neighbors(kRow, Direction::kIn)[0], kRow}}});
    for (int i = 0; i < 2; ++i, ++next_vertex_) {
      changes.push_back({{kRow, next_vertex_}, ChangeType::kAdd});
      changes.push_back({{next_vertex_, kRow}, ChangeType::kAdd});
    }
    return changes;
  }

  void ExpectBothRows(const GraphModel& model, const ReadView& view = {}) const {
    for (const Direction side : {Direction::kOut, Direction::kIn}) {
      ExpectRow(kRow, side, model, view);
    }
  }

  // Checks the queries, and that they leave the changes and the degree in the cache.
  void FillCache() const {
    ExpectBothRows(model_);
    for (const Direction side : {Direction::kOut, Direction::kIn}) {
      const GraphCache::Handle handle =
          GetState().cache()->Lookup(GetState().GetRowChangesKey(side, kRow));
      ASSERT_NE(handle.get<RowChanges>(), nullptr);
      EXPECT_EQ(handle.get<RowChanges>()->degree.load(), model_.Neighbors(kRow, side).size());
    }
  }

  VertexId next_vertex_ = 1000;
};

TEST_F(CachedChangesTest, AreExtendedFromTheMemtableWithoutAGet) {
  CreateGraph();
  const auto query_row = [this] { NeighborsOf(*graph_, kRow); };
  EXPECT_EQ(CountGets(query_row), 0U);
  Add({{kRow + 1, 1}});
  EXPECT_EQ(CountGets(query_row), 0U);
  Add({{kRow, 1}});
  EXPECT_EQ(CountGets(query_row), 0U);
  EXPECT_TRUE(MatchesModel());
  Add({{kRow, 2}});
  ASSERT_OK(host_.Flush());
  EXPECT_TRUE(MatchesModel());
}

TEST_F(CachedChangesTest, AreOutdatedByAWriteThroughAnyHandle) {
  CreateGraph();
  Apply(DrawChanges());
  FillCache();
  const std::vector<EdgeChange> changes = DrawChanges();
  ASSERT_OK(AttachHandle(host_.store())->Write({}, changes));
  model_.Apply(changes);
  FillCache();
  Add(StarEdges(kRow, 300, 5));  // Too many for a list operand.
  FillCache();
}

TEST_F(CachedChangesTest, AreOutdatedWhenABatchIsWrittenAndNotWhenItIsFilled) {
  CreateGraph();
  const std::vector<EdgeChange> changes = DrawChanges();
  rocksdb::WriteBatch batch;
  ASSERT_OK(AttachHandle(host_.store())->Write(&batch, changes));
  FillCache();
  ASSERT_OK(host_.db()->Write({}, &batch));
  model_.Apply(changes);
  FillCache();
}

TEST_F(CachedChangesTest, AreOutdatedByABatchFromAnotherDatabase) {
  CreateGraph();
  Host leader(dir_ / "leader");
  ASSERT_OK(leader.Open());
  const std::vector<EdgeChange> changes = DrawChanges();
  rocksdb::WriteBatch batch;
  ASSERT_OK(AttachHandle(leader.store())->Write(&batch, changes));
  rocksdb::WriteBatch received(batch.Data());
  ASSERT_OK(host_.db()->Write({}, &received));
  model_.Apply(changes);
  FillCache();
}

TEST_F(CachedChangesTest, AreOutdatedByAWriteThatWasFlushedBeforeTheNextQuery) {
  CreateGraph();
  Apply(DrawChanges());
  ASSERT_OK(host_.CompactOnce());
  FillCache();
}

TEST_F(CachedChangesTest, AreOutdatedByEachStepOfAFold) {
  CreateGraph();
  for (const FoldStyle style : {FoldStyle::kBackground, FoldStyle::kForeground}) {
    ASSERT_OK(FoldInSteps(*graph_, style, [this] {
      ExpectBothRows(model_);
      Apply(DrawChanges());
      FillCache();
    }));
  }
}

// The load changes the row without a write to its live tile.
TEST_F(CachedChangesTest, AreOutdatedByALoad) {
  CreateGraph();
  std::vector<Edge> edges = StarEdges(kRow, 60);
  for (VertexId source = 0; source < 60; ++source) edges.push_back({source, kRow});
  Load(edges);
  ExpectBothRows(model_);
}

TEST_F(CachedChangesTest, NeverIncludeTheWritesOfAnOpenTransaction) {
  CreateGraph(HostMode::kPessimistic);
  // A transaction may bypass the memtable, so the flush of the load would disable the cache.
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
  Apply(DrawChanges());
  FillCache();
  const std::vector<EdgeChange> changes = DrawChanges();
  GraphModel changed = model_;
  changed.Apply(changes);
  const std::unique_ptr<rocksdb::Transaction> transaction = host_.Begin();
  ASSERT_OK(graph_->Write(transaction.get(), changes));
  ExpectBothRows(changed, transaction.get());
  FillCache();
  ASSERT_OK(transaction->Commit());
  model_ = changed;
  FillCache();
}

TEST_F(CachedChangesTest, AreNotSharedBySnapshotsOfDifferentWritesOrEpochs) {
  CreateGraph();
  std::deque<rocksdb::ManagedSnapshot> snapshots;
  std::vector<GraphModel> models;
  const auto write_and_take_snapshot = [&] {
    Apply(DrawChanges());
    snapshots.emplace_back(host_.db());
    models.push_back(model_);
  };
  std::mt19937_64 random(1);
  for (int epoch = 0; epoch < 4; ++epoch) {
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, write_and_take_snapshot));
    // These two see the same writes to the row, over different bases.
    write_and_take_snapshot();
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kForeground));
    snapshots.emplace_back(host_.db());
    models.push_back(model_);
    for (size_t i = 0; i < 4 * snapshots.size() && !HasFailure(); ++i) {
      const size_t index = i < snapshots.size() ? i : random() % snapshots.size();
      SCOPED_TRACE("snapshot " + std::to_string(index));
      rocksdb::ReadOptions options;
      options.snapshot = snapshots[index].snapshot();
      ExpectBothRows(models[index], options);
      if (random() % 3 == 0) ExpectBothRows(model_);
    }
  }
}

}  // namespace
}  // namespace tilegraph::test
