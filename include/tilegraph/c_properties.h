/* The C API for edge properties. The conventions of c.h apply, and properties.h and graph.h say
 * more about what each call does.
 *
 * The options "properties=time:timestamp,weight:float64;edge_key=time" give a schema to
 * tilegraph_graph_open() and tilegraph_loader_open(). */

#pragma once

#include "tilegraph/c.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tilegraph_table_t tilegraph_table_t;
typedef struct tilegraph_record_cursor_t tilegraph_record_cursor_t;

/* Values of `type`. Only a value can have the first. */
enum {
  tilegraph_null = 0,
  tilegraph_bool = 1,
  tilegraph_int64 = 2,
  tilegraph_float64 = 3,
  tilegraph_timestamp = 4,
  tilegraph_string = 5,
  tilegraph_bytes = 6
};

typedef struct tilegraph_property_t {
  const char* name;
  int type;
} tilegraph_property_t;

/* Only the fields of `type` are read. A zeroed struct is null. */
typedef struct tilegraph_value_t {
  int type;
  int64_t integer; /* A bool, an int64, or a timestamp in microseconds since 1970. */
  double float64;
  const char* data; /* A string or bytes, without a terminating zero. */
  size_t size;
} tilegraph_value_t;

typedef struct tilegraph_named_value_t {
  const char* name;
  tilegraph_value_t value;
} tilegraph_named_value_t;

/* ---- Schemas. */

typedef struct tilegraph_schema_t {
  const tilegraph_property_t* properties;
  size_t property_count;
  const char* edge_key; /* NULL if the graph has none. */
} tilegraph_schema_t;

/* Returns one allocation, for tilegraph_free(). */
TILEGRAPH_API tilegraph_schema_t* tilegraph_get_schema(tilegraph_graph_t* graph, char** errptr);

/* Appends a property, which is null on all existing edges. Fails on a handle that is in a
 * transaction. */
TILEGRAPH_API void tilegraph_add_property(tilegraph_graph_t* graph, const char* name, int type,
                                          char** errptr);

/* ---- Tables hold edges and their values by column, for writes and as results. A table is for one
 * thread at a time. Pointers into it are valid until it is changed or destroyed. */

/* A table for results needs no `properties`, since a query replaces its columns. */
TILEGRAPH_API tilegraph_table_t* tilegraph_table_create(const tilegraph_property_t* properties,
                                                        size_t property_count, char** errptr);
TILEGRAPH_API void tilegraph_table_destroy(tilegraph_table_t* table);

/* Copies `row_count` edges, or none if a value has the wrong type. `values` has a value for each
 * column of the first edge, then of the second, and so on. If `edges` is NULL, all ids are 0. */
TILEGRAPH_API void tilegraph_table_append(tilegraph_table_t* table, const tilegraph_edge_t* edges,
                                          const tilegraph_value_t* values, size_t row_count,
                                          char** errptr);

/* Removes the rows, and keeps the columns. */
TILEGRAPH_API void tilegraph_table_clear(tilegraph_table_t* table);

TILEGRAPH_API size_t tilegraph_table_get_row_count(const tilegraph_table_t* table);
TILEGRAPH_API size_t tilegraph_table_get_column_count(const tilegraph_table_t* table);
TILEGRAPH_API const uint64_t* tilegraph_table_get_sources(const tilegraph_table_t* table);
TILEGRAPH_API const uint64_t* tilegraph_table_get_targets(const tilegraph_table_t* table);

/* The buffers of an Arrow array of the type boolean, int64, float64, timestamp[us], large_utf8 or
 * large_binary. They are the table's own memory, aligned to 8 bytes. */
typedef struct tilegraph_column_t {
  tilegraph_property_t property;
  size_t null_count;
  const void* validity; /* A bit for each row, which is 0 for a null. NULL if there is no null. */
  const void* values;   /* Bits, int64_t or double. For a string or bytes, int64_t offsets. */
  const char* data;     /* Row i has the bytes from offset i up to offset i + 1. */
} tilegraph_column_t;

/* These two fail if an index is out of range. */
TILEGRAPH_API void tilegraph_table_get_column(const tilegraph_table_t* table, size_t column_index,
                                              tilegraph_column_t* column, char** errptr);
TILEGRAPH_API void tilegraph_table_get_value(const tilegraph_table_t* table, size_t row_index,
                                             size_t column_index, tilegraph_value_t* value,
                                             char** errptr);

/* ---- Writes are atomic, and go through the handle's transaction if it has one. */

/* Adds an edge, or replaces all of its values. A property that is not named becomes null. */
TILEGRAPH_API void tilegraph_put_edge(tilegraph_graph_t* graph,
                                      const rocksdb_writeoptions_t* options, uint64_t source,
                                      uint64_t target, const tilegraph_named_value_t* values,
                                      size_t value_count, char** errptr);
