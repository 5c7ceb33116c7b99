#include <bit>
#include <numeric>

#include "adapters/traversal/frontier.h"
#include "adapters/traversal/search_buffers.h"
#include "codec/result.h"

namespace tilegraph {
namespace {

// Orders a large level roughly by id, with one counting pass. The rows of a tile then fall into the
// same batch, so that a tile which is not cached is decoded once for the level.
void GroupById(std::span<VertexId> level) {
  constexpr size_t kMinGroupedSize = 4096;
  if (level.size() < kMinGroupedSize) return;
  const auto [min, max] = std::ranges::minmax(level);
  const auto bucket_bits = std::min<uint64_t>(std::bit_width(level.size() / 8), 16);
  const auto shift = std::max<uint64_t>(std::bit_width(max - min), bucket_bits) - bucket_bits;
  std::vector<size_t> starts((size_t{1} << bucket_bits) + 1);
  for (const VertexId vertex : level) ++starts[((vertex - min) >> shift) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const VertexId vertex : std::vector(level.begin(), level.end())) {
    level[starts[(vertex - min) >> shift]++] = vertex;
  }
}

}  // namespace

rocksdb::Status FindLevels(AdjacencyReader* reader, std::span<const VertexId> sources,
                           const TraversalOptions& options, VertexLists* levels) {
  levels->Clear();
  const auto buffers = SearchBuffers::Acquire();
  VisitedSet& visited = buffers->visited.front();
  VertexLists& lists = buffers->lists;
  visited.Insert(sources);
  Frontier frontier(&visited, options.direction, /*batch_rows=*/32);
  std::vector<uint64_t>& offsets = buffers->row_ends.front();
  offsets.push_back(0);
  for (uint64_t hops = 0; visited.size() > offsets.back(); ++hops) {
    offsets.push_back(visited.size());
    if (hops == options.max_hops || visited.size() > options.max_vertices) break;
    frontier.StartNextLevel();
    GroupById(frontier.unexpanded());
    while (!frontier.unexpanded().empty() && visited.size() <= options.max_vertices) {
      TILEGRAPH_RETURN_IF_ERROR(CheckMayContinue(options, visited.size()));
      TILEGRAPH_RETURN_IF_ERROR(frontier.ReadBatch(reader, options, &lists));
      visited.Insert(lists.vertices);
    }
  }
  rocksdb::Status status = CheckVertexCount(options, visited.size());
  levels->offsets = offsets;
  levels->vertices = visited.TakeVertices();
  if (!status.ok()) {
    levels->vertices.resize(options.max_vertices);
    levels->offsets.pop_back();
    if (levels->offsets.back() < options.max_vertices) {
      levels->offsets.push_back(options.max_vertices);
    }
  }
  return status;
}

}  // namespace tilegraph
