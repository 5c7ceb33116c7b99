// One transaction's own course: what it sees, its save points, its commit, and what may happen to
// the graph meanwhile.

#include <rocksdb/utilities/write_batch_with_index.h>

#include "tests/adapters/transactions/transaction_fixture.h"
#include "tests/support/database/folds.h"
#include "tilegraph/repack.h"

namespace tilegraph::test {
namespace {

class TransactionTest : public TransactionFixture, public testing::WithParamInterface<HostMode> {
 protected:
  void SetUp() override { Fill(GraphKind::kDirected, GetParam()); }
};

TEST_P(TransactionTest, ReadsItsOwnWritesAndHidesThemUntilCommit) {
  Remove(RandomEdges(1, 600, 50));
  const auto transaction = host_.Begin();
  GraphModel own = model_;
  for (const auto& changes : {Adding(RandomEdges(2, 2000, 300)), Removing(RandomEdges(1, 600, 300)),
                              Removing(RandomEdges(2, 2000, 1)), Adding(RandomEdges(1, 600, 1))}) {
    ASSERT_OK(graph_->Write(transaction.get(), changes));
    own.Apply(changes);
    EXPECT_TRUE(Matches(*graph_, own, transaction.get()));
  }
  EXPECT_TRUE(MatchesModel());
  ASSERT_OK(transaction->Commit());
  EXPECT_TRUE(Matches(*graph_, own));
}

TEST_P(TransactionTest, ReadsItsOwnWritesOverAGraphThatOthersHaveFoundQuiet) {
  ASSERT_OK(Compact(host_.store()));
  EXPECT_TRUE(MatchesModel());
  const auto transaction = host_.Begin();
  ASSERT_OK(graph_->AddEdge(transaction.get(), kUnusedVertex, 1));
  EXPECT_EQ(NeighborsOf(*graph_, kUnusedVertex, transaction.get()), std::vector<VertexId>{1});
}

TEST_P(TransactionTest, RollsBackToASavePointAndWholly) {
  const auto transaction = host_.Begin();
  GraphModel own = model_;
  ASSERT_OK(graph_->AddEdge(transaction.get(), 1, kUnusedVertex));
  own.Apply(Adding({{{1, kUnusedVertex}}}));
  transaction->SetSavePoint();
  ASSERT_OK(graph_->Write(transaction.get(), Removing(own.Edges())));
  ASSERT_OK(transaction->RollbackToSavePoint());
  EXPECT_TRUE(Matches(*graph_, own, transaction.get()));
  ASSERT_OK(transaction->Rollback());
  EXPECT_TRUE(MatchesModel());
}

TEST_P(TransactionTest, GivesUpTheLocksOfWhatItRollsBack) {
  const auto transaction = host_.Begin();
  ASSERT_OK(graph_->AddEdge(transaction.get(), 1, kUnusedVertex));
  transaction->SetSavePoint();
  ASSERT_OK(graph_->AddEdge(transaction.get(), 2, 3));
  ASSERT_OK(HoldsRow(4)(transaction.get()));
  ASSERT_OK(transaction->RollbackToSavePoint());
  Remove({{2, 3}});
  Add({{4, 5}});
  ASSERT_OK(transaction->Commit());
  model_.Apply(Adding({{{1, kUnusedVertex}}}));
  EXPECT_TRUE(MatchesModel());
}

TEST_P(TransactionTest, LocksNothingThroughItsBatch) {
  const auto one = host_.Begin();
  const auto other = host_.Begin();
  for (rocksdb::Transaction* in : {one.get(), other.get()}) {
    ASSERT_OK(graph_->AddEdge(in->GetWriteBatch(), kUnusedVertex, 1));
    EXPECT_EQ(NeighborsOf(*graph_, kUnusedVertex, in), std::vector<VertexId>{1});
  }
  EXPECT_OK(other->Commit());
  EXPECT_OK(one->Commit());
}

TEST_P(TransactionTest, GoesOnThroughEveryStepOfAFold) {
  for (const bool with_snapshot : {false, true}) {
    const auto transaction = host_.Begin(with_snapshot);
    rocksdb::ReadOptions options;
    options.snapshot = transaction->GetSnapshot();
    GraphModel own = model_;
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [&] {
      const Edge old_edge = own.Edges().front();
      const EdgeChange changes[] = {{old_edge, ChangeType::kRemove},
                                    {{kUnusedVertex, old_edge.target}, ChangeType::kAdd}};
      Require(HoldsRow(old_edge.source)(transaction.get()));
      Require(graph_->Write(transaction.get(), changes));
      own.Apply(changes);
      EXPECT_TRUE(Matches(*graph_, own, {options, transaction.get()}));
    }));
    EXPECT_TRUE(MatchesModel());
    ASSERT_OK(transaction->Commit());
    model_ = own;
    EXPECT_TRUE(MatchesModel());
  }
}

TEST_P(TransactionTest, CommitsAcrossALoadOrRepackAndHoldsNeitherUp) {
  const std::function<void()> rewrites[] = {
      [this] { Load(RandomEdges(4, 600, 100)); },
      [this] { Require(Repack(graph_.get(), SmallTiles())); }};
  for (const auto& rewrite : rewrites) {
    const auto transaction = host_.Begin(/*with_snapshot=*/true);
    const std::vector<EdgeChange> changes = Removing({{model_.Edges().back()}});
    ASSERT_OK(HoldsRow(1)(transaction.get()));
    ASSERT_OK(graph_->Write(transaction.get(), changes));
    rewrite();
    ASSERT_OK(transaction->Commit());
    model_.Apply(changes);
    EXPECT_TRUE(MatchesModel());
  }
}

