/* tilegraph_get_counters() on a database of its own. */

#include <stddef.h>

#include "checks.h"

void TestCounters(void) {
  enum { kEdgeCount = 4000 };
  const uint64_t id_step = UINT64_C(0x9e3779b97f4a7c15); /* Sparse ids get a numbering. */
  tilegraph_store_t* store = tilegraph_store_open("counters", "create_if_missing=true", &error);
  tilegraph_graph_t* graph = tilegraph_graph_open(
      store, NULL, "create_if_missing=true;auto_fold=false;expected_edges=100000", &error);
  for (uint64_t i = 0; i < kEdgeCount; ++i) {
    const tilegraph_edge_t edge = {i % 500 * id_step, i % 499 * id_step};
    CHECK_OK(tilegraph_write(graph, NULL, tilegraph_add, &edge, 1, &error));
  }

  /* CHECK_OK fails if the call reports a last fold error. */
  tilegraph_counters_t counters;
  CHECK_OK(tilegraph_get_counters(graph, &counters, &error));
  CHECK(counters.live_bytes > kEdgeCount);
  CHECK(counters.base_arcs == 0 && counters.base_bytes == 0 && counters.folds == 0);

  CHECK_OK(tilegraph_fold_if_due(graph, &error));
  for (int i = 0; i < 4; ++i) CHECK(tilegraph_degree(graph, NULL, 0, tilegraph_out, &error) == 8);
  CHECK_OK(tilegraph_get_counters(graph, &counters, &error));
  CHECK(counters.base_arcs == 2 * kEdgeCount && counters.base_bytes > 0);
  CHECK(counters.live_bytes == 0 && counters.folds == 1);
  CHECK(counters.cache_hits == 3 && counters.cache_misses == 1);
  CHECK(counters.numbering_bytes > 0 && counters.cache_bytes > counters.numbering_bytes);

  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
}
