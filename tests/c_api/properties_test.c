/* The calls of c_properties.h. */

#include <math.h>
#include <string.h>

#include "checks.h"
#include "tilegraph/c_properties.h"

#define MESSAGE_OPTIONS \
  "create_if_missing=true;properties=time:timestamp, text:string;edge_key=time"

static const tilegraph_property_t kMessageProperties[] = {{"time", tilegraph_timestamp},
                                                          {"text", tilegraph_string}};

static tilegraph_value_t MakeTimestamp(int64_t microseconds) {
  return (tilegraph_value_t){.type = tilegraph_timestamp, .integer = microseconds};
}

static tilegraph_value_t MakeString(const char* text) {
  return (tilegraph_value_t){.type = tilegraph_string, .data = text, .size = strlen(text)};
}

static tilegraph_value_t GetValue(const tilegraph_table_t* table, size_t row, size_t column) {
  tilegraph_value_t value;
  CHECK_OK(tilegraph_table_get_value(table, row, column, &value, &error));
  return value;
}

static tilegraph_column_t GetColumn(const tilegraph_table_t* table, size_t index) {
  tilegraph_column_t column;
  CHECK_OK(tilegraph_table_get_column(table, index, &column, &error));
  return column;
}

/* Vertex 1 sends a message at each time from 0 to 9, to the vertices 2 and 3 in turn. */
static tilegraph_table_t* CreateMessageTable(void) {
  tilegraph_table_t* table = tilegraph_table_create(kMessageProperties, 2, &error);
  for (int64_t time = 0; time < 10; ++time) {
    const tilegraph_edge_t edge = {1, 2 + (uint64_t)time % 2};
    const tilegraph_value_t values[] = {MakeTimestamp(time), MakeString(time < 9 ? "old" : "new")};
    CHECK_OK(tilegraph_table_append(table, &edge, values, 1, &error));
  }
  return table;
}

static void CheckValuesAndArrowBuffers(tilegraph_store_t* store) {
  tilegraph_graph_t* graph = tilegraph_graph_open(
      store, "types",
      "create_if_missing=true;properties=a:bool,b:int64,c:float64,d:timestamp,e:x:string", &error);
  CHECK_OK(tilegraph_add_property(graph, "f", tilegraph_bytes, &error));
  tilegraph_schema_t* schema = tilegraph_get_schema(graph, &error);
  CHECK(schema->property_count == 6 && schema->edge_key == NULL);
  CHECK(strcmp(schema->properties[4].name, "e:x") == 0);
  for (int i = 0; i < 6; ++i) CHECK(schema->properties[i].type == tilegraph_bool + i);
  tilegraph_free(schema);

  const tilegraph_named_value_t values[] = {
      {"a", {.type = tilegraph_bool, .integer = 1}},
      {"b", {.type = tilegraph_int64, .integer = INT64_MIN}},
      {"c", {.type = tilegraph_float64, .float64 = -0.0}},
      {"d", MakeTimestamp(-5)},
      {"e:x", MakeString("text")},
      {"f", {.type = tilegraph_bytes, .data = "\0\xff", .size = 2}}};
  CHECK_OK(tilegraph_put_edge(graph, NULL, 1, 2, NULL, 0, &error));
  CHECK_OK(tilegraph_put_edge(graph, NULL, 1, 3, values, 6, &error));
  tilegraph_table_t* table = tilegraph_table_create(NULL, 0, &error);
  CHECK(tilegraph_get_edges(graph, NULL, 1, NULL, table, &error) == 2);
  tilegraph_graph_close(graph);

  CHECK(tilegraph_table_get_row_count(table) == 2 && tilegraph_table_get_column_count(table) == 6);
  CHECK(tilegraph_table_get_sources(table)[1] == 1 && tilegraph_table_get_targets(table)[1] == 3);
  for (size_t i = 0; i < 6; ++i) {
    const tilegraph_value_t expected = values[i].value;
    const tilegraph_value_t actual = GetValue(table, 1, i);
    CHECK(GetValue(table, 0, i).type == tilegraph_null);
    CHECK(actual.type == expected.type && actual.integer == expected.integer);
    CHECK(actual.size == expected.size);
    CHECK(actual.size == 0 || memcmp(actual.data, expected.data, actual.size) == 0);
    const tilegraph_column_t column = GetColumn(table, i);
    CHECK(strcmp(column.property.name, values[i].name) == 0);
    CHECK(column.property.type == expected.type);
    CHECK(column.null_count == 1 && *(const uint8_t*)column.validity == 2);
  }
  CHECK(signbit(GetValue(table, 1, 2).float64));
  CHECK(*(const uint8_t*)GetColumn(table, 0).values == 2);
  CHECK(((const int64_t*)GetColumn(table, 1).values)[1] == INT64_MIN);
  CHECK(signbit(((const double*)GetColumn(table, 2).values)[1]));
  const int64_t* offsets = GetColumn(table, 4).values;
  CHECK(offsets[0] == 0 && offsets[1] == 0 && offsets[2] == 4);
  CHECK(GetColumn(table, 4).data == GetValue(table, 1, 4).data);
  tilegraph_table_destroy(table);
}

