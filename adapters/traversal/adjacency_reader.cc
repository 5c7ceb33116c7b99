#include <algorithm>

#include "codec/result.h"
#include "tilegraph/adjacency.h"

namespace tilegraph {
namespace {

// Calls `visit(position, neighbors)` for each vertex, with few whole lists in memory at a time.
template <typename Visit>
rocksdb::Status VisitWholeLists(AdjacencyReader* reader, std::span<const VertexId> vertices,
                                Direction direction, Visit visit) {
  constexpr size_t kRowsPerRead = 64;
  VertexLists lists;
  for (size_t begin = 0; begin < vertices.size(); begin += kRowsPerRead) {
    const auto batch = vertices.subspan(begin, std::min(kRowsPerRead, vertices.size() - begin));
    TILEGRAPH_RETURN_IF_ERROR(
        reader->ReadNeighbors(batch, direction, AdjacencyReader::kNoLimit, &lists));
    for (size_t i = 0; i < batch.size(); ++i) visit(begin + i, lists[i]);
  }
  return rocksdb::Status::OK();
}

}  // namespace

rocksdb::Status AdjacencyReader::ReadDegrees(std::span<const VertexId> vertices,
                                             Direction direction, std::vector<uint64_t>* degrees) {
  degrees->assign(vertices.size(), 0);
  return VisitWholeLists(this, vertices, direction,
                         [&](size_t position, std::span<const VertexId> neighbors) {
                           (*degrees)[position] = neighbors.size();
                         });
}

rocksdb::Status AdjacencyReader::SelectNeighbors(std::span<const VertexId> vertices,
                                                 Direction direction, size_t count,
                                                 IndexSelector* selector, VertexLists* lists) {
  lists->Clear();
  std::vector<uint64_t> selected;
  return VisitWholeLists(this, vertices, direction,
                         [&](size_t position, std::span<const VertexId> neighbors) {
                           if (neighbors.size() <= count) return lists->Append(neighbors);
                           selected.resize(count);
                           selector->SelectIndexes(position, neighbors.size(), selected);
                           for (uint64_t& element : selected) element = neighbors[element];
                           lists->Append(selected);
                         });
}

}  // namespace tilegraph
