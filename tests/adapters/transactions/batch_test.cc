// Edge changes in the host's batches.

#include <array>

#include <rocksdb/utilities/write_batch_with_index.h>

#include "tests/adapters/transactions/transaction_fixture.h"

namespace tilegraph::test {
namespace {

using BatchTest = GraphFixture;

TEST_F(BatchTest, CommitsEdgesWithTheHostsKeysOrNotAtAll) {
  Create();
  rocksdb::WriteBatch plain;
  rocksdb::WriteBatchWithIndex indexed;
  VertexId source = 0;
  for (rocksdb::WriteBatchBase* batch : std::array<rocksdb::WriteBatchBase*, 2>{&plain, &indexed}) {
    const std::vector<EdgeChange> changes = Adding(StarEdges(++source, 3, kUnusedVertex));
    ASSERT_OK(batch->Put(std::to_string(source), "properties"));
    ASSERT_OK(graph_->Write(batch, changes));
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(host_.db()->Write({}, batch->GetWriteBatch()));
    model_.Apply(changes);
    EXPECT_TRUE(MatchesModel());
    std::string value;
    EXPECT_OK(host_.db()->Get({}, std::to_string(source), &value));
  }
}

TEST_F(BatchTest, IsLeftAsItWasByACallThatDoesNotFit) {
  Create();
  rocksdb::WriteBatch batch(/*reserved_bytes=*/0, /*max_bytes=*/200);
  ASSERT_OK(batch.Put("key", "value"));
  const std::string before = batch.Data();
  EXPECT_TRUE(graph_->Write(&batch, Adding(StarEdges(1, 100, kUnusedVertex))).IsMemoryLimit());
  EXPECT_EQ(batch.Data(), before);
  EXPECT_TRUE(batch.RollbackToSavePoint().IsNotFound());
}

TEST_F(BatchTest, FilledForADroppedGraphDoesNotReachTheNextOfItsName) {
  Create();
  rocksdb::WriteBatch batch;
  ASSERT_OK(graph_->AddEdge(&batch, 1, 2));
  ASSERT_OK(DropGraph(host_.store(), "default"));
  graph_ = AttachOrCreate(host_.store());
  ASSERT_OK(host_.db()->Write({}, &batch));
  Add({{1, 3}});
  EXPECT_TRUE(MatchesModel());
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesModel());
}

}  // namespace
}  // namespace tilegraph::test
