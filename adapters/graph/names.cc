// The queries of tilegraph/names.h. Its writes are in name_writes.cc.

#include "tilegraph/names.h"

#include <fmt/core.h>

#include "adapters/graph/name_reader.h"
#include "adapters/graph/query.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Calls `body(NameReader*)` as Query::Run() does. A state older than the graph has no names.
template <typename Body>
Status QueryNames(const Graph& graph, const ReadView& view, size_t lookup_count, Body body) {
  if (graph.ids() != IdKind::kName) return HasNoNames(graph.name());
  const GraphImpl& impl = GraphImpl::Of(graph);
  // Names are committed apart from any transaction.
  const ReadView committed = view.options == nullptr ? ReadView() : ReadView(*view.options);
  ViewReader reader = impl.NewReader(committed);
  Query query(impl, &reader);
  if (lookup_count > 1) query.Pin();
  return query.Run([&] {
    if (query.before_creation()) return Status::OK();
    NameReader names(query.base(), query.reader());
    if (!impl.host().secondary) names.PrefetchTombstones(lookup_count);
    return body(&names);
  });
}

}  // namespace

Status FindVertex(const Graph& graph, const ReadView& view, std::string_view name,
                  VertexId* vertex) {
  std::optional<VertexId> found;
  TILEGRAPH_RETURN_IF_ERROR(QueryNames(graph, view, /*lookup_count=*/1, [&](NameReader* reader) {
    return reader->FindVertices({&name, 1}, {&found, 1});
  }));
  if (!found) {
    return Status::NotFound(
        fmt::format("{} has no vertex {}", DescribeGraph(graph.name()), DescribeName(name)));
  }
  *vertex = *found;
  return Status::OK();
}

Status FindName(const Graph& graph, const ReadView& view, VertexId vertex, std::string* name) {
  std::optional<std::string> found;
  TILEGRAPH_RETURN_IF_ERROR(QueryNames(graph, view, /*lookup_count=*/1, [&](NameReader* reader) {
    return reader->FindNames({&vertex, 1}, {&found, 1});
  }));
  if (!found) {
    return Status::NotFound(
        fmt::format("{} has no name for vertex {}", DescribeGraph(graph.name()), vertex));
  }
  *name = std::move(*found);
  return Status::OK();
}

Status FindVertices(const Graph& graph, const ReadView& view,
                    std::span<const std::string_view> names,
                    std::vector<std::optional<VertexId>>* vertices) {
  vertices->assign(names.size(), std::nullopt);
  return QueryNames(graph, view, names.size(),
                    [&](NameReader* reader) { return reader->FindVertices(names, *vertices); });
}

Status FindNames(const Graph& graph, const ReadView& view, std::span<const VertexId> vertices,
                 std::vector<std::optional<std::string>>* names) {
  names->assign(vertices.size(), std::nullopt);
  return QueryNames(graph, view, vertices.size(),
                    [&](NameReader* reader) { return reader->FindNames(vertices, *names); });
}

Status CountNames(const Graph& graph, const ReadView& view, uint64_t* names) {
  *names = 0;
  return QueryNames(graph, view, /*lookup_count=*/0,
                    [&](NameReader* reader) { return reader->CountIds(names); });
}

Status ListErasedVertices(const Graph& graph, const ReadView& view,
                          std::vector<VertexId>* vertices) {
  vertices->clear();
  return QueryNames(graph, view, /*lookup_count=*/0,
                    [&](NameReader* reader) { return reader->ListErasedVertices(vertices); });
}

}  // namespace tilegraph
