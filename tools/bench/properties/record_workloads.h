// What the workloads on edge properties share.

#pragma once

#include "tools/bench/properties/record_store.h"
#include "tools/bench/workloads/workloads.h"

namespace tilegraph::bench {

inline constexpr size_t kNewestCount = 20;

// A loaded store, whose directory is removed with it.
struct RecordContender {
  Contender directory;  // It has no store of its own.
  std::unique_ptr<RecordStore> store;
  Tally load;
};

// "tilegraph", and the two plain layouts.
inline constexpr std::string_view kRecordStoreNames[] = {"tilegraph", "edge-key", "time-index"};

Status LoadRecordStore(const Arena& arena, std::string_view name, const PropertyLayout& layout,
                       const EdgeTable& edges, RecordContender* contender);

// Gives the first row its speed over that of the fastest other one.
void AddSpeedOverBest(std::span<Row> rows);

// Random edges with an ascending time and a short random payload.
struct LinkGenerator {
  explicit LinkGenerator(GraphKind kind);
  void AppendEdge(Edge edge, EdgeTable* edges);

  PropertyLayout layout;
  uint64_t edge_count = 0;
  uint64_t seconds = 1'700'000'000;
};

}  // namespace tilegraph::bench