static void CheckPaging(tilegraph_graph_t* graph, tilegraph_table_t* table) {
  tilegraph_query_t query = {.order_by = "time", .descending = 1, .has_limit = 1, .limit = 4};
  int64_t expected_time = 9;
  do {
    const size_t count = tilegraph_get_edges(graph, NULL, 1, &query, table, &error);
    CHECK(count == (expected_time > 1 ? 4 : 2));
    for (size_t i = 0; i < count; ++i) CHECK(GetValue(table, i, 0).integer == expected_time--);
    query.page_token = tilegraph_table_get_page_token(table, &query.page_token_size);
  } while (query.page_token != NULL);
  CHECK(expected_time == -1);
}

static void CheckQueries(tilegraph_graph_t* graph) {
  tilegraph_table_t* table = tilegraph_table_create(NULL, 0, &error);
  CHECK(tilegraph_count_records(graph, NULL, 1, tilegraph_out, &error) == 10);
  CHECK(tilegraph_count_records(graph, NULL, 3, tilegraph_in, &error) == 5);
  CheckPaging(graph, table);

  const char* const columns[] = {"text"};
  tilegraph_query_t query = {.has_neighbor = 1, .neighbor = 3, .columns = columns};
  CHECK(tilegraph_get_edges(graph, NULL, 1, &query, table, &error) == 5);
  CHECK(tilegraph_table_get_column_count(table) == 0);
  query.column_count = 1;
  query.has_key = 1;
  query.key = 9;
  CHECK(tilegraph_get_edges(graph, NULL, 1, &query, table, &error) == 1);
  CHECK(memcmp(GetValue(table, 0, 0).data, "new", 3) == 0 && GetColumn(table, 0).validity == NULL);

  query = (tilegraph_query_t){
      .direction = tilegraph_in, .filter_column = "time", .filter_min = MakeTimestamp(4)};
  CHECK(tilegraph_get_edges(graph, NULL, 2, &query, table, &error) == 3);
  query.filter_max = MakeTimestamp(6);
  CHECK(tilegraph_get_edges(graph, NULL, 2, &query, table, &error) == 2);
  query.order_by = "colour";
  CHECK_FAILS(tilegraph_get_edges(graph, NULL, 2, &query, table, &error) == 0, "colour");
  CHECK(tilegraph_table_get_row_count(table) == 0);

  tilegraph_record_cursor_t* cursor =
      tilegraph_record_cursor_open(graph, NULL, "direction=in;first_source=3", columns, 1, &error);
  CHECK(tilegraph_record_cursor_next(cursor, table, &error) == 5);
  CHECK(tilegraph_table_get_column_count(table) == 1);
  CHECK(memcmp(GetColumn(table, 0).data, "oldoldoldoldnew", 15) == 0);
  CHECK(tilegraph_record_cursor_next(cursor, table, &error) == 0);
  tilegraph_record_cursor_close(cursor);
  tilegraph_table_destroy(table);
}

