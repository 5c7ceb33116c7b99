#include "adapters/c_api/handles.h"
#include "adapters/c_api/option_string.h"
#include "adapters/c_api/tables.h"
#include "tilegraph/bulk_loader.h"
#include "tilegraph/counters.h"
#include "tilegraph/fold.h"
#include "tilegraph/repack.h"

struct tilegraph_loader_t {
  std::shared_ptr<tilegraph::Database> database;
  std::unique_ptr<tilegraph::BulkLoader> loader;
};

using namespace tilegraph;
using namespace tilegraph::c_api;

tilegraph_loader_t* tilegraph_loader_open(tilegraph_store_t* store, const char* name,
                                          const char* options, char** errptr) {
  return NewHandle<tilegraph_loader_t>(errptr, [&](tilegraph_loader_t* handle) {
    GraphOptions graph;
    graph.name = GraphName(name);
    LoadOptions load;
    OptionString given(options);
    given.Take(&graph);
    given.Take(&load);
    TILEGRAPH_RETURN_IF_ERROR(given.Finish());
    handle->database = store->database;
    return BulkLoader::Start(store->store, graph, load, &handle->loader);
  });
}

void tilegraph_loader_add(tilegraph_loader_t* loader, const tilegraph_edge_t* edges, size_t count,
                          char** errptr) {
  Guarded(errptr, [&] {
    return loader->loader->Add({reinterpret_cast<const Edge*>(edges), count});
  });
}

void tilegraph_loader_add_named(tilegraph_loader_t* loader, const char* source, size_t source_size,
                                const char* target, size_t target_size, char** errptr) {
  const NamedEdge edge = {{source, source_size}, {target, target_size}};
  Guarded(errptr, [&] { return loader->loader->AddNamed({&edge, 1}); });
}

void tilegraph_loader_add_table(tilegraph_loader_t* loader, const tilegraph_table_t* table,
                                char** errptr) {
  Guarded(errptr, [&] { return loader->loader->AddTable(table->edges); });
}

void tilegraph_loader_add_named_table(tilegraph_loader_t* loader,
                                      const tilegraph_named_edge_t* edges, size_t edge_count,
                                      const tilegraph_table_t* table, char** errptr) {
  Guarded(errptr, [&] {
    return loader->loader->AddNamedTable(ToNamedEdges({edges, edge_count}), table->edges.columns);
  });
}

uint64_t tilegraph_loader_finish(tilegraph_loader_t* loader, char** errptr) {
  LoadSummary summary;
  return Guarded(errptr, [&] { return loader->loader->Finish(&summary); }) ? summary.edges : 0;
}

void tilegraph_loader_close(tilegraph_loader_t* loader) { delete loader; }

void tilegraph_fold_if_due(tilegraph_graph_t* graph, char** errptr) {
  Guarded(errptr, [&] { return FoldIfDue(graph->graph.get()); });
}

void tilegraph_get_counters(tilegraph_graph_t* graph, tilegraph_counters_t* counters,
                            char** last_fold_error) {
  *counters = {};
  Guarded(last_fold_error, [&] {
    const GraphCounters all = GetGraphCounters(*graph->graph);
    *counters = {all.base_arcs,  all.base_bytes,   all.live_bytes,  all.folds,
                 all.cache_hits, all.cache_misses, all.cache_bytes, all.numbering_bytes};
    return all.last_fold_error;
  });
}

void tilegraph_repack(tilegraph_graph_t* graph, tilegraph_store_t* destination, const char* options,
                      char** errptr) {
  Guarded(errptr, [&] {
    LoadOptions load;
    OptionString given(options);
    given.Take(&load);
    TILEGRAPH_RETURN_IF_ERROR(given.Finish());
    return destination == nullptr ? Repack(graph->graph.get(), load)
                                  : RepackTo(*graph->graph, destination->store, load);
  });
}
