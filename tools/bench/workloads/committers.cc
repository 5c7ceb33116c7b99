#include "tools/bench/workloads/committers.h"

#include <array>
#include <chrono>
#include <future>
#include <thread>

#include "tools/bench/stores/upkeep.h"

namespace tilegraph::bench {
namespace {

constexpr size_t kCommitterThreads = 16;
constexpr uint64_t kEdgesInTransaction = 5;

// Stands for the rest of a host's work, or a round trip to its client.
constexpr std::chrono::microseconds kTransactionHeldFor{500};

bool IsConflict(const Status& status) {
  return status.IsBusy() || status.IsTimedOut() || status.IsTryAgain();
}

}  // namespace

Status Committers::TakeTurn(double seconds) {
  std::array<std::vector<uint64_t>, kCommitterThreads> committed;
  std::vector<std::future<Status>> threads;
  const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  stopped_ = false;
  RETURN_IF_FAILED(tally_.Time([&] {
    for (std::vector<uint64_t>& own : committed) {
      threads.push_back(
          std::async(std::launch::async, &Committers::CommitUntilStopped, this, &own));
    }
    std::this_thread::sleep_until(end);
    stopped_ = true;
    return Status::OK();
  }));
  for (std::future<Status>& thread : threads) RETURN_IF_FAILED(thread.get());
  for (const auto& own : committed) committed_.insert(committed_.end(), own.begin(), own.end());
  tally_.operations = commits_in_time_;
  return tally_.Time([this] { return AwaitIdle(store_); });
}

double Committers::failure_share() const {
  return static_cast<double>(failures_) / static_cast<double>(failures_ + committed_.size());
}

std::vector<Edge> Committers::CommittedEdges() const {
  std::vector<Edge> edges;
  for (const uint64_t number : committed_) {
    for (uint64_t i = 0; i < kEdgesInTransaction; ++i) {
      edges.push_back(edge_at_(number * kEdgesInTransaction + i));
    }
  }
  return edges;
}

// A transaction that meets a conflict is tried again at once.
Status Committers::CommitUntilStopped(std::vector<uint64_t>* committed) {
  for (uint64_t number = next_++; !stopped_;) {
    Status status = Attempt(number);
    if (status.ok()) {
      committed->push_back(std::exchange(number, next_++));
      if (!stopped_) ++commits_in_time_;
    } else if (IsConflict(status)) {
      ++failures_;
    } else if (!status.IsShutdownInProgress()) {
      return status;
    }
  }
  return Status::OK();
}

// Deleting a transaction that has not committed rolls it back.
Status Committers::Attempt(uint64_t number) {
  const std::unique_ptr<rocksdb::Transaction> transaction = store_->Begin();
  for (uint64_t i = 0; i < kEdgesInTransaction; ++i) {
    if (stopped_) return Status::ShutdownInProgress();
    RETURN_IF_FAILED(
        store_->AddEdge(transaction.get(), edge_at_(number * kEdgesInTransaction + i)));
  }
  std::this_thread::sleep_for(kTransactionHeldFor);
  return transaction->Commit();
}

}  // namespace tilegraph::bench
