/* Traversals in C, with the conventions of c.h. adjacency.h and traversal.h say more about what
 * each call does. See docs/traversals.md. */

#pragma once

#include "tilegraph/c.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One state of a graph, for one thread at a time. What its calls return belongs to the reader, and
 * is valid until its next call has returned. So a result may be the next call's input. */
typedef struct tilegraph_reader_t tilegraph_reader_t;

/* List i is from vertices[offsets[i]] up to vertices[offsets[i + 1]]. */
typedef struct tilegraph_vertex_lists_t {
  size_t count;
  const uint64_t* offsets;
  const uint64_t* vertices;
} tilegraph_vertex_lists_t;

/* All zeros, like a NULL pointer to it, means out-edges without limits. */
typedef struct tilegraph_traversal_options_t {
  int direction;
  uint64_t max_hops;
  uint64_t max_vertices;

  /* Called before each batch of rows. A result other than 0 makes the traversal fail. */
  int (*is_cancelled)(void* context);
  void* context;
} tilegraph_traversal_options_t;

/* Sees the snapshot of `options`, or else the state at this call. */
TILEGRAPH_API tilegraph_reader_t* tilegraph_reader_open(tilegraph_graph_t* graph,
                                                        const rocksdb_readoptions_t* options,
                                                        char** errptr);

/* Sees only the edges whose property `column` lies from `min` to `max`, both included. A bound is
 * NULL for none, or points to the bytes of a value: an unsigned char for a bool, an int64_t for an
 * int64 or a timestamp, a double, or the text itself. */
TILEGRAPH_API tilegraph_reader_t* tilegraph_reader_open_filtered(
    tilegraph_graph_t* graph, const rocksdb_readoptions_t* options, const char* column,
    const void* min, size_t min_size, const void* max, size_t max_size, char** errptr);

TILEGRAPH_API void tilegraph_reader_close(tilegraph_reader_t* reader);

/* The first `limit` neighbours of each vertex, ascending. SIZE_MAX means all. */
TILEGRAPH_API void tilegraph_read_neighbors(tilegraph_reader_t* reader, const uint64_t* vertices,
                                            size_t count, int direction, size_t limit,
                                            tilegraph_vertex_lists_t* lists, char** errptr);

/* Fills the caller's `degrees`, which has `count` elements. */
TILEGRAPH_API void tilegraph_read_degrees(tilegraph_reader_t* reader, const uint64_t* vertices,
                                          size_t count, int direction, uint64_t* degrees,
                                          char** errptr);

/* A uniform sample of `fanout` distinct neighbours for each vertex. */
TILEGRAPH_API void tilegraph_sample_neighbors(tilegraph_reader_t* reader, const uint64_t* vertices,
                                              size_t count, int direction, size_t fanout,
                                              uint64_t seed, tilegraph_vertex_lists_t* lists,
                                              char** errptr);

/* The same over `hop_count` hops. List h of `levels` has the vertices first reached by hop h, and
 * list i of `neighbors` the sample of levels->vertices[i]. */
TILEGRAPH_API void tilegraph_sample_neighborhood(
    tilegraph_reader_t* reader, const uint64_t* vertices, size_t count, const size_t* fanouts,
    size_t hop_count, uint64_t seed, const tilegraph_traversal_options_t* options,
    tilegraph_vertex_lists_t* levels, tilegraph_vertex_lists_t* neighbors, char** errptr);

/* One list for each distance from the nearest source. If it fails because of `max_vertices`,
 * `levels` still has that many nearest vertices. */
TILEGRAPH_API void tilegraph_find_levels(tilegraph_reader_t* reader, const uint64_t* sources,
                                         size_t count, const tilegraph_traversal_options_t* options,
                                         tilegraph_vertex_lists_t* levels, char** errptr);

/* Returns the number of vertices in `path`, or 0 if there is no path. */
TILEGRAPH_API size_t tilegraph_find_shortest_path(tilegraph_reader_t* reader, uint64_t source,
                                                  uint64_t target,
                                                  const tilegraph_traversal_options_t* options,
                                                  const uint64_t** path, char** errptr);

/* Returns the number of vertices in `common`, which ascend. */
TILEGRAPH_API size_t tilegraph_find_common_neighbors(tilegraph_reader_t* reader, uint64_t first,
                                                     uint64_t second,
                                                     const tilegraph_traversal_options_t* options,
                                                     const uint64_t** common, char** errptr);

#ifdef __cplusplus
}
#endif
