// The workloads of live writes. A store's turn lasts until the flushes, compactions and folds that
// it caused are over, so that they count against it. A fold that starts later, because the graph
// has been at rest during the others' turns, is added to its time.

#include <algorithm>
#include <functional>

#include "tools/bench/stores/upkeep.h"
#include "tools/bench/workloads/workloads.h"

namespace tilegraph::bench {
namespace {

constexpr size_t kEdgesInBatch = 1000;

struct WriteRace {
  // Does a range of operations on the store with the given index.
  std::function<Status(size_t index, GraphStore*, uint64_t begin, uint64_t end, Digest*)> run;
  uint64_t operations = 0;
  double seconds = 0;
};

// Adds a row for each store, and gives the bytes that each wrote.
Status RaceWrites(const Arena& arena, const Contenders& contenders, const WriteRace& race,
                  Rows* rows, std::vector<double>* bytes_written) {
  std::vector<Lane> lanes;
  std::vector<double> written_before(contenders.size());
  std::vector<double> folded_before(contenders.size());
  const auto add_folds_since_turn = [&](size_t i) {
    lanes[i].tally.seconds += BackgroundFoldSeconds(contenders[i]->store.get()) - folded_before[i];
  };
  for (size_t i = 0; i < contenders.size(); ++i) {
    GraphStore* const store = contenders[i]->store.get();
    RETURN_IF_FAILED(CountBytesWritten(store, &written_before[i]));
    folded_before[i] = BackgroundFoldSeconds(store);
    lanes.push_back({contenders[i]->name, [&, i, store](uint64_t begin, uint64_t end, Digest* out) {
                       add_folds_since_turn(i);
                       RETURN_IF_FAILED(race.run(i, store, begin, end, out));
                       RETURN_IF_FAILED(AwaitIdle(store));
                       folded_before[i] = BackgroundFoldSeconds(store);
                       return Status::OK();
                     }});
  }
  RETURN_IF_FAILED(Race(lanes, race.operations, race.seconds));
  for (size_t i = 0; i < contenders.size(); ++i) {
    GraphStore* const store = contenders[i]->store.get();
    add_folds_since_turn(i);
    RETURN_IF_FAILED(lanes[i].tally.Time([store] { return FlushAndAwaitIdle(store); }));
    RETURN_IF_FAILED(CountBytesWritten(store, &bytes_written->emplace_back()));
    bytes_written->back() -= written_before[i];
    rows->push_back({"", lanes[i].name, lanes[i].tally});
  }
  return arena.CheckSameGraph(contenders);
}

void AddWriteAmplification(const std::vector<double>& bytes_written, uint64_t changed_arcs,
                           Rows* rows) {
  for (size_t i = 0; i < rows->size(); ++i) {
    (*rows)[i].Add("write_amplification",
                   bytes_written[i] / static_cast<double>(sizeof(Edge) * changed_arcs));
  }
}

Status RaceInserts(const Arena& arena, const Contenders& contenders, std::span<const Edge> edges,
                   size_t batch, double seconds, Rows* rows) {
  const auto batches = [&](uint64_t begin, uint64_t end) {
    return edges.first(std::min(end * batch, edges.size())).subspan(begin * batch);
  };
  const auto insert = [&](size_t, GraphStore* store, uint64_t begin, uint64_t end, Digest*) {
    return InsertEdges(store, batches(begin, end), batch);
  };
  std::vector<double> bytes_written;
  RETURN_IF_FAILED(RaceWrites(arena, contenders,
                              {insert, (edges.size() + batch - 1) / batch, seconds}, rows,
                              &bytes_written));
  const std::span<const Edge> inserted = batches(0, rows->front().tally.operations);
  for (Row& row : *rows) row.tally.operations = inserted.size();
  AddWriteAmplification(bytes_written, arena.dataset().StoredArcs(inserted), rows);
  return Status::OK();
}

Status InsertSecondHalf(const Arena& arena, size_t batch, Rows* rows) {
  Contenders contenders;
  RETURN_IF_FAILED(arena.LoadAll(arena.dataset().first_half(), &contenders));
  return RaceInserts(arena, contenders, arena.dataset().second_half(), batch,
                     arena.Seconds(kWriteSeconds), rows);
}

// Of each four operations, the first inserts an edge and the third deletes one.
Status DoMixed(const Dataset& dataset, GraphStore* store, uint64_t i, std::vector<VertexId>* buffer,
               Digest* answers) {
  if (i % 2 == 1) return DigestNeighbors(store, dataset.QueryVertex(i / 2), buffer, answers);
  const EdgeChange change = i % 4 == 0 ? EdgeChange{dataset.second_half()[i / 4], ChangeType::kAdd}
                                       : EdgeChange{dataset.edges()[i / 4], ChangeType::kRemove};
  return store->Write({&change, 1});
}

}  // namespace

double Percentile99(std::vector<float>* values) {
  const auto rank = values->begin() + static_cast<ptrdiff_t>(values->size() * 99 / 100);
  std::nth_element(values->begin(), rank, values->end());
  return *rank;
}

Status InsertEdges(GraphStore* store, std::span<const Edge> edges, size_t batch) {
  std::vector<EdgeChange> changes;
  for (const Edge& edge : edges) {
    changes.push_back({edge, ChangeType::kAdd});
    if (changes.size() < batch && &edge != &edges.back()) continue;
    RETURN_IF_FAILED(store->Write(changes));
    changes.clear();
  }
  return Status::OK();
}

Status RunInsert(Arena* arena, Rows* rows) { return InsertSecondHalf(*arena, 1, rows); }

Status RunInsertBatch(Arena* arena, Rows* rows) {
  return InsertSecondHalf(*arena, kEdgesInBatch, rows);
}

Status RunMixed(Arena* arena, Rows* rows) {
  const Dataset& dataset = arena->dataset();
  Contenders contenders;
  RETURN_IF_FAILED(arena->LoadAll(dataset.first_half(), &contenders));
  std::vector<std::vector<float>> microseconds(contenders.size());
  const auto mix = [&](size_t index, GraphStore* store, uint64_t begin, uint64_t end, Digest* out) {
    std::vector<VertexId> buffer;
    const Stopwatch watch;
    double start = 0;
    for (uint64_t i = begin; i < end; ++i) {
      RETURN_IF_FAILED(DoMixed(dataset, store, i, &buffer, out));
      const double now = watch.seconds();
      microseconds[index].push_back(static_cast<float>(1e6 * (now - std::exchange(start, now))));
    }
    return Status::OK();
  };
  std::vector<double> bytes_written;
  RETURN_IF_FAILED(RaceWrites(
      *arena, contenders, {mix, 4 * dataset.second_half().size(), arena->Seconds(kWriteSeconds)},
      rows, &bytes_written));

  const uint64_t done = rows->front().tally.operations;
  const uint64_t changed_arcs = dataset.StoredArcs(dataset.second_half().first((done + 3) / 4)) +
                                dataset.StoredArcs(dataset.edges().first((done + 1) / 4));
  AddWriteAmplification(bytes_written, changed_arcs, rows);
  for (size_t i = 0; i < rows->size(); ++i)
    (*rows)[i].Add("p99_us", Percentile99(&microseconds[i]));
  return Status::OK();
}

Status RunGrow(Arena* arena, Rows* rows) {
  const Dataset& dataset = arena->dataset();
  Contenders grown;
  RETURN_IF_FAILED(arena->LoadAll({}, &grown));
  RETURN_IF_FAILED(RaceInserts(*arena, grown, dataset.edges(), 1, kNoTimeLimit, rows));
  const Contenders* loaded = nullptr;
  RETURN_IF_FAILED(arena->WholeGraph(&loaded));
  for (size_t i = 0; i < grown.size(); ++i) {
    GraphStore* const store = grown[i]->store.get();
    (*rows)[i].Add("bits_per_arc_idle", BitsPerArc(dataset, store));
    RETURN_IF_FAILED(store->Compact());
    (*rows)[i].Add("bits_per_arc_compacted", BitsPerArc(dataset, store));
    (*rows)[i].Add("bits_per_arc_loaded", BitsPerArc(dataset, (*loaded)[i]->store.get()));
  }
  return arena->CheckSameGraph(grown);
}

}  // namespace tilegraph::bench
