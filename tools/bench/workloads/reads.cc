// The workloads that query the whole graph, bulk loaded.

#include <algorithm>
#include <future>

#include "tools/bench/stores/upkeep.h"
#include "tools/bench/workloads/workloads.h"

namespace tilegraph::bench {
namespace {

using Queries = Status(const Dataset&, GraphStore*, uint64_t begin, uint64_t end, Digest*);

template <VertexId (Dataset::*kGetVertex)(uint64_t) const>
Status QueryNeighbors(const Dataset& dataset, GraphStore* store, uint64_t begin, uint64_t end,
                      Digest* answers) {
  std::vector<VertexId> buffer;
  for (uint64_t i = begin; i < end; ++i) {
    RETURN_IF_FAILED(DigestNeighbors(store, (dataset.*kGetVertex)(i), &buffer, answers));
  }
  return Status::OK();
}

constexpr Queries* kUniformNeighbors = QueryNeighbors<&Dataset::QueryVertex>;
constexpr Queries* kZipfNeighbors = QueryNeighbors<&Dataset::GetZipfVertex>;

// Asks the first and the second half of the queries, one after the other or on a thread each.
template <std::launch kSecondHalf>
Status AskNeighborsInHalves(const Dataset& dataset, GraphStore* store, uint64_t begin, uint64_t end,
                            Digest* answers) {
  const uint64_t middle = begin + (end - begin) / 2;
  alignas(64) Digest first_answers;
  alignas(64) Digest second_answers;
  auto second = std::async(
      kSecondHalf, [&] { return kUniformNeighbors(dataset, store, middle, end, &second_answers); });
  RETURN_IF_FAILED(kUniformNeighbors(dataset, store, begin, middle, &first_answers));
  RETURN_IF_FAILED(second.get());
  answers->Add(first_answers);
  answers->Add(second_answers);
  return Status::OK();
}

Status AskHasEdge(const Dataset& dataset, GraphStore* store, uint64_t begin, uint64_t end,
                  Digest* answers) {
  for (uint64_t i = begin; i < end; ++i) {
    bool present = false;
    RETURN_IF_FAILED(store->HasEdge(dataset.QueryEdge(i), &present));
    answers->Add(present ? 1 : 0);
  }
  return Status::OK();
}

Status AskDegree(const Dataset& dataset, GraphStore* store, uint64_t begin, uint64_t end,
                 Digest* answers) {
  for (uint64_t i = begin; i < end; ++i) {
    uint64_t degree = 0;
    RETURN_IF_FAILED(store->Degree(dataset.QueryVertex(i), &degree));
    answers->Add(degree);
  }
  return Status::OK();
}

Status AskScan(const Dataset&, GraphStore* store, uint64_t begin, uint64_t end, Digest* answers) {
  for (uint64_t i = begin; i < end; ++i) RETURN_IF_FAILED(store->Scan(Direction::kOut, answers));
  return Status::OK();
}

void AddQueryLanes(const Dataset& dataset, const Contenders& contenders, Queries* queries,
                   std::vector<Lane>* lanes) {
  for (const auto& contender : contenders) {
    GraphStore* const store = contender->store.get();
    lanes->push_back({contender->name, [=, &dataset](uint64_t begin, uint64_t end, Digest* out) {
                        return queries(dataset, store, begin, end, out);
                      }});
  }
}

Status RaceQueries(Arena* arena, Queries* queries, Rows* rows) {
  const Contenders* contenders = nullptr;
  RETURN_IF_FAILED(arena->WholeGraph(&contenders));
  std::vector<Lane> lanes;
  AddQueryLanes(arena->dataset(), *contenders, queries, &lanes);
  RETURN_IF_FAILED(WarmUpQueries(*arena, lanes,
                                 queries == AskScan ? 1 : arena->dataset().warm_up_query_count()));
  RETURN_IF_FAILED(Race(lanes, kEndless, arena->Seconds(kUsualSeconds)));
  for (const Lane& lane : lanes) rows->push_back({"", lane.name, lane.tally});
  return Status::OK();
}

// Derived from tilegraph with default options, whether or not that store was chosen. Its numbering
// may take up to half of the cache.
Status ChooseSmallCacheBytes(const Arena& arena, const Contenders& loaded, size_t* bytes) {
  std::unique_ptr<Contender> extra;
  const auto chosen = std::find_if(loaded.begin(), loaded.end(),
                                   [](const auto& one) { return one->name == "tilegraph"; });
  if (chosen == loaded.end()) {
    RETURN_IF_FAILED(arena.Load("tilegraph", arena.dataset().edges(), &extra));
  }
  GraphStore* const store = (extra ? extra : *chosen)->store.get();
  uint64_t numbering_bytes = 0;
  RETURN_IF_FAILED(CountNumberingBytes(store, &numbering_bytes));
  *bytes = std::max(TableBytes(store) / 10, 2 * numbering_bytes);
  return Status::OK();
}

Status TimeWithSmallCache(Arena* arena, Queries* queries, Rows* rows) {
  const Contenders* contenders = nullptr;
  RETURN_IF_FAILED(arena->WholeGraph(&contenders));
  size_t cache_bytes = 0;
  RETURN_IF_FAILED(ChooseSmallCacheBytes(*arena, *contenders, &cache_bytes));
  for (const auto& contender : *contenders) RETURN_IF_FAILED(contender->Reopen(cache_bytes));
  RETURN_IF_FAILED(RaceQueries(arena, queries, rows));
  for (size_t i = 0; i < rows->size(); ++i) {
    Contender& contender = *(*contenders)[i];
    (*rows)[i].Add("cache_bytes", static_cast<double>(cache_bytes));
    (*rows)[i].Add("index_bytes", static_cast<double>(IndexBytes(contender.store.get())));
    uint64_t numbering_bytes = 0;
    RETURN_IF_FAILED(CountNumberingBytes(contender.store.get(), &numbering_bytes));
    (*rows)[i].Add("numbering_memory_bytes", static_cast<double>(numbering_bytes));
    RETURN_IF_FAILED(contender.Reopen(arena->cache_bytes()));
    RETURN_IF_FAILED(WarmCache(contender.store.get()));
  }
  return Status::OK();
}

}  // namespace

Status DigestNeighbors(GraphStore* store, VertexId vertex, std::vector<VertexId>* buffer,
                       Digest* answers) {
  RETURN_IF_FAILED(store->Neighbors(vertex, {}, buffer));
  Digest digest = *answers;
  digest.Add(buffer->size());
  for (const VertexId neighbor : *buffer) digest.Add(neighbor);
  *answers = digest;
  return Status::OK();
}

std::vector<Lane> NeighborLanes(const Dataset& dataset, const Contenders& contenders) {
  std::vector<Lane> lanes;
  AddQueryLanes(dataset, contenders, kUniformNeighbors, &lanes);
  return lanes;
}

Status WarmUpQueries(const Arena& arena, std::span<Lane> lanes, uint64_t query_count) {
  constexpr double kQuickWarmUpSeconds = 0.3;
  return WarmUp(lanes, query_count, arena.options().quick ? kQuickWarmUpSeconds : kNoTimeLimit);
}

Status RunNeighbors(Arena* arena, Rows* rows) {
  const Contenders* contenders = nullptr;
  RETURN_IF_FAILED(arena->WholeGraph(&contenders));
  RETURN_IF_FAILED(RaceQueries(arena, kUniformNeighbors, rows));
  for (size_t i = 0; i < rows->size(); ++i) {
    (*rows)[i].Add("bits_per_arc", BitsPerArc(arena->dataset(), (*contenders)[i]->store.get()));
  }
  return Status::OK();
}

Status RunSmallCache(Arena* arena, Rows* rows) {
  return TimeWithSmallCache(arena, kUniformNeighbors, rows);
}

Status RunZipf(Arena* arena, Rows* rows) { return RaceQueries(arena, kZipfNeighbors, rows); }

Status RunZipfSmallCache(Arena* arena, Rows* rows) {
  return TimeWithSmallCache(arena, kZipfNeighbors, rows);
}

Status RunHasEdge(Arena* arena, Rows* rows) { return RaceQueries(arena, AskHasEdge, rows); }

Status RunDegree(Arena* arena, Rows* rows) { return RaceQueries(arena, AskDegree, rows); }

Status RunScan(Arena* arena, Rows* rows) {
  RETURN_IF_FAILED(RaceQueries(arena, AskScan, rows));
  const uint64_t arcs = arena->dataset().ScannedArcs(arena->dataset().edges());
  for (Row& row : *rows) row.tally.operations *= arcs;
  return Status::OK();
}

Status RunTwoReaders(Arena* arena, Rows* rows) {
  const Contenders* contenders = nullptr;
  RETURN_IF_FAILED(arena->WholeGraph(&contenders));
  std::vector<Lane> lanes;
  AddQueryLanes(arena->dataset(), *contenders, AskNeighborsInHalves<std::launch::async>, &lanes);
  AddQueryLanes(arena->dataset(), *contenders, AskNeighborsInHalves<std::launch::deferred>, &lanes);
  RETURN_IF_FAILED(WarmUpQueries(*arena, lanes, arena->dataset().warm_up_query_count()));
  RETURN_IF_FAILED(Race(lanes, kEndless, arena->Seconds(kUsualSeconds)));
  for (size_t i = 0; i < contenders->size(); ++i) {
    rows->push_back({"", lanes[i].name, lanes[i].tally});
    rows->back().Add("ratio_to_one_reader",
                     lanes[i].tally.rate() / lanes[contenders->size() + i].tally.rate());
  }
  return Status::OK();
}

}  // namespace tilegraph::bench
