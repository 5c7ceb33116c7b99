// The dictionary of a graph whose ids are names (IdKind::kName). It lives in the graph's column
// family. Ids count from 0, a name keeps its id until it is erased, and no id is used twice.

#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// A name is 1 to this many bytes, of any value.
inline constexpr size_t kMaxNameBytes = size_t{64} << 10;

// NotFound if the graph has no such name or id.
TILEGRAPH_API rocksdb::Status FindVertex(const Graph& graph, const ReadView& view,
                                         std::string_view name, VertexId* vertex);
TILEGRAPH_API rocksdb::Status FindName(const Graph& graph, const ReadView& view, VertexId vertex,
                                       std::string* name);

// The same for many, in one state of the graph. Result i belongs to input i, and is unset if the
// graph has no such name or id.
TILEGRAPH_API rocksdb::Status FindVertices(const Graph& graph, const ReadView& view,
                                           std::span<const std::string_view> names,
                                           std::vector<std::optional<VertexId>>* vertices);
TILEGRAPH_API rocksdb::Status FindNames(const Graph& graph, const ReadView& view,
                                        std::span<const VertexId> vertices,
                                        std::vector<std::optional<std::string>>* names);

// The names have the ids from 0 to one less than this. It counts erased names too.
TILEGRAPH_API rocksdb::Status CountNames(const Graph& graph, const ReadView& view, uint64_t* names);

// The ids whose names were erased, ascending. Takes time in proportion to CountNames().
TILEGRAPH_API rocksdb::Status ListErasedVertices(const Graph& graph, const ReadView& view,
                                                 std::vector<VertexId>* vertices);

struct NamedEdge {
  std::string_view source;
  std::string_view target;
};

// Adds the edges, and the names that are new, in one atomic write.
TILEGRAPH_API rocksdb::Status AddNamedEdges(Graph* graph, const rocksdb::WriteOptions& options,
                                            std::span<const NamedEdge> edges);

// The same for any target. For a batch or a transaction, it writes the new names to the database at
// once, and puts only the edges into the target. So all open targets agree on a name's id, and one
// that is abandoned leaves names without edges.
TILEGRAPH_API rocksdb::Status WriteNamedEdges(Graph* graph, const WriteTarget& to,
                                              std::span<const NamedEdge> edges);

// Replaces `vertices` with the ids of `names`, and writes the names that are new to the database at
// once. It gives the ids for Graph::PutEdge() and Graph::PutEdges().
TILEGRAPH_API rocksdb::Status FindOrAddVertices(Graph* graph,
                                                std::span<const std::string_view> names,
                                                std::vector<VertexId>* vertices);

// Removes the vertex's edges as Graph::RemoveVertex() does, and then its name. Older snapshots
// still see both. Compact() or Repack() then removes the name from the files; see
// docs/embedding.md. No open batch or transaction may have an edge at the vertex, since that edge
// would have no name. NotFound if there is no such name, and Busy while a load of names finishes.
TILEGRAPH_API rocksdb::Status EraseNamedVertex(Graph* graph, const rocksdb::WriteOptions& options,
                                               std::string_view name);

}  // namespace tilegraph
