// Finds the vertices of a graph whose hash table would not fit in memory, by an external sort.

#pragma once

#include "adapters/base/vertex_statistics.h"

namespace tilegraph {

// Fills the ids, the plain rows and, if it fits `memory_bytes`, the popularity. The ids take 8
// bytes a vertex whatever the budget, as they do for every reader of the base. Leaves them empty if
// they are so dense that ranks would gain nothing.
rocksdb::Status SortVertices(ArcSource* source, GraphKind kind, const LoadOptions& options,
                             size_t memory_bytes, ScratchDirectory* scratch,
                             VertexStatistics* statistics);

}  // namespace tilegraph
