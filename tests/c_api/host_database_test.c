/* Shows that each of RocksDB's handles that tilegraph takes has its effect. */

#include "checks.h"

static const char* const kFamilyNames[] = {"default", "edges"};
static const tilegraph_edge_t kEdges[] = {{1, 2}, {3, 4}};

static rocksdb_options_t* NewHostOptions(void) {
  rocksdb_options_t* options = rocksdb_options_create();
  rocksdb_options_set_create_if_missing(options, 1);
  rocksdb_options_set_create_missing_column_families(options, 1);
  return options;
}

static void CheckBatchAndSnapshot(rocksdb_t* db, tilegraph_graph_t* graph) {
  rocksdb_writeoptions_t* write = rocksdb_writeoptions_create();
  rocksdb_readoptions_t* before = rocksdb_readoptions_create();
  const rocksdb_snapshot_t* snapshot = rocksdb_create_snapshot(db);
  rocksdb_readoptions_set_snapshot(before, snapshot);

  rocksdb_writebatch_t* batch = rocksdb_writebatch_create();
  rocksdb_writebatch_put(batch, "since", 5, "2019", 4);
  CHECK_OK(tilegraph_write_to_batch(graph, batch, tilegraph_add, kEdges, 2, &error));
  CHECK(!tilegraph_has_edge(graph, NULL, 1, 2, &error));
  CHECK_OK(rocksdb_write(db, write, batch, &error));
  CHECK(tilegraph_has_edge(graph, NULL, 1, 2, &error));
  CHECK(!tilegraph_has_edge(graph, before, 1, 2, &error));

  /* RocksDB refuses this pair of options. */
  rocksdb_writeoptions_set_sync(write, 1);
  rocksdb_writeoptions_disable_WAL(write, 1);
  tilegraph_write(graph, write, tilegraph_remove, kEdges, 2, &error);
  CHECK_FAILS(tilegraph_count_edges(graph, NULL, &error) == 2, "WAL");

  rocksdb_writebatch_destroy(batch);
  rocksdb_release_snapshot(db, snapshot);
  rocksdb_readoptions_destroy(before);
  rocksdb_writeoptions_destroy(write);
}

static void CheckNamedEdgesInBatch(rocksdb_t* db, tilegraph_store_t* store) {
  tilegraph_graph_t* graph =
      tilegraph_graph_open(store, "named", "create_if_missing=true;ids=name", &error);
  const tilegraph_named_edge_t edges[] = {{"Ada", 3, "Bo", 2}, {"Bo", 2, "Cy", 2}};
  rocksdb_writeoptions_t* write = rocksdb_writeoptions_create();
  rocksdb_writebatch_t* batch = rocksdb_writebatch_create();
  CHECK_OK(tilegraph_add_named_edges_to_batch(graph, batch, edges, 2, &error));
  CHECK(tilegraph_count_edges(graph, NULL, &error) == 0);
  CHECK_OK(rocksdb_write(db, write, batch, &error));
  CHECK(tilegraph_has_edge(graph, NULL, 1, 2, &error));
  rocksdb_writebatch_destroy(batch);
  rocksdb_writeoptions_destroy(write);
  tilegraph_graph_close(graph);
}

void TestHostDatabase(void) {
  rocksdb_options_t* plain = NewHostOptions();
  rocksdb_options_t* tiled = rocksdb_options_create();
  rocksdb_cache_t* cache = rocksdb_cache_create_lru(1 << 20);
  tilegraph_configure_options(tiled, "colour=red", NULL, &error);
  CHECK_FAILS(1, "colour");
  CHECK_OK(tilegraph_configure_options(tiled, "settled_codec=lz4", cache, &error));
  const rocksdb_options_t* options[] = {plain, tiled};
  rocksdb_column_family_handle_t* families[2];
  rocksdb_t* db =
      rocksdb_open_column_families(plain, "host", 2, kFamilyNames, options, families, &error);
  CHECK(db != NULL);

  CHECK_FAILS(!tilegraph_store_attach(db, NULL, &error), "default");
  tilegraph_store_t* store = tilegraph_store_attach(db, families[1], &error);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, NULL, "create_if_missing=true", &error);
  CheckBatchAndSnapshot(db, graph);
  CheckNamedEdgesInBatch(db, store);
  CHECK_OK(tilegraph_store_compact(store, &error));
  CHECK(tilegraph_has_edge(graph, NULL, 3, 4, &error) && rocksdb_cache_get_usage(cache) > 0);

  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
  rocksdb_column_family_handle_destroy(families[0]);
  rocksdb_column_family_handle_destroy(families[1]);
  rocksdb_close(db);
  rocksdb_cache_destroy(cache);
  rocksdb_options_destroy(tiled);
  rocksdb_options_destroy(plain);
}

