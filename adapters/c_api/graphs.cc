#include <vector>

#include <rocksdb/write_batch.h>

#include "adapters/c_api/handles.h"
#include "adapters/c_api/option_string.h"

namespace tilegraph::c_api {
namespace {

Status WriteEdgeArray(Graph* graph, const WriteTarget& to, int change,
                      std::span<const tilegraph_edge_t> edges) {
  ChangeType type{};
  TILEGRAPH_RETURN_IF_ERROR(ToChangeType(change, &type));
  std::vector<EdgeChange> changes;
  changes.reserve(edges.size());
  for (const tilegraph_edge_t& edge : edges) changes.push_back({{edge.source, edge.target}, type});
  return graph->Write(to, changes);
}

}  // namespace
}  // namespace tilegraph::c_api

using namespace tilegraph;
using namespace tilegraph::c_api;

tilegraph_graph_t* tilegraph_graph_open(tilegraph_store_t* store, const char* name,
                                        const char* options, char** errptr) {
  return NewHandle<tilegraph_graph_t>(errptr, [&](tilegraph_graph_t* handle) {
    GraphOptions chosen;
    chosen.name = GraphName(name);
    OptionString given(options);
    given.Take(&chosen);
    TILEGRAPH_RETURN_IF_ERROR(given.Finish());
    std::unique_ptr<Graph> graph;
    TILEGRAPH_RETURN_IF_ERROR(Graph::Attach(store->store, chosen, &graph));
    *handle = {store->database, std::move(graph)};
    return Status::OK();
  });
}

tilegraph_graph_t* tilegraph_graph_in_transaction(tilegraph_graph_t* graph,
                                                  rocksdb_transaction_t* transaction,
                                                  unsigned char for_update, char** errptr) {
  return NewHandle<tilegraph_graph_t>(errptr, [&](tilegraph_graph_t* handle) {
    *handle = {graph->database, graph->graph, Unwrap<rocksdb::Transaction*>(transaction),
               for_update != 0};
    return Status::OK();
  });
}

void tilegraph_graph_close(tilegraph_graph_t* graph) { delete graph; }

void tilegraph_write(tilegraph_graph_t* graph, const rocksdb_writeoptions_t* options, int change,
                     const tilegraph_edge_t* edges, size_t count, char** errptr) {
  Guarded(errptr, [&] {
    return WriteEdgeArray(graph->graph.get(), ToWriteTarget(*graph, options), change,
                          {edges, count});
  });
}

void tilegraph_write_to_batch(tilegraph_graph_t* graph, rocksdb_writebatch_t* batch, int change,
                              const tilegraph_edge_t* edges, size_t count, char** errptr) {
  Guarded(errptr, [&] {
    TILEGRAPH_RETURN_IF_ERROR(CheckNoTransaction(*graph));
    return WriteEdgeArray(graph->graph.get(), &Unwrap<rocksdb::WriteBatch>(batch), change,
                          {edges, count});
  });
}

void tilegraph_remove_vertex(tilegraph_graph_t* graph, const rocksdb_writeoptions_t* options,
                             uint64_t vertex, char** errptr) {
  Guarded(errptr, [&] {
    TILEGRAPH_RETURN_IF_ERROR(CheckNoTransaction(*graph));
    return graph->graph->RemoveVertex(ToWriteOptions(options), vertex);
  });
}
