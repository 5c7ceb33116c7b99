// Queries see a transaction that commits with commit_bypass_memtable, although the write tracker
// does not.

#include "plugin/rocksdb_versions.h"
#include "tests/adapters/reads/read_fixture.h"

#if TILEGRAPH_ROCKSDB_CAN_BYPASS_MEMTABLE

namespace tilegraph::test {
namespace {

class MemtableBypassTest : public ReadFixture {
 protected:
  static constexpr VertexId kRowCount = 30;

  MemtableBypassTest() {
    OpenGraph(HostMode::kPessimistic);
    Load(RandomEdges(1, kRowCount, 200));
  }

  // RocksDB bypasses the memtable only for a prepared transaction.
  std::unique_ptr<rocksdb::Transaction> Prepare(std::span<const EdgeChange> changes) {
    rocksdb::TransactionOptions options;
    options.commit_bypass_memtable = true;
    std::unique_ptr<rocksdb::Transaction> transaction(
        static_cast<rocksdb::TransactionDB*>(host_.db())->BeginTransaction({}, options));
    Require(transaction->SetName("bypass"));
    Require(graph_->Write(transaction.get(), changes));
    Require(transaction->Prepare());
    return transaction;
  }

  void Commit(rocksdb::Transaction* transaction, std::span<const EdgeChange> changes) {
    const uint64_t tracked_bytes = GetState().writes()->operand_bytes();
    Require(transaction->Commit());
    model_.Apply(changes);
    EXPECT_EQ(GetState().writes()->operand_bytes(), tracked_bytes) << "it has used the memtable";
  }

  void ExpectAllRows() const {
    for (VertexId row = 0; row < kRowCount; ++row) {
      ExpectRow(row, Direction::kOut);
      ExpectRow(row, Direction::kIn);
    }
  }
};

TEST_F(MemtableBypassTest, OutdatesCleanRowsAndCachedChanges) {
  Add({{1, 100}, {2, 100}});
  for (VertexId round = 0; round < 3; ++round) {
    SCOPED_TRACE(round);
    // Row 1 has cached changes, and row 10 + round is clean.
    std::vector<EdgeChange> changes = Adding({{{1, 200 + round}, {10 + round, 200}}});
    changes.push_back({model_.Edges().back(), ChangeType::kRemove});
    const std::unique_ptr<rocksdb::Transaction> transaction = Prepare(changes);
    ExpectAllRows();
    ExpectAllRows();
    ASSERT_EQ(CountGets([&] {
                ExpectRow(1);
                ExpectRow(10 + round);
              }),
              0U);
    Commit(transaction.get(), changes);
    ExpectRow(1);
    ExpectRow(10 + round);
    // The first pass scans the live tiles, and the second relies on that.
    ExpectAllRows();
    ExpectAllRows();
    EXPECT_TRUE(MatchesModel());
  }
}

TEST_F(MemtableBypassTest, IsSeenIfItCommitsBetweenTheStepsOfAFold) {
  VertexId row = 0;
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [&] {
    ExpectAllRows();
    const std::vector<EdgeChange> changes = Adding({{{row++, 200}}});
    Commit(Prepare(changes).get(), changes);
  }));
  ExpectAllRows();
  EXPECT_TRUE(MatchesModel());
}

}  // namespace
}  // namespace tilegraph::test

#endif
