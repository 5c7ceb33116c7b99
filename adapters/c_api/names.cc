#include "tilegraph/names.h"

#include <algorithm>
#include <cstring>

#include <rocksdb/write_batch.h>

#include "adapters/c_api/handles.h"

namespace tilegraph::c_api {
namespace {

// One allocation holds the pointers, and then the names.
char** ToNameArray(std::span<const std::optional<std::string>> names, size_t* sizes) {
  size_t bytes = names.size() * sizeof(char*);
  for (const auto& name : names) bytes += name ? name->size() + 1 : 0;
  auto* const array = static_cast<char**>(Allocate(bytes));
  char* next = reinterpret_cast<char*>(array + names.size());
  char** pointer = array;
  for (const auto& name : names) {
    *pointer++ = name ? next : nullptr;
    *sizes++ = name ? name->size() : 0;
    if (name) next = std::copy_n(name->c_str(), name->size() + 1, next);
  }
  return array;
}

}  // namespace
}  // namespace tilegraph::c_api

using namespace tilegraph;
using namespace tilegraph::c_api;

void tilegraph_add_named_edge(tilegraph_graph_t* graph, const rocksdb_writeoptions_t* options,
                              const char* source, size_t source_size, const char* target,
                              size_t target_size, char** errptr) {
  const tilegraph_named_edge_t edge = {source, source_size, target, target_size};
  tilegraph_add_named_edges(graph, options, &edge, 1, errptr);
}

void tilegraph_add_named_edges(tilegraph_graph_t* graph, const rocksdb_writeoptions_t* options,
                               const tilegraph_named_edge_t* edges, size_t count, char** errptr) {
  Guarded(errptr, [&] {
    return WriteNamedEdges(graph->graph.get(), ToWriteTarget(*graph, options),
                           ToNamedEdges({edges, count}));
  });
}

void tilegraph_add_named_edges_to_batch(tilegraph_graph_t* graph, rocksdb_writebatch_t* batch,
                                        const tilegraph_named_edge_t* edges, size_t count,
                                        char** errptr) {
  Guarded(errptr, [&] {
    TILEGRAPH_RETURN_IF_ERROR(CheckNoTransaction(*graph));
    return WriteNamedEdges(graph->graph.get(), &Unwrap<rocksdb::WriteBatch>(batch),
                           ToNamedEdges({edges, count}));
  });
}

unsigned char tilegraph_erase_named_vertex(tilegraph_graph_t* graph,
                                           const rocksdb_writeoptions_t* options, const char* name,
                                           size_t size, char** errptr) {
  bool erased = false;
  Guarded(errptr, [&] {
    TILEGRAPH_RETURN_IF_ERROR(CheckNoTransaction(*graph));
    const Status status =
        EraseNamedVertex(graph->graph.get(), ToWriteOptions(options), {name, size});
    erased = status.ok();
    return status.IsNotFound() ? Status::OK() : status;
  });
  return erased ? 1 : 0;
}

unsigned char tilegraph_find_vertex(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                                    const char* name, size_t size, uint64_t* vertex,
                                    char** errptr) {
  bool found = false;
  Guarded(errptr, [&] {
    const Status status = FindVertex(*graph->graph, graph->View(options), {name, size}, vertex);
    found = status.ok();
    return status.IsNotFound() ? Status::OK() : status;
  });
  return found ? 1 : 0;
}

char* tilegraph_find_name(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                          uint64_t vertex, size_t* size, char** errptr) {
  char* copy = nullptr;
  *size = 0;
  Guarded(errptr, [&] {
    std::string name;
    const Status status = FindName(*graph->graph, graph->View(options), vertex, &name);
    if (!status.ok()) return status.IsNotFound() ? Status::OK() : status;
    copy = static_cast<char*>(Allocate(name.size() + 1));
    std::memcpy(copy, name.c_str(), name.size() + 1);
    *size = name.size();
    return Status::OK();
  });
  return copy;
}

size_t tilegraph_find_vertices(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                               const char* const* names, const size_t* sizes, size_t count,
                               uint64_t* vertices, char** errptr) {
  size_t found_count = 0;
  std::fill_n(vertices, count, TILEGRAPH_NO_VERTEX);
  Guarded(errptr, [&] {
    std::vector<std::string_view> views(count);
    for (size_t i = 0; i < count; ++i) views[i] = {names[i], sizes[i]};
    std::vector<std::optional<VertexId>> found;
    TILEGRAPH_RETURN_IF_ERROR(FindVertices(*graph->graph, graph->View(options), views, &found));
    for (size_t i = 0; i < count; ++i) {
      vertices[i] = found[i].value_or(TILEGRAPH_NO_VERTEX);
      found_count += found[i] ? 1U : 0U;
    }
    return Status::OK();
  });
  return found_count;
}

char** tilegraph_find_names(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                            const uint64_t* vertices, size_t count, size_t* sizes, char** errptr) {
  char** array = nullptr;
  std::fill_n(sizes, count, 0);
  Guarded(errptr, [&] {
    std::vector<std::optional<std::string>> names;
    TILEGRAPH_RETURN_IF_ERROR(
        FindNames(*graph->graph, graph->View(options), {vertices, count}, &names));
    array = ToNameArray(names, sizes);
    return Status::OK();
  });
  return array;
}
