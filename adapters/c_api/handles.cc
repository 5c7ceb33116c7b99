#include "adapters/c_api/handles.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>

#include <fmt/core.h>

tilegraph::ReadView tilegraph_graph_t::View(const rocksdb_readoptions_t* options) const {
  tilegraph::ReadView view(transaction);
  view.for_update = for_update;
  if (options != nullptr) {
    view.options = &tilegraph::c_api::Unwrap<const rocksdb::ReadOptions>(options);
  }
  return view;
}

namespace tilegraph::c_api {

void SetError(const char* message, char** errptr) noexcept {
  if (errptr == nullptr) return;
  std::free(*errptr);
  *errptr = strdup(message);
}

void* Allocate(size_t bytes) {
  void* const memory = std::malloc(std::max<size_t>(bytes, 1));
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

Status ToDirection(int number, Direction* direction) {
  *direction = number == tilegraph_in ? Direction::kIn : Direction::kOut;
  if (number == tilegraph_in || number == tilegraph_out) return Status::OK();
  return Status::InvalidArgument(fmt::format("{} is no direction", number));
}

Status ToChangeType(int number, ChangeType* type) {
  *type = number == tilegraph_add ? ChangeType::kAdd : ChangeType::kRemove;
  if (number == tilegraph_add || number == tilegraph_remove) return Status::OK();
  return Status::InvalidArgument(fmt::format("{} is no kind of change", number));
}

std::vector<NamedEdge> ToNamedEdges(std::span<const tilegraph_named_edge_t> edges) {
  std::vector<NamedEdge> named_edges;
  named_edges.reserve(edges.size());
  for (const tilegraph_named_edge_t& edge : edges) {
    named_edges.push_back({{edge.source, edge.source_size}, {edge.target, edge.target_size}});
  }
  return named_edges;
}

}  // namespace tilegraph::c_api

void tilegraph_free(void* memory) { std::free(memory); }
