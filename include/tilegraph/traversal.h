// Sampling, breadth-first search, shortest paths and common neighbours. Each call runs on the
// calling thread, and sees the state and the filter of its reader. See docs/traversals.md.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <rocksdb/status.h>

#include "tilegraph/adjacency.h"
#include "tilegraph/bulk_loader.h"
#include "tilegraph/export.h"

namespace tilegraph {

struct TraversalOptions {
  Direction direction = Direction::kOut;

  // A search follows at most this many edges from its start.
  uint64_t max_hops = UINT64_MAX;

  // A call that would visit more distinct vertices, its start included, returns Incomplete.
  uint64_t max_vertices = UINT64_MAX;

  // If set, it gets the number of vertices visited before each batch of rows, with a `total` of 0.
  // A status that is not OK cancels the call.
  ProgressCallback progress = {};
};

// Replaces `lists` with `fanout` distinct neighbours of each vertex, or all if it has fewer. Every
// such subset is equally likely, independently for each position in `vertices`. The result depends
// only on the arguments and the edges, not on how they are stored.
TILEGRAPH_API rocksdb::Status SampleNeighbors(AdjacencyReader* reader,
                                              std::span<const VertexId> vertices,
                                              Direction direction, size_t fanout, uint64_t seed,
                                              VertexLists* lists);

struct NeighborhoodSample {
  // List 0 has the distinct start vertices in their order, and list h those first reached by hop h.
  VertexLists levels;

  // List i has the sampled neighbours of `levels.vertices[i]`. The last level has no lists.
  VertexLists neighbors;
};

// Samples `fanouts[h]` neighbours of each vertex of level h, as for a GraphSAGE mini-batch.
TILEGRAPH_API rocksdb::Status SampleNeighborhood(AdjacencyReader* reader,
                                                 std::span<const VertexId> vertices,
                                                 std::span<const size_t> fanouts, uint64_t seed,
                                                 const TraversalOptions& options,
                                                 NeighborhoodSample* sample);

// Breadth-first search. Replaces `levels` with one list for each distance from the nearest source,
// from 0 on, so `levels->vertices` is the neighbourhood within `max_hops`. No list is empty, and
// the order within one is unspecified. After Incomplete, it has the `max_vertices` nearest.
TILEGRAPH_API rocksdb::Status FindLevels(AdjacencyReader* reader, std::span<const VertexId> sources,
                                         const TraversalOptions& options, VertexLists* levels);

// Replaces `path` with the vertices of a path with the fewest edges, both ends included, or clears
// it if there is none within `max_hops`. It searches from both ends, unless the graph is out-only.
TILEGRAPH_API rocksdb::Status FindShortestPath(AdjacencyReader* reader, VertexId source,
                                               VertexId target, const TraversalOptions& options,
                                               std::vector<VertexId>* path);

// Replaces `common` with the neighbours of both vertices, ascending. `max_vertices` limits the
// neighbours of each, and `max_hops` is ignored.
TILEGRAPH_API rocksdb::Status FindCommonNeighbors(AdjacencyReader* reader, VertexId first,
                                                  VertexId second, const TraversalOptions& options,
                                                  std::vector<VertexId>* common);

}  // namespace tilegraph
