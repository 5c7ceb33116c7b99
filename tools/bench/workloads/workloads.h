// The workloads, which docs/benchmarks.md describes. Each adds one row or more for each store.

#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "tools/bench/arena.h"
#include "tools/bench/report.h"

namespace tilegraph::bench {

// Rows that leave `workload` empty get the workload's own name.
using WorkloadFunction = Status(Arena* arena, Rows* rows);

WorkloadFunction RunNeighbors, RunSmallCache, RunHasEdge, RunDegree, RunScan, RunTwoReaders;
WorkloadFunction RunInsert, RunInsertBatch, RunMixed, RunLoad, RunGrow;
WorkloadFunction RunProperties, RunPropertiesHub, RunLinkMix;
WorkloadFunction RunZipf, RunZipfSmallCache, RunBesideHostWriter;
WorkloadFunction RunChurn, RunGrownChurn, RunPacedChurn, RunGrownPacedChurn;
WorkloadFunction RunManyGraphs, RunOutgrownMemory, RunOldSnapshots, RunQueriesAfterFold;
WorkloadFunction RunLiveHub, RunNameChurn, RunLargeFold;
WorkloadFunction RunNeighborBatch, RunTwoHops, RunShortestPath, RunSample, RunBreadthFirst;
WorkloadFunction RunHub, RunGrownHub, RunBlocks;
WorkloadFunction RunBesideWriter, RunTransactions, RunOptimisticTransactions;

struct Workload {
  std::string_view name;
  WorkloadFunction* run;
  bool by_default;
  bool needs_file = true;
};

inline constexpr Workload kWorkloads[] = {
    {"neighbors", RunNeighbors, true},
    {"neighbors-small-cache", RunSmallCache, true},
    {"has-edge", RunHasEdge, true},
    {"degree", RunDegree, true},
    {"scan", RunScan, true},
    {"insert", RunInsert, true},
    {"insert-batch", RunInsertBatch, true},
    {"mixed", RunMixed, true},
    {"load", RunLoad, true},
    {"two-readers", RunTwoReaders, false},
    {"grow", RunGrow, false},
    {"blocks", RunBlocks, false},
    {"hub", RunHub, false},
    {"hub-grown", RunGrownHub, false},
    {"neighbors-beside-writer", RunBesideWriter, false},
    {"neighbors-beside-host-writer", RunBesideHostWriter, false},
    {"neighbors-zipf", RunZipf, false},
    {"neighbors-zipf-small-cache", RunZipfSmallCache, false},
    {"neighbors-batch", RunNeighborBatch, false},
    {"two-hops", RunTwoHops, false},
    {"shortest-path", RunShortestPath, false},
    {"sample", RunSample, false},
    {"breadth-first", RunBreadthFirst, false},
    {"transactions", RunTransactions, false},
    {"optimistic-transactions", RunOptimisticTransactions, false},
    {"churn", RunChurn, false, false},
    {"churn-grown", RunGrownChurn, false, false},
    {"churn-paced", RunPacedChurn, false, false},
    {"churn-paced-grown", RunGrownPacedChurn, false, false},
    {"properties", RunProperties, false, false},
    {"properties-hub", RunPropertiesHub, false, false},
    {"link-mix", RunLinkMix, false, false},
    {"many-graphs", RunManyGraphs, false, false},
    {"outgrown-memory", RunOutgrownMemory, false, false},
    {"old-snapshots", RunOldSnapshots, false, false},
    {"queries-after-fold", RunQueriesAfterFold, false, false},
    {"live-hub", RunLiveHub, false, false},
    {"name-churn", RunNameChurn, false, false},
    {"large-fold", RunLargeFold, false, false},
};

inline constexpr uint64_t kEndless = std::numeric_limits<uint64_t>::max();

// For all stores together. Live writes usually run out of edges first.
inline constexpr double kUsualSeconds = 4;
inline constexpr double kWriteSeconds = 120;
inline constexpr double kNoTimeLimit = std::numeric_limits<double>::infinity();

// Asks for all neighbours of `vertex`, in the memory of `buffer`.
Status DigestNeighbors(GraphStore* store, VertexId vertex, std::vector<VertexId>* buffer,
                       Digest* answers);

// A lane of `neighbors` for each contender.
std::vector<Lane> NeighborLanes(const Dataset& dataset, const Contenders& contenders);

// Runs the first `query_count` queries of every lane untimed, since a store may fill its cache from
// queries.
Status WarmUpQueries(const Arena& arena, std::span<Lane> lanes, uint64_t query_count);

// Adds the edges, `batch` of them in each write.
Status InsertEdges(GraphStore* store, std::span<const Edge> edges, size_t batch);

double BitsPerArc(const Dataset& dataset, GraphStore* store);

// Reorders `values`, which must not be empty.
double Percentile99(std::vector<float>* values);

}  // namespace tilegraph::bench
