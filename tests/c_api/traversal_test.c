/* tilegraph/c_traversal.h on a database of its own. */

#include <string.h>

#include "checks.h"
#include "tilegraph/c_traversal.h"

static int Equal(const uint64_t* actual, const uint64_t* expected, size_t count) {
  return memcmp(actual, expected, count * sizeof *actual) == 0;
}

static int CancelAtSecondCall(void* call_count) { return ++*(int*)call_count == 2; }

static void TestBatches(tilegraph_reader_t* reader) {
  const uint64_t vertices[] = {1, 9, 2};
  tilegraph_vertex_lists_t lists;
  CHECK_OK(tilegraph_read_neighbors(reader, vertices, 3, tilegraph_out, SIZE_MAX, &lists, &error));
  CHECK(lists.count == 3 && Equal(lists.offsets, (uint64_t[]){0, 2, 2, 3}, 4));
  CHECK(Equal(lists.vertices, (uint64_t[]){2, 3, 4}, 3));
  CHECK_OK(tilegraph_read_neighbors(reader, lists.vertices, 3, tilegraph_in, 1, &lists, &error));
  CHECK(lists.offsets[3] == 3 && Equal(lists.vertices, (uint64_t[]){1, 1, 2}, 3));

  uint64_t degrees[3];
  CHECK_OK(tilegraph_read_degrees(reader, vertices, 3, tilegraph_out, degrees, &error));
  CHECK(Equal(degrees, (uint64_t[]){2, 0, 1}, 3));
  CHECK_FAILS((tilegraph_read_degrees(reader, vertices, 3, 7, degrees, &error), degrees[0] == 0),
              "7 is no direction");

  CHECK_OK(tilegraph_sample_neighbors(reader, vertices, 3, tilegraph_out, 1, 5, &lists, &error));
  CHECK(Equal(lists.offsets, (uint64_t[]){0, 1, 1, 2}, 4));
  CHECK((lists.vertices[0] == 2 || lists.vertices[0] == 3) && lists.vertices[1] == 4);

  tilegraph_vertex_lists_t levels;
  CHECK_OK(tilegraph_sample_neighborhood(reader, vertices, 1, (size_t[]){1, 1}, 2, 5, NULL, &levels,
                                         &lists, &error));
  CHECK(levels.count == 3 && levels.vertices[2] == 4 && lists.count == 2);
}

static void TestSearches(tilegraph_reader_t* reader) {
  const uint64_t source = 1;
  tilegraph_vertex_lists_t levels;
  CHECK_OK(tilegraph_find_levels(reader, &source, 1, NULL, &levels, &error));
  CHECK(levels.count == 4 && Equal(levels.offsets, (uint64_t[]){0, 1, 3, 4, 5}, 5));

  tilegraph_traversal_options_t options = {0};
  options.max_vertices = 3;
  CHECK_FAILS((tilegraph_find_levels(reader, &source, 1, &options, &levels, &error),
               levels.count == 2 && levels.offsets[2] == 3),
              "max_vertices = 3");

  const uint64_t* found = NULL;
  CHECK(tilegraph_find_shortest_path(reader, 2, 5, NULL, &found, &error) == 3);
  CHECK(Equal(found, (uint64_t[]){2, 4, 5}, 3));
  CHECK(tilegraph_find_shortest_path(reader, 5, 2, NULL, &found, &error) == 0);
  CHECK(tilegraph_find_common_neighbors(reader, 2, 3, NULL, &found, &error) == 1 && found[0] == 4);

  int call_count = 0;
  options = (tilegraph_traversal_options_t){tilegraph_in, 0, 0, CancelAtSecondCall, &call_count};
  CHECK_FAILS(tilegraph_find_shortest_path(reader, 5, 1, &options, &found, &error) == 0,
              "cancelled");
}

void TestTraversals(void) {
  const tilegraph_edge_t edges[] = {{1, 2}, {1, 3}, {2, 4}, {3, 4}, {4, 5}};
  tilegraph_store_t* store = tilegraph_store_open("traversals", "create_if_missing=true", &error);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, NULL, "create_if_missing=true", &error);
  CHECK_OK(tilegraph_write(graph, NULL, tilegraph_add, edges, 5, &error));
  CHECK_FAILS(!tilegraph_reader_open_filtered(graph, NULL, "weight", NULL, 0, NULL, 0, &error),
              "weight");

  /* The reader keeps its state, and the handles that it was made from. */
  tilegraph_reader_t* reader = tilegraph_reader_open(graph, NULL, &error);
  CHECK_OK(tilegraph_write(graph, NULL, tilegraph_remove, edges, 5, &error));
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
  TestBatches(reader);
  TestSearches(reader);
  tilegraph_reader_close(reader);
}
