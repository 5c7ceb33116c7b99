#include <vector>

#include "adapters/c_api/handles.h"
#include "adapters/c_api/option_string.h"

struct tilegraph_neighbor_cursor_t {
  tilegraph_graph_t owner;
  std::unique_ptr<tilegraph::NeighborCursor> cursor;
  std::vector<tilegraph::VertexId> page;  // A call from another language costs too much for one id.
};

struct tilegraph_edge_cursor_t {
  tilegraph_graph_t owner;
  std::unique_ptr<tilegraph::EdgeCursor> cursor;
};

using namespace tilegraph;
using namespace tilegraph::c_api;

tilegraph_neighbor_cursor_t* tilegraph_neighbor_cursor_open(tilegraph_graph_t* graph,
                                                            const rocksdb_readoptions_t* options,
                                                            uint64_t vertex, int direction,
                                                            char** errptr) {
  return NewHandle<tilegraph_neighbor_cursor_t>(errptr, [&](tilegraph_neighbor_cursor_t* handle) {
    Direction way{};
    TILEGRAPH_RETURN_IF_ERROR(ToDirection(direction, &way));
    handle->owner = *graph;
    handle->cursor = graph->graph->NewNeighborCursor(graph->View(options), vertex, way);
    handle->cursor->Seek(0);
    return handle->cursor->status();
  });
}

void tilegraph_neighbor_cursor_seek(tilegraph_neighbor_cursor_t* cursor, uint64_t first,
                                    char** errptr) {
  Guarded(errptr, [&] {
    cursor->cursor->Seek(first);
    return cursor->cursor->status();
  });
}

size_t tilegraph_neighbor_cursor_next(tilegraph_neighbor_cursor_t* cursor,
                                      const uint64_t** neighbors, char** errptr) {
  constexpr size_t kNeighborsInPage = 256;
  std::vector<VertexId>& page = cursor->page;
  page.clear();
  const bool read = Guarded(errptr, [&] {
    NeighborCursor& walk = *cursor->cursor;
    for (; walk.Valid() && page.size() < kNeighborsInPage; walk.Next()) {
      page.push_back(walk.neighbor());
    }
    return page.empty() ? walk.status() : Status::OK();  // An error waits for the next call.
  });
  *neighbors = page.data();
  return read ? page.size() : 0;
}

void tilegraph_neighbor_cursor_close(tilegraph_neighbor_cursor_t* cursor) { delete cursor; }

tilegraph_edge_cursor_t* tilegraph_edge_cursor_open(tilegraph_graph_t* graph,
                                                    const rocksdb_readoptions_t* options,
                                                    const char* scan_options, char** errptr) {
  return NewHandle<tilegraph_edge_cursor_t>(errptr, [&](tilegraph_edge_cursor_t* handle) {
    ScanOptions scan;
    OptionString given(scan_options);
    given.Take(&scan);
    TILEGRAPH_RETURN_IF_ERROR(given.Finish());
    *handle = {*graph, graph->graph->NewEdgeCursor(graph->View(options), scan)};
    return Status::OK();
  });
}

size_t tilegraph_edge_cursor_next(tilegraph_edge_cursor_t* cursor, const tilegraph_edge_t** edges,
                                  char** errptr) {
  std::span<const Edge> page;
  if (!Guarded(errptr, [&] { return cursor->cursor->Next(&page); })) page = {};
  *edges = reinterpret_cast<const tilegraph_edge_t*>(page.data());
  return page.size();
}

void tilegraph_edge_cursor_close(tilegraph_edge_cursor_t* cursor) { delete cursor; }
