// Neighbour queries while another thread writes, at the same pace in every store: to the graph, or
// to a column family of the host's own.

#include <algorithm>
#include <atomic>
#include <chrono>
#include <functional>
#include <future>
#include <thread>

#include <fmt/core.h>

#include "tools/bench/stores/upkeep.h"
#include "tools/bench/workloads/workloads.h"
#include "tools/cli/interrupt.h"

namespace tilegraph::bench {
namespace {

constexpr std::chrono::microseconds kWriteInterval{100};
constexpr uint64_t kWritesInTurn = 500;

// Makes write number `write` in the store with the given index.
using WriteFunction = std::function<Status(size_t store_index, uint64_t write)>;

// Removes each edge in turn, and adds it again some writes later, so the graph stays nearly whole.
EdgeChange Churn(std::span<const Edge> edges, uint64_t write) {
  const uint64_t missing = std::min<uint64_t>(1000, edges.size() / 10);
  if (write % 2 == 0) return {edges[(write / 2 + missing) % edges.size()], ChangeType::kRemove};
  return {edges[write / 2 % edges.size()], ChangeType::kAdd};
}

// A write that comes late is made up for, so the pace holds unless the store cannot keep it.
Status WriteAtPace(const WriteFunction& make_write, size_t store_index, uint64_t first) {
  auto due = std::chrono::steady_clock::now();
  for (uint64_t write = first; write < first + kWritesInTurn; ++write) {
    RETURN_IF_FAILED(make_write(store_index, write));
    std::this_thread::sleep_until(due += kWriteInterval);
  }
  return Status::OK();
}

// Asks for as long as the writer takes. What is answered depends on timing, so it is not compared.
Status ReadBesideWriter(const Dataset& dataset, GraphStore* store,
                        const std::function<Status()>& write_turn, uint64_t* queries) {
  alignas(64) std::atomic<bool> written = false;
  auto writer = std::async(std::launch::async, [&] {
    Status status = write_turn();
    written = true;
    return status;
  });
  std::vector<VertexId> buffer;
  Digest answers;
  do {
    RETURN_IF_FAILED(DigestNeighbors(store, dataset.QueryVertex((*queries)++), &buffer, &answers));
  } while (!written);
  RETURN_IF_FAILED(writer.get());
  return AwaitIdle(store);
}

Status TimeBesideWriter(const Arena* arena, const Contenders& contenders,
                        const WriteFunction& make_write, Rows* rows) {
  const Dataset& dataset = arena->dataset();
  std::vector<Lane> quiet = NeighborLanes(dataset, contenders);
  RETURN_IF_FAILED(WarmUpQueries(*arena, quiet, dataset.warm_up_query_count()));
  for (const auto& contender : contenders) rows->push_back({"", contender->name, {}});

  const double seconds = arena->Seconds(kUsualSeconds);
  const Stopwatch watch;
  uint64_t rounds = 0;
  for (; rounds == 0 || watch.seconds() < seconds; ++rounds) {
    for (size_t turn = 0; turn < contenders.size(); ++turn) {
      RETURN_IF_FAILED(tools::CheckInterrupt());
      const size_t i = (rounds + turn) % contenders.size();
      Tally& tally = (*rows)[i].tally;
      const auto write_turn = [&] { return WriteAtPace(make_write, i, rounds * kWritesInTurn); };
      RETURN_IF_FAILED(tally.Time([&] {
        return ReadBesideWriter(dataset, contenders[i]->store.get(), write_turn, &tally.operations);
      }));
    }
  }

  // The same stores, as the writer has left them. These answers are compared.
  RETURN_IF_FAILED(Race(quiet, kEndless, seconds / 2));
  for (size_t i = 0; i < rows->size(); ++i) {
    Row& row = (*rows)[i];
    row.Add("writes_per_s", static_cast<double>(rounds * kWritesInTurn) / row.tally.seconds);
    row.Add("quiet_ops_per_s", quiet[i].tally.rate());
  }
  return arena->CheckSameGraph(contenders);
}

}  // namespace

Status RunBesideWriter(Arena* arena, Rows* rows) {
  const std::span<const Edge> edges = arena->dataset().edges();
  Contenders contenders;
  RETURN_IF_FAILED(arena->LoadAll(edges, &contenders));
  const auto change_edge = [&](size_t store_index, uint64_t write) {
    const EdgeChange change = Churn(edges, write);
    return contenders[store_index]->store->Write({&change, 1});
  };
  return TimeBesideWriter(arena, contenders, change_edge, rows);
}

Status RunBesideHostWriter(Arena* arena, Rows* rows) {
  Contenders contenders;
  RETURN_IF_FAILED(arena->LoadAll(arena->dataset().edges(), &contenders));
  std::vector<std::unique_ptr<rocksdb::ColumnFamilyHandle>> families;
  for (const auto& contender : contenders) {
    rocksdb::ColumnFamilyHandle* family = nullptr;
    RETURN_IF_FAILED(contender->store->base_db()->CreateColumnFamily({}, "host", &family));
    families.emplace_back(family);
  }
  const auto put_host_key = [&](size_t store_index, uint64_t write) {
    const std::string key = fmt::format("{:016x}", MakeVertexId(IdScheme::kHashed, write));
    return contenders[store_index]->store->base_db()->Put({}, families[store_index].get(), key,
                                                          key);
  };
  return TimeBesideWriter(arena, contenders, put_host_key, rows);
}

}  // namespace tilegraph::bench
