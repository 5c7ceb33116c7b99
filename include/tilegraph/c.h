/* The C API, in the manner of rocksdb/c.h. docs/c-api.md lists the options, and the C++ headers say
 * more about what each call does. c_properties.h adds edge properties.
 *
 * A call that fails sets *errptr to a message, after freeing any that was there, and returns zero
 * or NULL. Set *errptr to NULL before the call, and free the message with tilegraph_free().
 * `options` strings have the form "name=value;name=value". Options of any type may be NULL.
 *
 * Stores and graphs are safe to use from many threads; cursors and loaders are for one at a time.
 * Handles keep alive the tilegraph handles that they were made from, so they may be closed in any
 * order, and closing NULL does nothing. RocksDB's own handles must outlive them. */

#pragma once

#include <stddef.h>
#include <stdint.h>

#include <rocksdb/c.h>

#include "tilegraph/export.h"
#include "tilegraph/version.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tilegraph_store_t tilegraph_store_t;
typedef struct tilegraph_graph_t tilegraph_graph_t;
typedef struct tilegraph_neighbor_cursor_t tilegraph_neighbor_cursor_t;
typedef struct tilegraph_edge_cursor_t tilegraph_edge_cursor_t;
typedef struct tilegraph_loader_t tilegraph_loader_t;

typedef struct tilegraph_edge_t {
  uint64_t source;
  uint64_t target;
} tilegraph_edge_t;

enum { tilegraph_out = 0, tilegraph_in = 1 };     /* Values of `direction`. */
enum { tilegraph_add = 0, tilegraph_remove = 1 }; /* Values of `change`. */

/* Frees a message, name or array that a call returned. */
TILEGRAPH_API void tilegraph_free(void* memory);

/* ---- Block compression, for a host that keeps its own keys. */

/* Sets up the options of a column family, after the host has set its table and compression options.
 * `key_fields` is a description, or NULL to have them learned. Needs RocksDB 10.9 or later. */
TILEGRAPH_API void tilegraph_configure_block_compression(rocksdb_options_t* options,
                                                         const char* key_fields, char** errptr);

/* ---- Stores: the column family that holds graphs. */

/* Opens a database of its own. */
TILEGRAPH_API tilegraph_store_t* tilegraph_store_open(const char* path, const char* options,
                                                      char** errptr);

/* Sets up the options of a host's column family. `policy` and `block_cache` may be NULL. */
TILEGRAPH_API void tilegraph_configure_options(rocksdb_options_t* options, const char* policy,
                                               rocksdb_cache_t* block_cache, char** errptr);

/* Sets up the options that open the database, so that it may be closed before its graphs.
 * tilegraph_configure_options() includes this, for a host that has one set of options. */
TILEGRAPH_API void tilegraph_configure_database(rocksdb_options_t* options, char** errptr);

/* Uses a column family that was opened with such options; NULL means the default one. */
TILEGRAPH_API tilegraph_store_t* tilegraph_store_attach(rocksdb_t* db,
                                                        rocksdb_column_family_handle_t* family,
                                                        char** errptr);
TILEGRAPH_API tilegraph_store_t* tilegraph_store_attach_transactiondb(
    rocksdb_transactiondb_t* db, rocksdb_column_family_handle_t* family, char** errptr);
TILEGRAPH_API tilegraph_store_t* tilegraph_store_attach_optimistictransactiondb(
    rocksdb_optimistictransactiondb_t* db, rocksdb_column_family_handle_t* family, char** errptr);

/* Frees the handle even if it fails. A database of its own closes with its last handle; close this
 * one last to hear of errors. */
TILEGRAPH_API void tilegraph_store_close(tilegraph_store_t* store, char** errptr);

/* Returns names up to a NULL, all in one allocation. */
TILEGRAPH_API char** tilegraph_store_list_graphs(tilegraph_store_t* store, char** errptr);
TILEGRAPH_API void tilegraph_store_drop_graph(tilegraph_store_t* store, const char* name,
                                              char** errptr);
TILEGRAPH_API void tilegraph_store_compact(tilegraph_store_t* store, char** errptr);

/* ---- Graphs. A `name` of NULL means "default". */

TILEGRAPH_API tilegraph_graph_t* tilegraph_graph_open(tilegraph_store_t* store, const char* name,
                                                      const char* options, char** errptr);

