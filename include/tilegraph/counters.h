// A graph's counters, for monitoring. See docs/operations.md.

#pragma once

#include <cstdint>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// Counts start when the graph is attached in this process, and all of its handles share them.
struct GraphCounters {
  uint64_t base_arcs = 0;   // In all stored directions.
  uint64_t base_bytes = 0;  // Of the base's values: tiles, numbering and names.
  uint64_t live_bytes = 0;  // An estimate of the changes and names that wait for a fold.

  uint64_t folds = 0;               // Including loads and repacks.
  rocksdb::Status last_fold_error;  // OK if the last fold succeeded.

  // Lookups of the base's tiles by point queries. A miss reads the tile through RocksDB.
  uint64_t cache_hits = 0;
  uint64_t cache_misses = 0;

  // What the graph's entries take in the block cache, including the charge for the next.
  uint64_t cache_bytes = 0;
  uint64_t numbering_bytes = 0;  // The most that its numberings take in memory.
};

// Reads nothing from the database.
TILEGRAPH_API GraphCounters GetGraphCounters(const Graph& graph);

}  // namespace tilegraph
