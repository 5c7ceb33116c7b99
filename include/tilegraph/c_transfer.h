/* Moves one graph between databases as table files, in C, with the conventions of c.h. transfer.h
 * says more about what each call does. See docs/operations.md. */

#pragma once

#include "tilegraph/c.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Writes a snapshot of the graph into `directory`, which is missing or empty. It fails on a handle
 * that is in a transaction, whose writes the files would lack. */
TILEGRAPH_API void tilegraph_write_graph_files(tilegraph_graph_t* graph, const char* directory,
                                               char** errptr);

/* Creates the graph `name` from those files in one atomic step. NULL means "default". */
TILEGRAPH_API void tilegraph_store_ingest_graph_files(tilegraph_store_t* store, const char* name,
                                                      const char* directory, char** errptr);

#ifdef __cplusplus
}
#endif