static void CheckLoads(tilegraph_store_t* store) {
  tilegraph_table_t* table = CreateMessageTable();
  tilegraph_loader_t* loader = tilegraph_loader_open(store, "loaded", MESSAGE_OPTIONS, &error);
  CHECK_OK(tilegraph_loader_add_table(loader, table, &error));
  CHECK(tilegraph_loader_finish(loader, &error) == 2);
  tilegraph_loader_close(loader);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, "loaded", NULL, &error);
  tilegraph_schema_t* schema = tilegraph_get_schema(graph, &error);
  CHECK(strcmp(schema->edge_key, "time") == 0);
  tilegraph_free(schema);
  CheckQueries(graph);
  tilegraph_graph_close(graph);

  const tilegraph_named_edge_t edges[] = {{"Ada", 3, "Bo", 2}, {"Ada", 3, "Bo", 2}};
  const tilegraph_value_t values[] = {MakeTimestamp(7), MakeString("a"), MakeTimestamp(8), {0}};
  tilegraph_table_clear(table);
  CHECK_OK(tilegraph_table_append(table, NULL, values, 2, &error));
  loader = tilegraph_loader_open(store, "named", MESSAGE_OPTIONS ";ids=name", &error);
  CHECK_OK(tilegraph_loader_add_named_table(loader, edges, 2, table, &error));
  CHECK(tilegraph_loader_finish(loader, &error) == 1);
  tilegraph_loader_close(loader);

  graph = tilegraph_graph_open(store, "named", NULL, &error);
  const char* const names[] = {"Ada", "Cy"};
  const size_t sizes[] = {3, 2};
  uint64_t ids[2];
  CHECK_OK(tilegraph_find_or_add_vertices(graph, names, sizes, 2, ids, &error));
  const tilegraph_named_value_t time = {"time", MakeTimestamp(9)};
  CHECK_OK(tilegraph_put_edge(graph, NULL, ids[0], ids[1], &time, 1, &error));
  CHECK(tilegraph_get_edges(graph, NULL, ids[0], NULL, table, &error) == 3);
  for (size_t i = 0; i < 3; ++i) CHECK(GetValue(table, i, 0).integer == 7 + (int64_t)i);
  CHECK(GetColumn(table, 1).null_count == 2);
  tilegraph_graph_close(graph);
  tilegraph_table_destroy(table);
}

static void CheckErrors(tilegraph_store_t* store) {
  CHECK_FAILS(!tilegraph_graph_open(store, "bad", "properties=a:int64,b:float", &error), "b:float");
  CHECK_FAILS(!tilegraph_graph_open(store, "bad", "properties=int64", &error), "name:type");
  tilegraph_graph_t* graph = tilegraph_graph_open(store, "errors", MESSAGE_OPTIONS, &error);
  tilegraph_add_property(graph, "size", tilegraph_null, &error);
  CHECK_FAILS(1, "\"size\": 0 is no property type");
  const tilegraph_named_value_t values[] = {{"text", MakeString("a")}, {"time", {.type = 99}}};
  tilegraph_put_edge(graph, NULL, 1, 2, values, 1, &error);
  CHECK_FAILS(1, "cannot be null");
  tilegraph_put_edge(graph, NULL, 1, 2, values, 2, &error);
  CHECK_FAILS(tilegraph_count_edges(graph, NULL, &error) == 0, "99 is no property type");

  tilegraph_table_t* table = tilegraph_table_create(kMessageProperties, 1, &error);
  const tilegraph_value_t times[] = {MakeTimestamp(1), MakeString("noon")};
  tilegraph_table_append(table, NULL, times, 2, &error);
  CHECK_FAILS(tilegraph_table_get_row_count(table) == 0, "noon");
  tilegraph_value_t value;
  tilegraph_table_get_value(table, 0, 0, &value, &error);
  CHECK_FAILS(value.type == tilegraph_null, "row_index is 0");
  tilegraph_column_t column;
  tilegraph_table_get_column(table, 1, &column, &error);
  CHECK_FAILS(column.values == NULL, "column_index is 1");
  tilegraph_write_table(graph, NULL, 7, table, &error);
  CHECK_FAILS(1, "7 is no kind of change");
  tilegraph_table_destroy(table);
  tilegraph_graph_close(graph);
}