/* Another handle to the graph, whose queries, cursors and writes go through the transaction. */
TILEGRAPH_API tilegraph_graph_t* tilegraph_graph_in_transaction(tilegraph_graph_t* graph,
                                                                rocksdb_transaction_t* transaction,
                                                                unsigned char for_update,
                                                                char** errptr);
TILEGRAPH_API void tilegraph_graph_close(tilegraph_graph_t* graph);

/* Adds or removes the edges atomically: at once, or when the host writes its batch. */
TILEGRAPH_API void tilegraph_write(tilegraph_graph_t* graph, const rocksdb_writeoptions_t* options,
                                   int change, const tilegraph_edge_t* edges, size_t count,
                                   char** errptr);
TILEGRAPH_API void tilegraph_write_to_batch(tilegraph_graph_t* graph, rocksdb_writebatch_t* batch,
                                            int change, const tilegraph_edge_t* edges, size_t count,
                                            char** errptr);

/* Makes several writes, so it fails on a handle that is in a transaction. */
TILEGRAPH_API void tilegraph_remove_vertex(tilegraph_graph_t* graph,
                                           const rocksdb_writeoptions_t* options, uint64_t vertex,
                                           char** errptr);

TILEGRAPH_API unsigned char tilegraph_has_edge(tilegraph_graph_t* graph,
                                               const rocksdb_readoptions_t* options,
                                               uint64_t source, uint64_t target, char** errptr);
TILEGRAPH_API uint64_t tilegraph_degree(tilegraph_graph_t* graph,
                                        const rocksdb_readoptions_t* options, uint64_t vertex,
                                        int direction, char** errptr);
TILEGRAPH_API uint64_t tilegraph_count_edges(tilegraph_graph_t* graph,
                                             const rocksdb_readoptions_t* options, char** errptr);

/* Returns an array of *count neighbours, ascending: at most `limit`, from the id `first` on. */
TILEGRAPH_API uint64_t* tilegraph_neighbors(tilegraph_graph_t* graph,
                                            const rocksdb_readoptions_t* options, uint64_t vertex,
                                            int direction, uint64_t first, size_t limit,
                                            size_t* count, char** errptr);

/* Returns the lists of all `vertices` in one array, and sets degrees[i] to the length of list i. */
TILEGRAPH_API uint64_t* tilegraph_multi_neighbors(tilegraph_graph_t* graph,
                                                  const rocksdb_readoptions_t* options,
                                                  const uint64_t* vertices, size_t count,
                                                  int direction, size_t* degrees, char** errptr);

/* ---- Names, for a graph with "ids=name". They may hold any bytes. */

typedef struct {
  const char* source;
  size_t source_size;
  const char* target;
  size_t target_size;
} tilegraph_named_edge_t;

/* These three add the names that are new, too. For a transaction or a batch, they write those names
 * to the database at once, and put only the edges into it. */
TILEGRAPH_API void tilegraph_add_named_edge(tilegraph_graph_t* graph,
                                            const rocksdb_writeoptions_t* options,
                                            const char* source, size_t source_size,
                                            const char* target, size_t target_size, char** errptr);
TILEGRAPH_API void tilegraph_add_named_edges(tilegraph_graph_t* graph,
                                             const rocksdb_writeoptions_t* options,
                                             const tilegraph_named_edge_t* edges, size_t count,
                                             char** errptr);
TILEGRAPH_API void tilegraph_add_named_edges_to_batch(tilegraph_graph_t* graph,
                                                      rocksdb_writebatch_t* batch,
                                                      const tilegraph_named_edge_t* edges,
                                                      size_t count, char** errptr);

/* Removes the vertex's edges, and then its name; tilegraph_store_compact() removes the name from
 * the files. Returns zero, and no error, if there is no such vertex. Fails on a handle that is in a
 * transaction. */
TILEGRAPH_API unsigned char tilegraph_erase_named_vertex(tilegraph_graph_t* graph,
                                                         const rocksdb_writeoptions_t* options,
                                                         const char* name, size_t size,
                                                         char** errptr);

/* These two return zero or NULL, and no error, if there is no such vertex. */
TILEGRAPH_API unsigned char tilegraph_find_vertex(tilegraph_graph_t* graph,
                                                  const rocksdb_readoptions_t* options,
                                                  const char* name, size_t size, uint64_t* vertex,
                                                  char** errptr);
TILEGRAPH_API char* tilegraph_find_name(tilegraph_graph_t* graph,
                                        const rocksdb_readoptions_t* options, uint64_t vertex,
                                        size_t* size, char** errptr);

