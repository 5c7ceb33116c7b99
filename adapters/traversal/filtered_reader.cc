// The GraphReader with a property filter.

#include <deque>
#include <string>

#include "codec/result.h"
#include "tilegraph/adjacency.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

class FilteredGraphReader final : public GraphReader {
 public:
  FilteredGraphReader(const Graph& graph, std::unique_ptr<GraphReader> unfiltered,
                      const RangeFilter& filter)
      : graph_(graph), unfiltered_(std::move(unfiltered)) {
    query_.columns.emplace();
    query_.filter = {filter.column, CopyValue(filter.min), CopyValue(filter.max)};
  }

  GraphKind kind() const override { return graph_.kind(); }
  ReadView view() const override { return unfiltered_->view(); }

  // A query that selects next to nothing reports a bad column or bound.
  Status CheckFilter() {
    EdgeQuery query = query_;
    query.neighbor = 0;
    query.limit = 1;
    return graph_.GetEdges(view(), 0, query, &edges_);
  }

  Status ReadNeighbors(std::span<const VertexId> vertices, Direction direction, size_t limit,
                       VertexLists* lists) override {
    lists->Clear();
    query_.direction = direction;
    for (const VertexId vertex : vertices) {
      TILEGRAPH_RETURN_IF_ERROR(AppendNeighbors(vertex, limit, &lists->vertices));
      lists->offsets.push_back(lists->vertices.size());
    }
    return Status::OK();
  }

 private:
  // A PropertyValue does not own its bytes, and the reader may outlive the caller's.
  PropertyValue CopyValue(const PropertyValue& value) {
    if (const auto* text = std::get_if<std::string_view>(&value)) {
      return std::string_view(bound_bytes_.emplace_back(*text));
    }
    if (const auto* bytes = std::get_if<Bytes>(&value)) {
      return Bytes{bound_bytes_.emplace_back(bytes->data)};
    }
    return value;
  }

  // Parallel edges make a page yield fewer neighbours than its limit, so the pages grow.
  Status AppendNeighbors(VertexId vertex, size_t limit, std::vector<VertexId>* neighbors) {
    const size_t start = neighbors->size();
    query_.page_token.clear();
    for (query_.limit = limit; neighbors->size() - start < limit; query_.limit *= 2) {
      std::string next_page_token;
      TILEGRAPH_RETURN_IF_ERROR(graph_.GetEdges(view(), vertex, query_, &edges_, &next_page_token));
      for (const VertexId neighbor :
           query_.direction == Direction::kIn ? edges_.sources : edges_.targets) {
        const size_t count = neighbors->size() - start;
        if (count == limit) break;
        if (count == 0 || neighbors->back() != neighbor) neighbors->push_back(neighbor);
      }
      if (next_page_token.empty()) break;
      query_.page_token = std::move(next_page_token);
    }
    return Status::OK();
  }

  const Graph& graph_;
  const std::unique_ptr<GraphReader> unfiltered_;  // Holds the snapshot.
  std::deque<std::string> bound_bytes_;
  EdgeQuery query_;
  EdgeTable edges_;
};

}  // namespace

Status GraphReader::Open(const Graph& graph, const ReadView& view, const RangeFilter& filter,
                         std::unique_ptr<GraphReader>* reader) {
  std::unique_ptr<GraphReader> unfiltered;
  TILEGRAPH_RETURN_IF_ERROR(Open(graph, view, &unfiltered));
  auto filtered = std::make_unique<FilteredGraphReader>(graph, std::move(unfiltered), filter);
  TILEGRAPH_RETURN_IF_ERROR(filtered->CheckFilter());
  *reader = std::move(filtered);
  return Status::OK();
}

}  // namespace tilegraph
