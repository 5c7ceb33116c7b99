/* tilegraph/c_transfer.h between two databases. */

#include "checks.h"
#include "tilegraph/c_transfer.h"

void TestTransfer(void) {
  const tilegraph_edge_t edges[] = {{1, 2}, {1, 3}};
  tilegraph_store_t* store = tilegraph_store_open("sender", "create_if_missing=true", &error);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, NULL, "create_if_missing=true", &error);
  CHECK_OK(tilegraph_write(graph, NULL, tilegraph_add, edges, 2, &error));
  CHECK_OK(tilegraph_write_graph_files(graph, "graph-files", &error));
  CHECK_FAILS((tilegraph_write_graph_files(graph, "graph-files", &error), 1), "not empty");
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));

  store = tilegraph_store_open("receiver", "create_if_missing=true", &error);
  CHECK_FAILS((tilegraph_store_ingest_graph_files(store, NULL, "missing", &error), 1), "missing");
  CHECK_OK(tilegraph_store_ingest_graph_files(store, "moved", "graph-files", &error));
  CHECK_FAILS((tilegraph_store_ingest_graph_files(store, "moved", "graph-files", &error), 1),
              "moved");
  graph = tilegraph_graph_open(store, "moved", NULL, &error);
  CHECK(tilegraph_has_edge(graph, NULL, 1, 3, &error));
  CHECK(!tilegraph_has_edge(graph, NULL, 3, 1, &error));
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
}