void TestProperties(void) {
  tilegraph_store_t* store = tilegraph_store_open("properties", "create_if_missing=true", &error);
  CheckValuesAndArrowBuffers(store);
  CheckLoads(store);
  CheckErrors(store);
  CHECK_OK(tilegraph_store_close(store, &error));
}

void TestPropertiesInBatchAndTransaction(void) {
  rocksdb_options_t* options = rocksdb_options_create();
  rocksdb_options_set_create_if_missing(options, 1);
  CHECK_OK(tilegraph_configure_options(options, NULL, NULL, &error));
  rocksdb_transactiondb_options_t* db_options = rocksdb_transactiondb_options_create();
  rocksdb_transactiondb_t* db = rocksdb_transactiondb_open(options, db_options, "records", &error);
  tilegraph_store_t* store = tilegraph_store_attach_transactiondb(db, NULL, &error);
  tilegraph_graph_t* graph = tilegraph_graph_open(store, NULL, MESSAGE_OPTIONS, &error);
  tilegraph_table_t* table = CreateMessageTable();
  const tilegraph_named_value_t time = {"time", MakeTimestamp(5)};

  rocksdb_writeoptions_t* write = rocksdb_writeoptions_create();
  rocksdb_writebatch_t* batch = rocksdb_writebatch_create();
  CHECK_OK(tilegraph_write_table_to_batch(graph, batch, tilegraph_add, table, &error));
  CHECK_OK(tilegraph_put_edge_to_batch(graph, batch, 0, 7, &time, 1, &error));
  CHECK(tilegraph_count_edges(graph, NULL, &error) == 0);
  CHECK_OK(rocksdb_transactiondb_write(db, write, batch, &error));
  CHECK(tilegraph_has_edge(graph, NULL, 0, 7, &error));
  CHECK_OK(tilegraph_remove_parallel_edge(graph, NULL, 0, 7, 5, &error));
  CHECK(!tilegraph_has_edge(graph, NULL, 0, 7, &error));

  rocksdb_transaction_options_t* begin = rocksdb_transaction_options_create();
  rocksdb_transaction_t* transaction = rocksdb_transaction_begin(db, write, begin, NULL);
  tilegraph_graph_t* inside = tilegraph_graph_in_transaction(graph, transaction, 0, &error);
  CHECK_OK(tilegraph_put_edge(inside, NULL, 1, 2, &time, 1, &error));
  CHECK_OK(tilegraph_remove_parallel_edge(inside, NULL, 1, 3, 9, &error));
  CHECK(tilegraph_count_records(inside, NULL, 3, tilegraph_in, &error) == 4);
  CHECK_OK(tilegraph_write_table(inside, NULL, tilegraph_remove, table, &error));
  CHECK(tilegraph_get_edges(inside, NULL, 1, NULL, table, &error) == 1);
  tilegraph_write_table_to_batch(inside, batch, tilegraph_add, table, &error);
  CHECK_FAILS(1, "transaction");
  tilegraph_add_property(inside, "size", tilegraph_int64, &error);
  CHECK_FAILS(1, "transaction");
  CheckQueries(graph);
  CHECK_OK(rocksdb_transaction_commit(transaction, &error));
  CHECK(tilegraph_count_records(graph, NULL, 1, tilegraph_out, &error) == 1);

  tilegraph_table_destroy(table);
  tilegraph_graph_close(inside);
  tilegraph_graph_close(graph);
  CHECK_OK(tilegraph_store_close(store, &error));
  rocksdb_transaction_destroy(transaction);
  rocksdb_transaction_options_destroy(begin);
  rocksdb_writebatch_destroy(batch);
  rocksdb_writeoptions_destroy(write);
  rocksdb_transactiondb_close(db);
  rocksdb_transactiondb_options_destroy(db_options);
  rocksdb_options_destroy(options);
}
