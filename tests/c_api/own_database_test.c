#include <string.h>

#include "checks.h"

static const char kCreate[] = "create_if_missing=true";

static void CheckQueries(tilegraph_graph_t* graph) {
  CHECK(tilegraph_count_edges(graph, NULL, &error) == 4);
  CHECK(tilegraph_has_edge(graph, NULL, 1, UINT64_MAX, &error));
  CHECK(!tilegraph_has_edge(graph, NULL, 2, 1, &error));
  CHECK(tilegraph_degree(graph, NULL, 1, tilegraph_out, &error) == 3);
  CHECK(tilegraph_degree(graph, NULL, 2, tilegraph_in, &error) == 2);

  size_t count = 0;
  uint64_t* ids = tilegraph_neighbors(graph, NULL, 1, tilegraph_out, 3, 1, &count, &error);
  CHECK(count == 1 && ids[0] == 5);
  tilegraph_free(ids);
  ids = tilegraph_neighbors(graph, NULL, 77, tilegraph_out, 0, SIZE_MAX, &count, &error);
  CHECK(count == 0 && ids != NULL);
  tilegraph_free(ids);

  const uint64_t vertices[] = {9, 77, 1};
  const uint64_t lists[] = {2, 2, 5, UINT64_MAX};
  size_t degrees[3];
  ids = tilegraph_multi_neighbors(graph, NULL, vertices, 3, tilegraph_out, degrees, &error);
  CHECK(degrees[0] == 1 && degrees[1] == 0 && degrees[2] == 3);
  CHECK(memcmp(ids, lists, sizeof lists) == 0);
  tilegraph_free(ids);
}

void TestOwnDatabase(void) {
  const tilegraph_edge_t edges[] = {{1, 2}, {1, 5}, {1, UINT64_MAX}, {9, 2},
                                    {4, 4}, {1, 8}, {8, 9}};
  tilegraph_store_t* store = tilegraph_store_open("own", kCreate, &error);
  CHECK(store != NULL);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, NULL, kCreate, &error);
  CHECK(graph != NULL);
  CHECK_OK(tilegraph_write(graph, NULL, tilegraph_add, edges, 7, &error));
  CHECK_OK(tilegraph_write(graph, NULL, tilegraph_remove, &edges[4], 1, &error));
  CHECK_OK(tilegraph_remove_vertex(graph, NULL, 8, &error));
  CHECK_OK(tilegraph_store_compact(store, &error));

  CHECK_OK(tilegraph_graph_close(tilegraph_graph_open(store, "knows", kCreate, &error)));
  CHECK_OK(tilegraph_graph_close(tilegraph_graph_open(store, "likes", kCreate, &error)));
  CHECK_OK(tilegraph_store_drop_graph(store, "knows", &error));
  char** names = tilegraph_store_list_graphs(store, &error);
  CHECK(names && !strcmp(names[0], "default") && !strcmp(names[1], "likes") && names[2] == NULL);
  tilegraph_free(names);

  /* The graph keeps the database open, and then the cursor keeps both. */
  CHECK_OK(tilegraph_store_close(store, &error));
  CheckQueries(graph);
  tilegraph_edge_cursor_t* scan =
      tilegraph_edge_cursor_open(graph, NULL, "direction=in;first_source=5", &error);
  tilegraph_graph_close(graph);
  const tilegraph_edge_t* page = NULL;
  CHECK(tilegraph_edge_cursor_next(scan, &page, &error) >= 1);
  CHECK(page[0].source == 5 && page[0].target == 1);
  tilegraph_edge_cursor_close(scan);

  store = tilegraph_store_open("own", NULL, &error);
  CHECK(store != NULL);
  graph = tilegraph_graph_open(store, "default", "kind=directed;paranoid_checks=true", &error);
  CheckQueries(graph);
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
}

enum { kSpokes = 3000 };

/* Vertex 0 has the neighbours 3, 6, 9 and so on, and there are no other edges. */
static void CheckStar(tilegraph_graph_t* graph) {
  uint64_t seen = 0;
  size_t count = 0;
  const tilegraph_edge_t* edges = NULL;
  tilegraph_edge_cursor_t* scan = tilegraph_edge_cursor_open(graph, NULL, NULL, &error);
  while ((count = tilegraph_edge_cursor_next(scan, &edges, &error)) > 0) {
    for (size_t i = 0; i < count; ++i) CHECK(edges[i].source == 0 && edges[i].target == 3 * ++seen);
  }
  CHECK(seen == kSpokes);
  tilegraph_edge_cursor_close(scan);

  const uint64_t* ids = NULL;
  tilegraph_neighbor_cursor_t* cursor =
      tilegraph_neighbor_cursor_open(graph, NULL, 0, tilegraph_out, &error);
  CHECK(tilegraph_neighbor_cursor_next(cursor, &ids, &error) > 0 && ids[0] == 3);
  CHECK_OK(tilegraph_neighbor_cursor_seek(cursor, 31, &error));
  for (seen = 10; (count = tilegraph_neighbor_cursor_next(cursor, &ids, &error)) > 0;) {
    for (size_t i = 0; i < count; ++i) CHECK(ids[i] == 3 * ++seen);
  }
  CHECK(seen == kSpokes);
  tilegraph_neighbor_cursor_close(cursor);
}

