#include "tilegraph/transfer.h"

#include "adapters/c_api/handles.h"
#include "tilegraph/c_transfer.h"

using namespace tilegraph;
using namespace tilegraph::c_api;

void tilegraph_write_graph_files(tilegraph_graph_t* graph, const char* directory, char** errptr) {
  Guarded(errptr, [&] {
    TILEGRAPH_RETURN_IF_ERROR(CheckNoTransaction(*graph));
    return WriteGraphFiles(*graph->graph, directory);
  });
}

void tilegraph_store_ingest_graph_files(tilegraph_store_t* store, const char* name,
                                        const char* directory, char** errptr) {
  Guarded(errptr, [&] { return IngestGraphFiles(store->store, GraphName(name), directory); });
}
