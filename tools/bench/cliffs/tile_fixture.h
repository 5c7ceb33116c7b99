// The scratch database of a cliff: a workload for one case in which tilegraph could scale badly.

#pragma once

#include <memory>
#include <span>

#include "tools/bench/workloads/workloads.h"

namespace tilegraph::bench {

inline constexpr char kTileStoreName[] = "tilegraph";

class TileFixture {
 public:
  // By default folds start only in Fold(), so that a workload decides what it measures.
  explicit TileFixture(const Arena& arena);

  // To be changed before Open().
  StoreSettings& settings() { return settings_; }

  // Opens a new database without a graph.
  Status Open();

  // Open(), and then a bulk load of `edges`.
  Status Load(std::span<const Edge> edges);

  // Adds `edges` as live changes, and waits for the flushes and compactions that this starts.
  Status Insert(std::span<const Edge> edges);

  // Folds as a graph at rest is folded, or by Compact() if no fold is due, and waits until idle.
  Status Fold();

  const Contender& contender() const { return *contender_; }
  GraphStore* store() const { return contender_->store.get(); }
  Graph* graph() const { return store()->graphs().front(); }

 private:
  const Arena& arena_;
  StoreSettings settings_;
  std::unique_ptr<Contender> contender_;
};

// Fails unless `graph` has `expected` edges in `view`.
Status CheckEdgeCount(const Graph& graph, const ReadView& view, uint64_t expected);

}  // namespace tilegraph::bench