void TestBulkLoadAndRepack(void) {
  const char* const options = "create_if_missing=true;kind=undirected;codec=lz4;tile_arcs=500";
  tilegraph_store_t* store = tilegraph_store_open("loaded", kCreate, &error);
  CHECK_OK(tilegraph_loader_close(tilegraph_loader_open(store, "star", options, &error)));
  CHECK_FAILS(tilegraph_graph_open(store, "star", NULL, &error) == NULL, "NotFound");

  tilegraph_loader_t* loader = tilegraph_loader_open(store, "star", options, &error);
  for (uint64_t i = kSpokes; i > 0; --i) {
    const tilegraph_edge_t twice[] = {{3 * i, 0}, {0, 3 * i}};
    CHECK_OK(tilegraph_loader_add(loader, twice, 2, &error));
  }
  CHECK(tilegraph_loader_finish(loader, &error) == kSpokes);
  tilegraph_loader_close(loader);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, "star", NULL, &error);
  CheckStar(graph);

  CHECK_OK(tilegraph_repack(graph, NULL, "codec=kt-seq", &error));
  tilegraph_store_t* other = tilegraph_store_open("repacked", kCreate, &error);
  CHECK_OK(tilegraph_repack(graph, other, NULL, &error));
  tilegraph_graph_t* copy = tilegraph_graph_open(other, "star", "kind=undirected", &error);
  CheckStar(copy);
  tilegraph_graph_close(copy);
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(other, &error));
  CHECK_OK(tilegraph_store_close(store, &error));
}

void TestNames(void) {
  tilegraph_store_t* store = tilegraph_store_open("named", kCreate, &error);
  tilegraph_loader_t* loader =
      tilegraph_loader_open(store, NULL, "create_if_missing=true;ids=name", &error);
  CHECK_OK(tilegraph_loader_add_named(loader, "Ada", 3, "Bo", 2, &error));
  CHECK(tilegraph_loader_finish(loader, &error) == 1);
  tilegraph_loader_close(loader);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, NULL, NULL, &error);
  CHECK_OK(tilegraph_add_named_edge(graph, NULL, "Bo", 2, "C\0y", 3, &error));

  uint64_t bo = 0;
  size_t size = 0;
  CHECK(!tilegraph_find_vertex(graph, NULL, "Di", 2, &bo, &error));
  CHECK(tilegraph_find_vertex(graph, NULL, "Bo", 2, &bo, &error));
  uint64_t* ids = tilegraph_neighbors(graph, NULL, bo, tilegraph_out, 0, SIZE_MAX, &size, &error);
  CHECK(size == 1);
  char* name = tilegraph_find_name(graph, NULL, ids[0], &size, &error);
  CHECK(size == 3 && memcmp(name, "C\0y", 4) == 0);
  CHECK(tilegraph_find_name(graph, NULL, 99, &size, &error) == NULL);
  tilegraph_free(name);
  tilegraph_free(ids);

  CHECK(tilegraph_erase_named_vertex(graph, NULL, "Ada", 3, &error));
  CHECK(!tilegraph_erase_named_vertex(graph, NULL, "Ada", 3, &error));
  CHECK(tilegraph_count_edges(graph, NULL, &error) == 1);
  const char* const queried[] = {"C\0y", "Ada", "Bo"};
  size_t sizes[] = {3, 3, 2};
  uint64_t vertices[3];
  CHECK(tilegraph_find_vertices(graph, NULL, queried, sizes, 3, vertices, &error) == 2);
  CHECK(vertices[1] == TILEGRAPH_NO_VERTEX && vertices[2] == bo);
  char** names = tilegraph_find_names(graph, NULL, vertices, 3, sizes, &error);
  CHECK(names != NULL && sizes[0] == 3 && memcmp(names[0], "C\0y", 4) == 0);
  CHECK(names[1] == NULL && sizes[1] == 0 && strcmp(names[2], "Bo") == 0);
  tilegraph_free(names);
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
}

void TestBadInput(void) {
  CHECK_FAILS(!tilegraph_store_open("absent", NULL, &error), "absent");
  CHECK_FAILS(!tilegraph_store_open("bad", "create=true", &error), "unknown option \"create\"");
  CHECK_FAILS(!tilegraph_store_open("bad", "read_only=yes", &error), "false or true");
  CHECK_FAILS(!tilegraph_store_open("bad", "cache_bytes=-1", &error), "cache_bytes");
  CHECK_FAILS(!tilegraph_store_open("bad", "read_only", &error), "=");
  CHECK_FAILS(
      !tilegraph_store_open("bad", "create_if_missing=true;policy={settled_codec=zip}", &error),
      "zip");

  tilegraph_store_t* store = tilegraph_store_open("bad", kCreate, &error);
  CHECK_FAILS(!tilegraph_loader_open(store, NULL, "threads=4294967296", &error), "threads");
  CHECK_FAILS(!tilegraph_loader_open(store, NULL, "codec=zip", &error), "zip");
  tilegraph_graph_t* graph =
      tilegraph_graph_open(store, NULL, "create_if_missing=true;kind=out-only", &error);
  CHECK_FAILS(!tilegraph_graph_open(store, NULL, "kind=undirected", &error), "undirected");
  CHECK_FAILS(!tilegraph_degree(graph, NULL, 1, 2, &error), "2 is no direction");
  CHECK_FAILS(!tilegraph_neighbor_cursor_open(graph, NULL, 1, tilegraph_in, &error), "out");
  const tilegraph_edge_t edge = {1, 2};
  tilegraph_write(graph, NULL, 7, &edge, 1, &error);
  CHECK_FAILS(tilegraph_count_edges(graph, NULL, &error) == 0, "7 is no kind of change");
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
  CHECK_OK(tilegraph_store_close(NULL, &error));
}
