// A fold moves a graph's recent changes into its compressed base. Folds start by themselves, so few
// hosts need these calls. See docs/embedding.md.

#pragma once

#include <cstdint>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// Waits for a fold that is running, and then folds on the calling thread if a graph at rest would
// be folded. It suits a program that is about to exit, and a host that has turned `auto_fold` off.
// Busy during a load or repack of the graph.
TILEGRAPH_API rocksdb::Status FoldIfDue(Graph* graph);

// Since the graph was attached in this process.
struct FoldStatus {
  bool running = false;  // A fold, load or repack is under way, or a fold is about to start.
  uint64_t folds = 0;    // That were finished, loads and repacks included.
  double background_seconds = 0;

  // Why the last fold stopped, or OK. After an error, folds are tried again at growing intervals.
  rocksdb::Status last_error;
};

TILEGRAPH_API FoldStatus GetFoldStatus(const Graph& graph);

}  // namespace tilegraph
