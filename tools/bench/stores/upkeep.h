// What the benchmark does to the database of every store in the same way.

#pragma once

#include <cstdint>

#include "tools/bench/stores/graph_store.h"

namespace tilegraph::bench {

// Reads every block of every table file into the cache.
Status WarmCache(GraphStore* store);

// Returns when no flush, compaction or fold runs or is about to.
Status AwaitIdle(GraphStore* store);

// Also does at once the fold that a graph at rest would soon get.
Status FlushAndAwaitIdle(GraphStore* store);

uint64_t TableBytes(GraphStore* store);

// The indexes and filters that are held in memory beside the cache.
uint64_t IndexBytes(GraphStore* store);

// The most memory that the numberings of the store's graphs take.
Status CountNumberingBytes(GraphStore* store, uint64_t* bytes);

// By the WAL, flushes and compactions, since the database was opened.
Status CountBytesWritten(GraphStore* store, double* bytes);

// How long tilegraph's own thread has worked for the store so far.
double BackgroundFoldSeconds(GraphStore* store);

}  // namespace tilegraph::bench