TEST_P(TransactionTest, NeverCommitsAcrossADrop) {
  const bool locks = GetParam() == HostMode::kPessimistic;
  for (const Use& use : {Adds(1, kUnusedVertex), HoldsRow(1)}) {
    const auto transaction = host_.Begin();
    ASSERT_OK(use(transaction.get()));
    if (locks) {
      EXPECT_ERROR(DropGraph(host_.store(), "default"), "held by an open transaction");
      EXPECT_OK(use(transaction.get())) << "the graph takes writes again";
      EXPECT_OK(transaction->Commit());
    }
    ASSERT_OK(DropGraph(host_.store(), "default"));
    EXPECT_TRUE(locks || IsConflict(transaction->Commit()));
    EXPECT_TRUE(use(host_.Begin().get()).IsNotFound());
    graph_ = AttachOrCreate(host_.store());
    EXPECT_TRUE(EdgesOf(*graph_).empty());
  }
}

TEST_P(TransactionTest, NeverCommitsAcrossADropOfAGraphOnTheBaseDatabase) {
  const Store base{host_.db()->GetRootDB(), host_.store().column_family};
  AttachOrCreate(base, GraphKind::kDirected, "unused");
  ASSERT_OK(DropGraph(base, "unused"));
  const auto transaction = host_.Begin();
  ASSERT_OK(AttachOrCreate(base, GraphKind::kDirected, "g")->AddEdge(transaction.get(), 1, 2));
  EXPECT_ERROR(DropGraph(base, "g"), "not its base database");
  const rocksdb::Status dropped = DropGraph(host_.store(), "g");
  EXPECT_EQ(dropped.ok(), GetParam() == HostMode::kOptimistic);
  EXPECT_NE(transaction->Commit().ok(), dropped.ok());
}

TEST_P(TransactionTest, DoesNotHoldUpTheDropOfAnotherGraph) {
  AttachOrCreate(host_.store(), GraphKind::kDirected, "other");
  const auto transaction = host_.Begin();
  ASSERT_OK(graph_->AddEdge(transaction.get(), 1, 2));
  EXPECT_OK(DropGraph(host_.store(), "other"));
  EXPECT_OK(transaction->Commit());
}

INSTANTIATE_TEST_SUITE_P(Modes, TransactionTest,
                         testing::Values(HostMode::kPessimistic, HostMode::kOptimistic),
                         [](const auto& mode) { return ModeName(mode.param); });

class TwoPhaseTest : public TransactionFixture {
 protected:
  void SetUp() override { Fill(GraphKind::kDirected, HostMode::kPessimistic); }

  std::unique_ptr<rocksdb::Transaction> Prepare(const std::string& name,
                                                const std::vector<EdgeChange>& changes) {
    auto transaction = host_.Begin();
    Require(transaction->SetName(name));
    Require(graph_->Write(transaction.get(), changes));
    Require(transaction->Prepare());
    return transaction;
  }

  std::unique_ptr<rocksdb::Transaction> Recovered(const std::string& name) {
    return std::unique_ptr<rocksdb::Transaction>(
        static_cast<rocksdb::TransactionDB*>(host_.db())->GetTransactionByName(name));
  }
};

TEST_F(TwoPhaseTest, APreparedTransactionSurvivesFoldsAndAReopen) {
  const std::vector<EdgeChange> changes = Removing(RandomEdges(1, 600, 30));
  {
    const auto kept = Prepare("kept", changes);
    const auto undone = Prepare("undone", Adding({{{kUnusedVertex, kUnusedVertex}}}));
    ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground));
  }
  Reopen(HostMode::kPessimistic);
  ASSERT_OK(Repack(graph_.get(), SmallTiles()));
  EXPECT_TRUE(MatchesModel());
  ASSERT_OK(Recovered("kept")->Commit());
  ASSERT_OK(Recovered("undone")->Rollback());
  model_.Apply(changes);
  EXPECT_TRUE(MatchesModel());
  Reopen(HostMode::kPessimistic);
  EXPECT_TRUE(MatchesModel());
}

TEST_F(TwoPhaseTest, ACommitCountsAtAnyStepOfAFoldAlsoAfterRecovery) {
  const std::vector<Edge> edges = RandomEdges(3, 600, SteppedFold::kSteps + 1);
  std::vector<std::unique_ptr<rocksdb::Transaction>> prepared;
  prepared.reserve(edges.size());
  for (const Edge& edge : edges) {
    prepared.push_back(Prepare("at " + std::to_string(prepared.size()), Removing({&edge, 1})));
  }
  ASSERT_OK(FoldInSteps(*graph_, FoldStyle::kBackground, [&] {
    Require(prepared.back()->Commit());
    prepared.pop_back();
    model_.Apply(Removing({&edges[prepared.size()], 1}));
    EXPECT_TRUE(ScansMatch(*graph_, model_));
  }));
  Reopen(HostMode::kPessimistic);
  EXPECT_TRUE(MatchesModel());
}

}  // namespace
}  // namespace tilegraph::test