TILEGRAPH_API void tilegraph_put_edge_to_batch(tilegraph_graph_t* graph,
                                               rocksdb_writebatch_t* batch, uint64_t source,
                                               uint64_t target,
                                               const tilegraph_named_value_t* values,
                                               size_t value_count, char** errptr);

/* Removes the one parallel edge that has the edge key `key`. */
TILEGRAPH_API void tilegraph_remove_parallel_edge(tilegraph_graph_t* graph,
                                                  const rocksdb_writeoptions_t* options,
                                                  uint64_t source, uint64_t target, int64_t key,
                                                  char** errptr);

/* tilegraph_add puts each edge of the table. tilegraph_remove removes it, or all parallel edges of
 * its pair if the table has no column for the edge key. */
TILEGRAPH_API void tilegraph_write_table(tilegraph_graph_t* graph,
                                         const rocksdb_writeoptions_t* options, int change,
                                         const tilegraph_table_t* table, char** errptr);
TILEGRAPH_API void tilegraph_write_table_to_batch(tilegraph_graph_t* graph,
                                                  rocksdb_writebatch_t* batch, int change,
                                                  const tilegraph_table_t* table, char** errptr);

/* For "ids=name": sets vertices[i] to the id of names[i], for the calls above. New names are
 * written to the database at once, even on a handle that is in a transaction. */
TILEGRAPH_API void tilegraph_find_or_add_vertices(tilegraph_graph_t* graph,
                                                  const char* const* names, const size_t* sizes,
                                                  size_t count, uint64_t* vertices, char** errptr);

/* ---- Bulk load. Of two edges with the same endpoints and edge key, the later one stays. */

TILEGRAPH_API void tilegraph_loader_add_table(tilegraph_loader_t* loader,
                                              const tilegraph_table_t* table, char** errptr);

/* `edges` has the names for each row of `table`, whose ids are ignored. */
TILEGRAPH_API void tilegraph_loader_add_named_table(tilegraph_loader_t* loader,
                                                    const tilegraph_named_edge_t* edges,
                                                    size_t edge_count,
                                                    const tilegraph_table_t* table, char** errptr);

/* ---- Queries. */

/* The fields of EdgeQuery in properties.h. A zeroed struct selects all out-edges with all their
 * properties, ascending by neighbour and then by edge key. */
typedef struct tilegraph_query_t {
  int direction;

  unsigned char has_neighbor;
  uint64_t neighbor;
  unsigned char has_key;
  int64_t key;

  const char* const* columns; /* NULL means all. */
  size_t column_count;

  const char* filter_column; /* NULL means no filter. The bounds are included; a null is none. */
  tilegraph_value_t filter_min;
  tilegraph_value_t filter_max;

  const char* order_by; /* May be NULL. */
  unsigned char descending;

  unsigned char has_limit;
  size_t limit;

  const char* page_token; /* May point into the table that receives the next page. */
  size_t page_token_size;
} tilegraph_query_t;

/* Replaces the contents of `table` with the edges of `vertex` that `query` selects, and returns
 * their count. `query` may be NULL. An error leaves the table without rows. */
TILEGRAPH_API size_t tilegraph_get_edges(tilegraph_graph_t* graph,
                                         const rocksdb_readoptions_t* options, uint64_t vertex,
                                         const tilegraph_query_t* query, tilegraph_table_t* table,
                                         char** errptr);

/* The token that continues the query that filled `table`, or NULL if its limit was not reached. */
TILEGRAPH_API const char* tilegraph_table_get_page_token(const tilegraph_table_t* table,
                                                         size_t* size);

/* As tilegraph_degree(), but counts each parallel edge. */
TILEGRAPH_API uint64_t tilegraph_count_records(tilegraph_graph_t* graph,
                                               const rocksdb_readoptions_t* options,
                                               uint64_t vertex, int direction, char** errptr);

/* As tilegraph_edge_cursor_open(), with parallel edges and `columns`. NULL means all columns. */
TILEGRAPH_API tilegraph_record_cursor_t* tilegraph_record_cursor_open(
    tilegraph_graph_t* graph, const rocksdb_readoptions_t* options, const char* scan_options,
    const char* const* columns, size_t column_count, char** errptr);

/* Replaces the contents of `table` with the next few thousand edges, and returns their count, or
 * zero at the end. The table may outlive the cursor. */
TILEGRAPH_API size_t tilegraph_record_cursor_next(tilegraph_record_cursor_t* cursor,
                                                  tilegraph_table_t* table, char** errptr);
TILEGRAPH_API void tilegraph_record_cursor_close(tilegraph_record_cursor_t* cursor);

#ifdef __cplusplus
}
#endif