void TestHostTransaction(void) {
  rocksdb_options_t* options = NewHostOptions();
  CHECK_OK(tilegraph_configure_options(options, NULL, NULL, &error));
  rocksdb_transactiondb_options_t* db_options = rocksdb_transactiondb_options_create();
  rocksdb_transactiondb_t* db = rocksdb_transactiondb_open(options, db_options, "locks", &error);
  CHECK(db != NULL);
  tilegraph_store_t* store = tilegraph_store_attach_transactiondb(db, NULL, &error);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, NULL, "create_if_missing=true", &error);

  rocksdb_writeoptions_t* write = rocksdb_writeoptions_create();
  rocksdb_transaction_options_t* begin = rocksdb_transaction_options_create();
  rocksdb_transaction_t* transaction = rocksdb_transaction_begin(db, write, begin, NULL);
  tilegraph_graph_t* inside = tilegraph_graph_in_transaction(graph, transaction, 1, &error);
  CHECK_OK(tilegraph_write(inside, NULL, tilegraph_add, kEdges, 2, &error));
  CHECK(tilegraph_has_edge(inside, NULL, 1, 2, &error));
  CHECK(!tilegraph_has_edge(graph, NULL, 1, 2, &error));
  tilegraph_remove_vertex(inside, NULL, 1, &error);
  CHECK_FAILS(1, "transaction");
  tilegraph_graph_t* named =
      tilegraph_graph_open(store, "named", "create_if_missing=true;ids=name", &error);
  tilegraph_graph_t* named_inside = tilegraph_graph_in_transaction(named, transaction, 0, &error);
  CHECK_OK(tilegraph_add_named_edge(named_inside, NULL, "Ada", 3, "Bo", 2, &error));
  CHECK(tilegraph_count_edges(named, NULL, &error) == 0);
  CHECK_FAILS(!tilegraph_erase_named_vertex(named_inside, NULL, "Bo", 2, &error), "transaction");
  CHECK_OK(rocksdb_transaction_commit(transaction, &error));
  CHECK(tilegraph_count_edges(named, NULL, &error) == 1);
  tilegraph_graph_close(named_inside);
  tilegraph_graph_close(named);
  CHECK(tilegraph_count_edges(graph, NULL, &error) == 2);

  tilegraph_graph_close(inside);
  rocksdb_transaction_destroy(transaction);
  rocksdb_transaction_options_destroy(begin);
  rocksdb_writeoptions_destroy(write);
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
  rocksdb_transactiondb_close(db);
  rocksdb_transactiondb_options_destroy(db_options);
  rocksdb_options_destroy(options);
}

void TestHostOptimisticTransaction(void) {
  rocksdb_options_t* options = NewHostOptions();
  CHECK_OK(tilegraph_configure_options(options, NULL, NULL, &error));
  rocksdb_optimistictransactiondb_t* db =
      rocksdb_optimistictransactiondb_open(options, "optimistic", &error);
  CHECK(db != NULL);
  tilegraph_store_t* store = tilegraph_store_attach_optimistictransactiondb(db, NULL, &error);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, NULL, "create_if_missing=true", &error);
  rocksdb_writeoptions_t* write = rocksdb_writeoptions_create();
  rocksdb_optimistictransaction_options_t* begin = rocksdb_optimistictransaction_options_create();

  enum { kOtherRow, kSameRow, kDrop };
  for (int rival = kOtherRow; rival <= kDrop; ++rival) {
    rocksdb_transaction_t* transaction =
        rocksdb_optimistictransaction_begin(db, write, begin, NULL);
    tilegraph_graph_t* inside = tilegraph_graph_in_transaction(graph, transaction, 1, &error);
    CHECK_OK(tilegraph_degree(inside, NULL, kEdges[kSameRow].source, tilegraph_out, &error));
    if (rival == kDrop) {
      CHECK_OK(tilegraph_store_drop_graph(store, NULL, &error));
    } else {
      CHECK_OK(tilegraph_write(graph, NULL, tilegraph_add, &kEdges[rival], 1, &error));
    }
    rocksdb_transaction_commit(transaction, &error);
    if (rival != kOtherRow) CHECK_FAILS(1, "Resource busy");
    CHECK_OK(tilegraph_graph_close(inside));
    rocksdb_transaction_destroy(transaction);
  }

  rocksdb_optimistictransaction_options_destroy(begin);
  rocksdb_writeoptions_destroy(write);
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
  rocksdb_optimistictransactiondb_close(db);
  rocksdb_options_destroy(options);
}

/* Only a fold's own writes move the sequence number here. */
void TestFolds(void) {
  rocksdb_options_t* options = NewHostOptions();
  CHECK_OK(tilegraph_configure_options(options, NULL, NULL, &error));
  rocksdb_t* db = rocksdb_open(options, "folds", &error);
  tilegraph_store_t* store = tilegraph_store_attach(db, NULL, &error);
  CHECK_FAILS(!tilegraph_graph_open(store, NULL, "auto_fold=never", &error), "auto_fold");
  tilegraph_graph_t* graph = tilegraph_graph_open(
      store, NULL, "create_if_missing=true;auto_fold=false;fold_foreign_writes=true", &error);
  uint64_t sequence = rocksdb_get_latest_sequence_number(db);
  CHECK_OK(tilegraph_fold_if_due(graph, &error));
  CHECK(rocksdb_get_latest_sequence_number(db) == sequence);

  for (uint64_t vertex = 0; vertex < 5000; ++vertex) {
    const tilegraph_edge_t edge = {vertex << 32, vertex};
    CHECK_OK(tilegraph_write(graph, NULL, tilegraph_add, &edge, 1, &error));
  }
  sequence = rocksdb_get_latest_sequence_number(db);
  CHECK_OK(tilegraph_fold_if_due(graph, &error));
  CHECK(rocksdb_get_latest_sequence_number(db) > sequence);
  CHECK_OK(tilegraph_repack(graph, NULL, "reorder=true", &error));
  CHECK(tilegraph_count_edges(graph, NULL, &error) == 5000);

  tilegraph_loader_t* loader = tilegraph_loader_open(store, NULL, "reorder=true", &error);
  tilegraph_fold_if_due(graph, &error);
  CHECK_FAILS(loader != NULL, "being loaded");
  tilegraph_loader_close(loader);
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
  rocksdb_close(db);
  rocksdb_options_destroy(options);
}
