// Applies the cap and the cancellation of TraversalOptions.

#pragma once

#include <fmt/core.h>

#include "tilegraph/traversal.h"

namespace tilegraph {

inline rocksdb::Status CheckVertexCount(const TraversalOptions& options, uint64_t vertex_count) {
  if (vertex_count <= options.max_vertices) return rocksdb::Status::OK();
  return rocksdb::Status::Incomplete(fmt::format(
      "the traversal visits more than max_vertices = {} vertices", options.max_vertices));
}

// Call it before each batch of rows.
inline rocksdb::Status CheckMayContinue(const TraversalOptions& options, uint64_t vertex_count) {
  if (vertex_count > options.max_vertices) return CheckVertexCount(options, vertex_count);
  return options.progress ? options.progress("traversing", vertex_count, 0) : rocksdb::Status::OK();
}

// A row with this many neighbours exceeds the cap by itself, so no more of it is needed.
inline size_t GetRowLimit(const TraversalOptions& options) {
  return options.max_vertices == UINT64_MAX ? AdjacencyReader::kNoLimit : options.max_vertices + 1;
}

}  // namespace tilegraph