/* No name has this id. */
#define TILEGRAPH_NO_VERTEX UINT64_MAX

/* Sets vertices[i] to the id of names[i], or to TILEGRAPH_NO_VERTEX. Returns how many it found. */
TILEGRAPH_API size_t tilegraph_find_vertices(tilegraph_graph_t* graph,
                                             const rocksdb_readoptions_t* options,
                                             const char* const* names, const size_t* sizes,
                                             size_t count, uint64_t* vertices, char** errptr);

/* Returns `count` names in one allocation, and sets their `sizes`. A missing name is NULL. */
TILEGRAPH_API char** tilegraph_find_names(tilegraph_graph_t* graph,
                                          const rocksdb_readoptions_t* options,
                                          const uint64_t* vertices, size_t count, size_t* sizes,
                                          char** errptr);

/* ---- Cursors see the state at their creation. Each `next` returns how many items it points
 * to, or zero at the end. They are valid until the next call on the cursor. */

TILEGRAPH_API tilegraph_neighbor_cursor_t* tilegraph_neighbor_cursor_open(
    tilegraph_graph_t* graph, const rocksdb_readoptions_t* options, uint64_t vertex, int direction,
    char** errptr);

/* Moves to the first neighbour that is at least `first`. A new cursor is at the first of all. */
TILEGRAPH_API void tilegraph_neighbor_cursor_seek(tilegraph_neighbor_cursor_t* cursor,
                                                  uint64_t first, char** errptr);
TILEGRAPH_API size_t tilegraph_neighbor_cursor_next(tilegraph_neighbor_cursor_t* cursor,
                                                    const uint64_t** neighbors, char** errptr);
TILEGRAPH_API void tilegraph_neighbor_cursor_close(tilegraph_neighbor_cursor_t* cursor);

TILEGRAPH_API tilegraph_edge_cursor_t* tilegraph_edge_cursor_open(
    tilegraph_graph_t* graph, const rocksdb_readoptions_t* options, const char* scan_options,
    char** errptr);
TILEGRAPH_API size_t tilegraph_edge_cursor_next(tilegraph_edge_cursor_t* cursor,
                                                const tilegraph_edge_t** edges, char** errptr);
TILEGRAPH_API void tilegraph_edge_cursor_close(tilegraph_edge_cursor_t* cursor);

/* ---- Bulk load. All or nothing: closing a loader that has not finished abandons the load. */

TILEGRAPH_API tilegraph_loader_t* tilegraph_loader_open(tilegraph_store_t* store, const char* name,
                                                        const char* options, char** errptr);
TILEGRAPH_API void tilegraph_loader_add(tilegraph_loader_t* loader, const tilegraph_edge_t* edges,
                                        size_t count, char** errptr);
TILEGRAPH_API void tilegraph_loader_add_named(tilegraph_loader_t* loader, const char* source,
                                              size_t source_size, const char* target,
                                              size_t target_size, char** errptr);

/* Returns the number of edges that the graph now has. */
TILEGRAPH_API uint64_t tilegraph_loader_finish(tilegraph_loader_t* loader, char** errptr);
TILEGRAPH_API void tilegraph_loader_close(tilegraph_loader_t* loader);

/* Folds recent changes into the compressed base if that is due, as a thread otherwise does. */
TILEGRAPH_API void tilegraph_fold_if_due(tilegraph_graph_t* graph, char** errptr);

/* The fields of GraphCounters in counters.h. */
typedef struct tilegraph_counters_t {
  uint64_t base_arcs;
  uint64_t base_bytes;
  uint64_t live_bytes;
  uint64_t folds;
  uint64_t cache_hits;
  uint64_t cache_misses;
  uint64_t cache_bytes;
  uint64_t numbering_bytes;
} tilegraph_counters_t;

/* Always fills `counters`. Sets *last_fold_error as it would *errptr, if the last fold failed. */
TILEGRAPH_API void tilegraph_get_counters(tilegraph_graph_t* graph, tilegraph_counters_t* counters,
                                          char** last_fold_error);

/* Rewrites a graph as a load would store it: in place, or into `destination` unless that is NULL.
 */
TILEGRAPH_API void tilegraph_repack(tilegraph_graph_t* graph, tilegraph_store_t* destination,
                                    const char* options, char** errptr);

#ifdef __cplusplus
}
#endif
