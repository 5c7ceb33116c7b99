#include <algorithm>
#include <array>
#include <iterator>

#include "adapters/traversal/traversal_limits.h"
#include "codec/result.h"

namespace tilegraph {

rocksdb::Status FindCommonNeighbors(AdjacencyReader* reader, VertexId first, VertexId second,
                                    const TraversalOptions& options,
                                    std::vector<VertexId>* common) {
  common->clear();
  TILEGRAPH_RETURN_IF_ERROR(CheckMayContinue(options, 0));
  VertexLists lists;
  TILEGRAPH_RETURN_IF_ERROR(reader->ReadNeighbors(std::array{first, second}, options.direction,
                                                  GetRowLimit(options), &lists));
  TILEGRAPH_RETURN_IF_ERROR(CheckVertexCount(options, std::max(lists[0].size(), lists[1].size())));
  std::ranges::set_intersection(lists[0], lists[1], std::back_inserter(*common));
  return rocksdb::Status::OK();
}

}  // namespace tilegraph
