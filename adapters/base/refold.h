// The folds that take no input but the graph itself.

#pragma once

#include "adapters/base/fold.h"

namespace tilegraph {

// Writes the next base from `graph` alone, which may be in another store, and reads it back.
rocksdb::Status WriteCopy(GraphSnapshot* graph, const LoadOptions& options, bool keep_order,
                          Fold* fold);

// Takes a fold of a graph that exists through all its steps, with the options that the base has
// stored. If there is nothing to fold, it only cleans up. `threads` is as in LoadOptions.
rocksdb::Status FoldChanges(unsigned threads, Reclamation reclamation, Fold* fold,
                            const std::atomic<bool>* cancelled = nullptr);

// The same on one thread, until `cancelled` is set. Clears `started` if another fold is running.
rocksdb::Status FoldInBackground(const Store& store, const std::shared_ptr<GraphState>& state,
                                 std::string_view cause, std::atomic<bool>* cancelled,
                                 bool* started);

// The same for a caller who is about to compact. A graph that cannot be folded now is left as it
// is, and its stats say why. So is a replica's.
rocksdb::Status FoldBeforeCompaction(const Store& store, const std::string& graph,
                                     const std::atomic<bool>* cancelled = nullptr);

}  // namespace tilegraph
