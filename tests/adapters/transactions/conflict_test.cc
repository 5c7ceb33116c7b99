// Which two uses of a graph conflict, and which do not.

#include "tests/adapters/transactions/transaction_fixture.h"

namespace tilegraph::test {
namespace {

class ConflictTest : public TransactionFixture, public testing::WithParamInterface<HostMode> {
 protected:
  // Whether `second` gets through while `first` is open, and `first` then commits.
  bool BothCommit(const Use& first, const std::function<rocksdb::Status()>& second) {
    const auto transaction = host_.Begin(with_snapshot_);
    Require(first(transaction.get()));
    rocksdb::Status status = second();
    if (status.ok()) status = transaction->Commit();
    EXPECT_TRUE(status.ok() || IsConflict(status)) << status.ToString();
    return status.ok();
  }

  auto Changes(Edge edge, ChangeType type = ChangeType::kAdd) {
    return [=, this] { return WriteAs(rival_, host_, graph_.get(), {edge, type}); };
  }

  // Calls `check` for each rival, with and without a snapshot.
  void InEveryCase(const std::function<void()>& check) {
    for (const Rival rival : kAllRivals) {
      for (const bool with_snapshot : {false, true}) {
        SCOPED_TRACE(testing::Message()
                     << "rival " << static_cast<int>(rival) << ", snapshot " << with_snapshot);
        rival_ = rival;
        with_snapshot_ = with_snapshot;
        check();
      }
    }
  }

  Use HoldsEdge(VertexId source, VertexId target) {
    return [=, this](rocksdb::Transaction* in) {
      rocksdb::ReadOptions options;
      bool present = false;
      return graph_->HasEdge(ForUpdate(in, &options), source, target, &present);
    };
  }

  Rival rival_ = Rival::kTransaction;
  bool with_snapshot_ = false;
};

TEST_P(ConflictTest, WritersConflictByEdgeAndSeldomByRow) {
  Fill(GraphKind::kDirected, GetParam());
  InEveryCase([this] {
    EXPECT_FALSE(BothCommit(Adds(1, 2), Changes({1, 2}, ChangeType::kRemove)));
    EXPECT_TRUE(BothCommit(Adds(1, 3), Changes({2, 4}))) << "the same tiles";
    EXPECT_TRUE(BothCommit(Adds(1, 2), Changes({2, 1}))) << "an out-row is no in-row";
    int conflicts = 0;
    for (VertexId target = 10; target < 74; ++target) {
      conflicts += BothCommit(Adds(1, 2), Changes({1, target})) ? 0 : 1;
    }
    EXPECT_LE(conflicts, 8);
  });
}

TEST_P(ConflictTest, ARowThatIsReadForUpdateIsHeldWhole) {
  Fill(GraphKind::kDirected, GetParam());
  InEveryCase([this] {
    for (VertexId other = 0; other < 40; ++other) {
      EXPECT_FALSE(BothCommit(HoldsRow(1), Changes({1, other})));
      EXPECT_FALSE(BothCommit(HoldsRow(1, Direction::kIn), Changes({other, 1})));
    }
    EXPECT_FALSE(BothCommit(HoldsRow(kUnusedVertex), Changes({kUnusedVertex, 2}))) << "no edges";
    EXPECT_TRUE(BothCommit(HoldsRow(1), Changes({2, 1})));
  });
}

TEST_P(ConflictTest, EveryPointQueryHoldsWhatItReadsOnlyIfAskedTo) {
  Fill(GraphKind::kDirected, GetParam());
  std::vector<VertexId> row;
  std::vector<std::vector<VertexId>> rows;
  bool present = false;
  const std::function<rocksdb::Status(const ReadView&)> queries[] = {
      [&](const ReadView& view) { return graph_->HasEdge(view, 1, 2, &present); },
      [&](const ReadView& view) { return graph_->Neighbors(view, 1, Direction::kOut, &row); },
      [&](const ReadView& view) {
        return graph_->MultiNeighbors(view, {{9, 1}}, Direction::kOut, &rows);
      },
      [&](const ReadView& view) {
        const auto cursor = graph_->NewNeighborCursor(view, 1, Direction::kOut);
        cursor->Seek(0);
        return cursor->status();
      }};
  InEveryCase([&] {
    for (const auto& query : queries) {
      const Use holds = [&](rocksdb::Transaction* in) {
        rocksdb::ReadOptions options;
        return query(ForUpdate(in, &options));
      };
      EXPECT_FALSE(BothCommit(holds, Changes({1, 2})));
      EXPECT_TRUE(BothCommit(query, Changes({1, 2})));
    }
  });
}

TEST_P(ConflictTest, AnUndirectedEdgeIsHeldFromEitherEnd) {
  Fill(GraphKind::kUndirected, GetParam());
  InEveryCase([this] {
    for (const Edge edge : {Edge{1, 500}, {500, 1}}) {
      EXPECT_FALSE(BothCommit(HoldsEdge(1, 500), Changes(edge)));
      EXPECT_FALSE(BothCommit(HoldsEdge(500, 1), Changes(edge)));
      EXPECT_FALSE(BothCommit(HoldsRow(500), Changes(edge)));
      EXPECT_FALSE(BothCommit(HoldsRow(1, Direction::kIn), Changes(edge)));
    }
  });
}

TEST_P(ConflictTest, ASnapshotIsSeenAndWhatChangedSinceCannotBeHeld) {
  Fill(GraphKind::kDirected, GetParam());
  for (const Use& use : {Adds(1, kUnusedVertex), HoldsEdge(1, kUnusedVertex), HoldsRow(1)}) {
    const auto transaction = host_.Begin(/*with_snapshot=*/true);
    const GraphModel then = model_;
    Add({{1, kUnusedVertex}});
    ASSERT_OK(Compact(host_.store()));  // It must not wipe out the trace of the write.
    rocksdb::ReadOptions options;
    options.snapshot = transaction->GetSnapshot();
    EXPECT_TRUE(Matches(*graph_, then, {options, transaction.get()}));
    rocksdb::Status status = use(transaction.get());
    if (status.ok()) status = transaction->Commit();
    EXPECT_TRUE(IsConflict(status)) << status.ToString();
    Remove({{1, kUnusedVertex}});
  }
}

INSTANTIATE_TEST_SUITE_P(Modes, ConflictTest,
                         testing::Values(HostMode::kPessimistic, HostMode::kOptimistic),
                         [](const auto& mode) { return ModeName(mode.param); });

using LockingTest = TransactionFixture;

TEST_F(LockingTest, ACallThatMeetsALockKeepsNeitherHalfAnEdgeNorItsLocks) {
  Create(GraphKind::kDirected, HostMode::kPessimistic);
  const auto holder = host_.Begin();
  const auto blocked = host_.Begin();
  ASSERT_OK(HoldsRow(2, Direction::kIn)(holder.get()));
  EXPECT_TRUE(graph_->AddEdge(blocked.get(), 1, 2).IsTimedOut());
  EXPECT_OK(HoldsRow(1)(holder.get()));
  ASSERT_OK(blocked->Commit());
  EXPECT_TRUE(MatchesModel());
}

}  // namespace
}  // namespace tilegraph::test
