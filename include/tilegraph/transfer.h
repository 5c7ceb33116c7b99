// Moves one graph between databases as table files, without recoding it. A sharded host keeps a
// named graph for each partition, and moves partitions this way. See docs/operations.md.

#pragma once

#include <string>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// Writes a snapshot of the graph, with its names, as synced files into `folder`, which is missing
// or empty. The graph goes on taking writes. A call that fails leaves no file.
TILEGRAPH_API rocksdb::Status WriteGraphFiles(const Graph& graph, const std::string& folder);

// Makes a graph of those files in one atomic step, after checking that they are whole. `name` is
// that of no graph in the store, and need not be the old one. The files stay where they are.
TILEGRAPH_API rocksdb::Status IngestGraphFiles(const Store& store, const std::string& name,
                                               const std::string& folder);

}  // namespace tilegraph
