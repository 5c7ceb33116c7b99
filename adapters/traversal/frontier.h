// One side of a breadth-first search: the visited vertices, and the level that is being expanded.

#pragma once

#include <algorithm>

#include "adapters/traversal/traversal_limits.h"
#include "adapters/traversal/visited_set.h"

namespace tilegraph {

class Frontier {
 public:
  // A search that may stop early starts with a small `batch_rows`.
  Frontier(VisitedSet* visited, Direction direction, size_t batch_rows)
      : visited_(*visited), direction_(direction), batch_rows_(batch_rows) {}

  VisitedSet& visited() { return visited_; }

  std::span<VertexId> unexpanded() {
    return visited_.vertices().subspan(next_index_, level_end_ - next_index_);
  }

  // All vertices that have been visited but not expanded become the level.
  void StartNextLevel() { level_end_ = visited_.size(); }

  // Replaces `lists` with the neighbours of the level's next few vertices.
  rocksdb::Status ReadBatch(AdjacencyReader* reader, const TraversalOptions& options,
                            VertexLists* lists) {
    // The lists of a batch should stay in the processor's cache until they are visited.
    constexpr size_t kArcsPerBatch = 16384;
    const std::span<const VertexId> batch =
        unexpanded().first(std::min(batch_rows_, unexpanded().size()));
    rocksdb::Status status = reader->ReadNeighbors(batch, direction_, GetRowLimit(options), lists);
    next_index_ += batch.size();
    const size_t fitting_rows =
        kArcsPerBatch * batch.size() / (lists->vertices.size() + batch.size()) + 1;
    batch_rows_ = std::min(fitting_rows, 2 * batch_rows_);
    return status;
  }

 private:
  VisitedSet& visited_;
  const Direction direction_;
  size_t batch_rows_;
  size_t next_index_ = 0;
  size_t level_end_ = 0;
};

}  // namespace tilegraph
