// The workloads on a database with transactions.

#include <algorithm>
#include <cmath>
#include <deque>

#include "tools/bench/stores/upkeep.h"
#include "tools/bench/workloads/committers.h"
#include "tools/bench/workloads/workloads.h"
#include "tools/cli/interrupt.h"
#include "tools/generate/random.h"

namespace tilegraph::bench {
namespace {

constexpr uint64_t kRandomVertices = 60'000;
constexpr uint64_t kRandomEdges = 300'000;
constexpr uint64_t kQuickRandomEdges = 30'000;
constexpr size_t kEdgesInGrowingBatch = 1000;

// As long as RocksDB lets a deadlock last, so that one costs about what it would in an endless run.
constexpr double kSecondsOfTransactionTurn = 1;

Edge RandomEdge(IdScheme ids, uint64_t i) {
  tools::SplitMix random(i);
  return {MakeVertexId(ids, random.Below(kRandomVertices)),
          MakeVertexId(ids, random.Below(kRandomVertices))};
}

// Stores commit different transactions, so each is checked against its own.
Status CheckHolds(const Contender& contender, GraphKind kind, std::span<const Edge> before,
                  std::vector<Edge> edges) {
  edges.insert(edges.end(), before.begin(), before.end());
  return contender.CheckArcs(DigestArcs(kind, edges));
}

class TransactionCases {
 public:
  TransactionCases(const Arena& arena, Transactions transactions, Rows* rows)
      : arena_(arena),
        options_(arena.options()),
        name_(transactions == Transactions::kOptimistic ? "optimistic-transactions"
                                                        : "transactions"),
        seconds_(arena.Seconds(kUsualSeconds)),
        rows_(rows) {
    options_.settings.transactions = transactions;
    std::erase_if(options_.stores, [](const std::string& name) {
      std::unique_ptr<GraphStore> store;
      return NewStore(name, {}, &store).ok() && !store->has_transactions();
    });
  }

  Status Run() {
    if (options_.stores.empty()) {
      return Status::InvalidArgument("none of these stores has transactions; add edge-key");
    }
    RETURN_IF_FAILED(RunRandom());
    const Arena own(options_, arena_.dataset());
    RETURN_IF_FAILED(RunSkewed(own));
    return RunPlainInserts(own);
  }

 private:
  Status RunRandom() {
    const uint64_t size = options_.quick ? kQuickRandomEdges : kRandomEdges;
    const IdScheme ids = options_.ids.value_or(IdScheme::kPublished);
    std::vector<Edge> edges(size);
    for (uint64_t i = 0; i < size; ++i) edges[i] = RandomEdge(ids, i);
    BenchOptions options = options_;
    options.settings.kind = GraphKind::kUndirected;
    const Arena random(options, Dataset(edges, GraphKind::kUndirected));
    const auto further_edge = [=](uint64_t i) { return RandomEdge(ids, size + i); };

    Contenders contenders;
    RETURN_IF_FAILED(random.LoadAll(edges, &contenders));
    RETURN_IF_FAILED(RaceCommits(name_, random, contenders, edges, further_edge));

    contenders.clear();
    RETURN_IF_FAILED(random.LoadAll({}, &contenders));
    for (const auto& contender : contenders) {
      RETURN_IF_FAILED(InsertEdges(contender->store.get(), edges, kEdgesInGrowingBatch));
      RETURN_IF_FAILED(FlushAndAwaitIdle(contender->store.get()));
    }
    return RaceCommits(name_ + "-grown", random, contenders, edges, further_edge);
  }

  Status RunSkewed(const Arena& arena) {
    const std::span<const Edge> loaded = arena.dataset().first_half();
    const std::span<const Edge> added = arena.dataset().second_half();
    Contenders contenders;
    RETURN_IF_FAILED(arena.LoadAll(loaded, &contenders));
    return RaceCommits(name_ + "-skewed", arena, contenders, loaded,
                       [added](uint64_t i) { return added[i % added.size()]; });
  }

  // `insert` outside any transaction, in each store with transactions and then in each without.
  Status RunPlainInserts(const Arena& arena) {
    const std::span<const Edge> loaded = arena.dataset().first_half();
    const std::span<const Edge> added = arena.dataset().second_half();
    Contenders contenders;
    RETURN_IF_FAILED(arena.LoadAll(loaded, &contenders));
    for (const std::string& name : options_.stores) {
      RETURN_IF_FAILED(arena_.Load(name, loaded, &contenders.emplace_back()));
    }
    std::vector<Lane> lanes;
    for (const auto& contender : contenders) {
      GraphStore* const store = contender->store.get();
      lanes.push_back({contender->name, [=](uint64_t begin, uint64_t end, Digest*) {
                         RETURN_IF_FAILED(InsertEdges(store, added.subspan(begin, end - begin), 1));
                         return AwaitIdle(store);
                       }});
    }
    RETURN_IF_FAILED(Race(lanes, added.size(), seconds_));
    for (size_t i = 0; i < lanes.size(); ++i) {
      RETURN_IF_FAILED(
          lanes[i].tally.Time([&] { return FlushAndAwaitIdle(contenders[i]->store.get()); }));
    }
    for (size_t i = 0; i < options_.stores.size(); ++i) {
      rows_->push_back({name_ + "-plain-insert", lanes[i].name, lanes[i].tally});
      rows_->back().Add("ratio_to_plain_database",
                        lanes[i].tally.rate() / lanes[options_.stores.size() + i].tally.rate());
    }
    return arena.CheckSameGraph(contenders);
  }

  // The contenders hold the edges `before`.
  Status RaceCommits(const std::string& workload, const Arena& arena, const Contenders& contenders,
                     std::span<const Edge> before, const std::function<Edge(uint64_t)>& edge_at) {
    std::deque<Committers> committers;
    for (const auto& one : contenders) committers.emplace_back(one->store.get(), edge_at);
    const double each = seconds_ / static_cast<double>(contenders.size());
    const auto rounds = static_cast<size_t>(std::ceil(each / kSecondsOfTransactionTurn));
    for (size_t round = 0; round < rounds; ++round) {
      for (size_t turn = 0; turn < committers.size(); ++turn) {
        RETURN_IF_FAILED(tools::CheckInterrupt());
        RETURN_IF_FAILED(committers[(round + turn) % committers.size()].TakeTurn(
            each / static_cast<double>(rounds)));
      }
    }
    for (size_t i = 0; i < contenders.size(); ++i) {
      rows_->push_back({workload, contenders[i]->name, committers[i].tally()});
      rows_->back().Add("failure_share", committers[i].failure_share());
      RETURN_IF_FAILED(CheckHolds(*contenders[i], arena.dataset().kind(), before,
                                  committers[i].CommittedEdges()));
    }
    return Status::OK();
  }

  const Arena& arena_;    // Its databases have no transactions.
  BenchOptions options_;  // For those that have.
  const std::string name_;
  const double seconds_;  // For each case.
  Rows* const rows_;
};

}  // namespace

Status RunTransactions(Arena* arena, Rows* rows) {
  return TransactionCases(*arena, Transactions::kPessimistic, rows).Run();
}

Status RunOptimisticTransactions(Arena* arena, Rows* rows) {
  return TransactionCases(*arena, Transactions::kOptimistic, rows).Run();
}

}  // namespace tilegraph::bench
