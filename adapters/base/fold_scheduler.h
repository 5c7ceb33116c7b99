// Runs the folds and flushes that the graphs of a store need, in the background. A store has one
// scheduler, which folds all due graphs and then reclaims their space together.

#pragma once

#include <memory>

#include "adapters/graph/graph_impl.h"

namespace tilegraph {

// Registers one handle of a graph with the store's scheduler.
std::unique_ptr<SchedulerClient> RegisterWithScheduler(const Store& store,
                                                       std::shared_ptr<GraphState> state,
                                                       bool fold_foreign_writes);

// Cancels the background work of each store that depends on `handle`, waits for it, and starts no
// more. All stores of a database depend on the handle of its default column family.
void StopSchedulers(const rocksdb::ColumnFamilyHandle* handle);

}  // namespace tilegraph
