#include <optional>

#include "adapters/traversal/frontier.h"
#include "adapters/traversal/search_buffers.h"
#include "codec/result.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// The search from one end of the path.
class SearchTree {
 public:
  SearchTree(VertexId root, Direction direction, SearchBuffers* buffers, size_t side)
      : frontier_(&buffers->visited[side], direction, /*batch_rows=*/4),
        row_ends_(buffers->row_ends[side]) {
    frontier_.visited().RecordOrigins();
    frontier_.visited().Insert({&root, 1});
    frontier_.StartNextLevel();
  }

  size_t size() { return frontier_.visited().size(); }
  size_t GetLevelSize() { return frontier_.unexpanded().size(); }

  // Expands one level, or stops at the first vertex that `other` has too, and sets `meeting`. All
  // earlier levels of both trees are disjoint, so that vertex lies on a shortest path.
  Status ExpandLevel(AdjacencyReader* reader, const TraversalOptions& options, SearchTree* other,
                     VertexLists* lists, std::optional<VertexId>* meeting) {
    VisitedSet& visited = frontier_.visited();
    const VisitedSet& other_visited = other->frontier_.visited();
    while (GetLevelSize() > 0) {
      TILEGRAPH_RETURN_IF_ERROR(CheckMayContinue(options, size() + other->size()));
      TILEGRAPH_RETURN_IF_ERROR(frontier_.ReadBatch(reader, options, lists));
      const uint64_t start = row_ends_.empty() ? 1 : row_ends_.back();
      for (size_t i = 1; i <= lists->size(); ++i) row_ends_.push_back(start + lists->offsets[i]);
      // The last batch is often the largest, and is not inserted.
      const size_t index = other_visited.FindFirstMember(lists->vertices);
      if (index < lists->vertices.size()) {
        *meeting = lists->vertices[index];
        meeting_origin_ = start + index;
        return Status::OK();
      }
      visited.Insert(lists->vertices);
      TILEGRAPH_RETURN_IF_ERROR(CheckVertexCount(options, size() + other->size()));
    }
    frontier_.StartNextLevel();
    return Status::OK();
  }

  // Appends the ancestors of the vertex at which the trees have met.
  void AppendPathToRoot(VertexId meeting, std::vector<VertexId>* path) {
    VisitedSet& visited = frontier_.visited();
    const std::span<const VertexId> vertices = visited.vertices();
    uint64_t origin = meeting_origin_;
    if (origin == 0) {
      const auto found = std::find(vertices.begin(), vertices.end(), meeting);
      origin = visited.GetOrigin(static_cast<size_t>(found - vertices.begin()));
    }
    while (origin != 0) {
      const auto parent =
          static_cast<size_t>(std::ranges::upper_bound(row_ends_, origin) - row_ends_.begin());
      path->push_back(vertices[parent]);
      origin = visited.GetOrigin(parent);
    }
  }

 private:
  Frontier frontier_;

  // Both count as VisitedSet::GetOrigin() does, in which the root is 0.
  std::vector<uint64_t>& row_ends_;  // For each expanded vertex.
  uint64_t meeting_origin_ = 0;      // Set if this tree has found the meeting.
};

}  // namespace

Status FindShortestPath(AdjacencyReader* reader, VertexId source, VertexId target,
                        const TraversalOptions& options, std::vector<VertexId>* path) {
  path->clear();
  if (source == target) {
    TILEGRAPH_RETURN_IF_ERROR(CheckVertexCount(options, 1));
    path->push_back(source);
    return Status::OK();
  }
  const auto buffers = SearchBuffers::Acquire();
  const Direction reversed =
      options.direction == Direction::kOut ? Direction::kIn : Direction::kOut;
  SearchTree forward(source, options.direction, buffers.get(), 0);
  SearchTree backward(target, reversed, buffers.get(), 1);
  const bool has_in_edges = reader->kind() != GraphKind::kDirectedOutOnly;
  VertexLists& lists = buffers->lists;
  std::optional<VertexId> meeting;
  uint64_t hops = 0;
  for (; !meeting; ++hops) {
    if (hops == options.max_hops || forward.GetLevelSize() == 0 || backward.GetLevelSize() == 0) {
      return Status::OK();
    }
    TILEGRAPH_RETURN_IF_ERROR(
        has_in_edges && backward.GetLevelSize() < forward.GetLevelSize()
            ? backward.ExpandLevel(reader, options, &forward, &lists, &meeting)
            : forward.ExpandLevel(reader, options, &backward, &lists, &meeting));
  }
  path->reserve(hops + 1);
  forward.AppendPathToRoot(*meeting, path);
  std::reverse(path->begin(), path->end());
  path->push_back(*meeting);
  backward.AppendPathToRoot(*meeting, path);
  return Status::OK();
}

}  // namespace tilegraph
