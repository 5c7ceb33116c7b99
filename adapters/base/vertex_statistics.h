// What one pass over a graph's arcs finds out for the choice of a numbering.

#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "adapters/base/vertex_table.h"
#include "adapters/sort/arc_runs.h"
#include "tilegraph/bulk_loader.h"

namespace tilegraph {

struct VertexStatistics {
  static constexpr size_t kIdsPerSample = 64;

  // Leaves `statistics` null if there are no arcs, or if the ids are dense and a numbering would
  // not fit the memory.
  static rocksdb::Status Collect(ArcSource* source, GraphKind kind, const LoadOptions& options,
                                 ScratchDirectory* scratch,
                                 std::unique_ptr<VertexStatistics>* statistics);

  // The rank plus one, or 0 for an unknown id.
  uint32_t FindRank(VertexId id) const {
    return id_samples.empty() ? ranks.Find(id) : SearchIds(id);
  }
  uint32_t SearchIds(VertexId id) const;

  // Either the table of each id's rank plus one is filled, or the index of every kIdsPerSample-th
  // id.
  VertexTable ranks;
  std::vector<VertexId> id_samples = {};
  std::vector<VertexId> ids = {};

  // By rank: the width in bits of how often the vertex is a column. Empty if it does not fit.
  std::vector<uint8_t> popularity = {};

  // The ranks of the rows that are long enough to be paged, or cut, in some direction.
  std::vector<uint32_t> plain_rows = {};

  uint64_t out_arcs = 0;

  // Evenly spread stretches of the out-arcs, one after the other.
  std::vector<Edge> sample = {};

  // What is left of the budget beside the source, this statistics and a numbering.
  size_t spare_bytes = 0;
};

// A longer row is plain, since every page of any other costs the decoding and sorting of all of it.
inline uint64_t GetMaxSortedRowArcs(const LoadOptions& options) {
  return std::min<uint64_t>(4096, options.hub_tile_arcs);
}

// Ranks would save such ids at most two bits an arc.
inline bool AreIdsDense(uint64_t vertex_count, VertexId last_id) {
  return last_id / 4 <= vertex_count;
}

}  // namespace tilegraph
