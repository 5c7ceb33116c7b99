// What a host builds on reads for update holds under many threads, while the graph folds.

#include <algorithm>
#include <array>
#include <atomic>
#include <barrier>
#include <random>
#include <thread>

#include "tests/adapters/transactions/transaction_fixture.h"
#include "tests/support/database/folds.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

class InvariantTest : public TransactionFixture,
                      public testing::WithParamInterface<std::tuple<HostMode, bool>> {
 protected:
  static constexpr VertexId kThreads = 8;
  static constexpr VertexId kRounds = 12;

  void SetUp() override {
    host_.transaction_options.transaction_lock_timeout = 1;
    Fill(GraphKind::kUndirected, std::get<0>(GetParam()));
  }

  // All threads start each round together. It has a few vertices to itself, from `first` on.
  void InRounds(const std::function<void(VertexId first, VertexId thread)>& work) {
    std::barrier start(kThreads);
    std::vector<std::jthread> threads;
    threads.reserve(kThreads);
    for (VertexId thread = 0; thread < kThreads; ++thread) {
      threads.emplace_back([&, thread] {
        for (VertexId round = 0; round < kRounds; ++round) {
          start.arrive_and_wait();
          if (thread == 0 && round % 4 == 1) MakeFoldDue(graph_.get());
          work(FirstOf(round), thread);
        }
      });
    }
  }

  static VertexId FirstOf(VertexId round) { return kUnusedVertex + 100 * round; }

  // Lets other threads come between a read and what is done about it.
  static void Dawdle() {
    static thread_local std::minstd_rand random(std::random_device{}());
    std::this_thread::sleep_for(std::chrono::microseconds(random() % 400));
  }

  // Repeats `work` until it commits.
  void Commit(const std::function<Status(const ReadView& view)>& work) {
    for (Status status = Status::Busy(); !status.ok(); Dawdle()) {
      const auto transaction = host_.Begin(/*with_snapshot=*/std::get<1>(GetParam()));
      rocksdb::ReadOptions options;
      status = work(ForUpdate(transaction.get(), &options));
      if (status.ok()) status = transaction->Commit();
      ASSERT_TRUE(status.ok() || IsConflict(status)) << status.ToString();
    }
  }

  void AddIfDegreeIsBelow(VertexId vertex, uint64_t limit, Edge edge) {
    Commit([&](const ReadView& view) {
      uint64_t degree = 0;
      TILEGRAPH_RETURN_IF_ERROR(graph_->Degree(view, vertex, Direction::kOut, &degree));
      Dawdle();
      return degree < limit ? graph_->AddEdge(view.transaction, edge.source, edge.target)
                            : Status::OK();
    });
  }
};

TEST_P(InvariantTest, ADegreeThatIsCheckedNeverPassesTen) {
  InRounds([this](VertexId first, VertexId thread) {
    for (const VertexId target : {first + 1 + thread, first + 1 + kThreads + thread}) {
      AddIfDegreeIsBelow(first, 10, {target, first});
    }
  });
  for (VertexId round = 0; round < kRounds; ++round) {
    EXPECT_EQ(NeighborsOf(*graph_, FirstOf(round)).size(), 10U);
  }
}

TEST_P(InvariantTest, OfTwoThatEachReadOneRowAndChangeTheOtherOneCommits) {
  InRounds([this](VertexId first, VertexId thread) {
    AddIfDegreeIsBelow(first + thread, 1, {first + (thread ^ 1), first + kThreads + thread});
  });
  for (VertexId round = 0; round < kRounds; ++round) {
    for (VertexId row = FirstOf(round); row < FirstOf(round) + kThreads; row += 2) {
      EXPECT_EQ(NeighborsOf(*graph_, row).size() + NeighborsOf(*graph_, row + 1).size(), 1U);
    }
  }
}

TEST_P(InvariantTest, AnEdgeIsClaimedOnce) {
  std::atomic<uint64_t> claims = 0;
  InRounds([&](VertexId first, VertexId thread) {
    const Edge edge{first + thread % 2, first + 1 - thread % 2};
    bool taken = false;
    Commit([&](const ReadView& view) {
      TILEGRAPH_RETURN_IF_ERROR(graph_->HasEdge(view, edge.source, edge.target, &taken));
      Dawdle();
      return taken ? Status::OK() : graph_->AddEdge(view.transaction, edge.source, edge.target);
    });
    claims += taken ? 0 : 1;
  });
  EXPECT_EQ(claims, kRounds);
}

// Those rivals check nothing, so the three above come to this: no transaction commits on a read
// that lacks a write which was acknowledged before the commit.
TEST_P(InvariantTest, NoCommitMissesAPlainWriteOrABatch) {
  std::array<std::atomic<uint64_t>, kRounds> acknowledged{};
  InRounds([&](VertexId first, VertexId thread) {
    std::atomic<uint64_t>& written = acknowledged.at((first - FirstOf(0)) / 100);
    if (thread < 2) {
      const Rival rival = thread == 0 ? Rival::kPlainWrite : Rival::kBatch;
      const EdgeChange change{{first + 1 + thread, first}, ChangeType::kAdd};
      Dawdle();
      while (!WriteAs(rival, host_, graph_.get(), change).ok()) Dawdle();
      written |= uint64_t{1} << thread;
      return;
    }
    uint64_t missed = 0;
    Commit([&](const ReadView& view) {
      std::vector<VertexId> row;
      bool present = false;
      const VertexId rival = thread / 2 % 2;
      TILEGRAPH_RETURN_IF_ERROR(thread % 2 == 0
                                    ? graph_->Neighbors(view, first, Direction::kOut, &row)
                                    : graph_->HasEdge(view, first, first + 1 + rival, &present));
      Dawdle();
      present = present || std::ranges::count(row, first + 1 + rival) > 0;
      missed = present ? 0 : written >> rival & 1;
      return Status::OK();
    });
    EXPECT_EQ(missed, 0U);
  });
}

INSTANTIATE_TEST_SUITE_P(Modes, InvariantTest,
                         testing::Combine(testing::Values(HostMode::kPessimistic,
                                                          HostMode::kOptimistic),
                                          testing::Bool()),
                         [](const auto& mode) {
                           return ModeName(std::get<0>(mode.param)) +
                                  (std::get<1>(mode.param) ? "WithSnapshots" : "");
                         });

}  // namespace
}  // namespace tilegraph::test
