// Rewrites a graph as a bulk load of its edges would store it. See docs/operations.md.

#pragma once

#include <cstdint>

#include <rocksdb/status.h>

#include "tilegraph/bulk_loader.h"
#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// Writes a new base, reads it back, checks it against the old graph, and only then switches to it,
// in one atomic step. Meanwhile the graph can be read and written, and its handles stay valid.
// Later folds keep to `options`. Busy during a load, another repack or a drop of the graph.
// It removes erased names from the files as Compact() does.
TILEGRAPH_API rocksdb::Status Repack(Graph* graph, const LoadOptions& options);

// The same, from a snapshot of `graph` into a store that has no graph of its name. `graph` may be
// read-only, and otherwise goes on taking writes.
TILEGRAPH_API rocksdb::Status RepackTo(const Graph& graph, const Store& target,
                                       const LoadOptions& options);

// What GetTableBytes() would give after a repack. Reads the whole graph, codes a sample of its
// tiles, and writes nothing.
TILEGRAPH_API rocksdb::Status EstimateRepack(const Graph& graph, const LoadOptions& options,
                                             uint64_t* table_bytes);

}  // namespace tilegraph
