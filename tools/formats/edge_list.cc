#include "tools/formats/edge_list.h"

#include <algorithm>
#include <unordered_map>

namespace tilegraph::tools {
namespace {

class EdgeListSink final : public EdgeSink {
 public:
  explicit EdgeListSink(EdgeList* list) : list_(list) { *list = {}; }

  Status Begin(const GraphShape& /*shape*/) override { return Status::OK(); }

  Status Add(std::span<const Edge> edges) override {
    list_->edges.insert(list_->edges.end(), edges.begin(), edges.end());
    return Status::OK();
  }

  Status AddNamed(std::span<const NamedEdge> edges) override {
    for (const NamedEdge& edge : edges) list_->edges.push_back({Id(edge.source), Id(edge.target)});
    return Status::OK();
  }

  Status AddName(std::string_view name) override {
    Id(name);
    return Status::OK();
  }

  Status Finish() {
    std::vector<Edge>& edges = list_->edges;
    if (list_->summary.shape.undirected) {
      for (Edge& edge : edges) {
        if (edge.source > edge.target) std::swap(edge.source, edge.target);
      }
    }
    if (!std::is_sorted(edges.begin(), edges.end())) std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return Status::OK();
  }

 private:
  VertexId Id(std::string_view name) {
    const auto [entry, is_new] = ids_.try_emplace(std::string(name), ids_.size());
    if (is_new) list_->names.emplace_back(name);
    return entry->second;
  }

  EdgeList* list_;
  std::unordered_map<std::string, VertexId> ids_;
};

}  // namespace

Status ReadEdgeList(const std::vector<std::string>& paths, const ReaderOptions& options,
                    EdgeList* list) {
  EdgeListSink sink(list);
  RETURN_IF_FAILED(ReadGraphFiles(paths, options, &sink, &list->summary));
  return sink.Finish();
}

Status ParseEdgeList(std::string_view bytes, const ReaderOptions& options, EdgeList* list) {
  EdgeListSink sink(list);
  RETURN_IF_FAILED(ReadGraphBytes(bytes, options, &sink, &list->summary));
  return sink.Finish();
}

}  // namespace tilegraph::tools
