// The calls of c_properties.h that read or write a graph.

#include <algorithm>

#include <rocksdb/write_batch.h>

#include "adapters/c_api/option_string.h"
#include "adapters/c_api/tables.h"
#include "tilegraph/names.h"

struct tilegraph_record_cursor_t {
  tilegraph_graph_t owner;
  std::unique_ptr<tilegraph::RecordCursor> cursor;
};

namespace tilegraph::c_api {
namespace {

// One allocation holds the struct, the properties, and then their names.
tilegraph_schema_t* CopySchema(const Schema& schema) {
  const size_t count = schema.properties.size();
  size_t bytes = sizeof(tilegraph_schema_t) + count * sizeof(tilegraph_property_t);
  for (const Property& property : schema.properties) bytes += property.name.size() + 1;
  auto* const copy = static_cast<tilegraph_schema_t*>(Allocate(bytes));
  auto* next_property = reinterpret_cast<tilegraph_property_t*>(copy + 1);
  char* next_name = reinterpret_cast<char*>(next_property + count);
  *copy = {next_property, count, nullptr};
  for (const auto& [name, type] : schema.properties) {
    if (name == schema.edge_key) copy->edge_key = next_name;
    *next_property++ = {next_name, ToTypeConstant(type)};
    next_name = std::copy_n(name.c_str(), name.size() + 1, next_name);
  }
  return copy;
}

Status PutValueArray(Graph* graph, const WriteTarget& to, Edge edge,
                     std::span<const tilegraph_named_value_t> values) {
  std::vector<NamedValue> converted(values.size());
  for (size_t i = 0; i < values.size(); ++i) {
    converted[i].name = values[i].name;
    TILEGRAPH_RETURN_IF_ERROR(ConvertValue(values[i].name, values[i].value, &converted[i].value));
  }
  return graph->PutEdge(to, edge.source, edge.target, converted);
}

Status WriteTable(Graph* graph, const WriteTarget& to, int change, const EdgeTable& edges) {
  ChangeType type{};
  TILEGRAPH_RETURN_IF_ERROR(ToChangeType(change, &type));
  return type == ChangeType::kAdd ? graph->PutEdges(to, edges) : graph->RemoveEdges(to, edges);
}

std::optional<std::vector<std::string>> CopyColumnNames(const char* const* names, size_t count) {
  if (names == nullptr) return std::nullopt;
  return std::vector<std::string>(names, names + count);
}

Status ConvertQuery(const tilegraph_query_t& input, EdgeQuery* query) {
  if (input.has_neighbor != 0) query->neighbor = input.neighbor;
  if (input.has_key != 0) query->key = input.key;
  query->columns = CopyColumnNames(input.columns, input.column_count);
  if (input.filter_column != nullptr) {
    RangeFilter filter{input.filter_column};
    TILEGRAPH_RETURN_IF_ERROR(ConvertValue(filter.column, input.filter_min, &filter.min));
    TILEGRAPH_RETURN_IF_ERROR(ConvertValue(filter.column, input.filter_max, &filter.max));
    query->filter = std::move(filter);
  }
  if (input.order_by != nullptr) query->order_by = input.order_by;
  query->descending = input.descending != 0;
  if (input.has_limit != 0) query->limit = input.limit;
  if (input.page_token != nullptr)
    query->page_token.assign(input.page_token, input.page_token_size);
  return ToDirection(input.direction, &query->direction);
}

// Runs `fill`, and returns the row count. An error leaves no partial result in `table`.
template <typename Fill>
size_t FillTable(tilegraph_table_t* table, char** errptr, Fill fill) {
  if (!Guarded(errptr, fill)) tilegraph_table_clear(table);
  return table->edges.size();
}

}  // namespace
}  // namespace tilegraph::c_api

using namespace tilegraph;
using namespace tilegraph::c_api;

tilegraph_schema_t* tilegraph_get_schema(tilegraph_graph_t* graph, char** errptr) {
  tilegraph_schema_t* schema = nullptr;
  Guarded(errptr, [&] {
    schema = CopySchema(graph->graph->schema());
    return Status::OK();
  });
  return schema;
}

void tilegraph_add_property(tilegraph_graph_t* graph, const char* name, int type, char** errptr) {
  Guarded(errptr, [&] {
    TILEGRAPH_RETURN_IF_ERROR(CheckNoTransaction(*graph));
    Property property;
    TILEGRAPH_RETURN_IF_ERROR(ConvertProperty({name, type}, &property));
    return graph->graph->AddProperty(property);
  });
}

void tilegraph_put_edge(tilegraph_graph_t* graph, const rocksdb_writeoptions_t* options,
                        uint64_t source, uint64_t target, const tilegraph_named_value_t* values,
                        size_t value_count, char** errptr) {
  Guarded(errptr, [&] {
    return PutValueArray(graph->graph.get(), ToWriteTarget(*graph, options), {source, target},
                         {values, value_count});
  });
}

void tilegraph_put_edge_to_batch(tilegraph_graph_t* graph, rocksdb_writebatch_t* batch,
                                 uint64_t source, uint64_t target,
                                 const tilegraph_named_value_t* values, size_t value_count,
                                 char** errptr) {
  Guarded(errptr, [&] {
    TILEGRAPH_RETURN_IF_ERROR(CheckNoTransaction(*graph));
    return PutValueArray(graph->graph.get(), &Unwrap<rocksdb::WriteBatch>(batch), {source, target},
                         {values, value_count});
  });
}

void tilegraph_remove_parallel_edge(tilegraph_graph_t* graph, const rocksdb_writeoptions_t* options,
                                    uint64_t source, uint64_t target, int64_t key, char** errptr) {
  Guarded(errptr, [&] {
    return graph->graph->RemoveEdge(ToWriteTarget(*graph, options), source, target, key);
  });
}

void tilegraph_write_table(tilegraph_graph_t* graph, const rocksdb_writeoptions_t* options,
                           int change, const tilegraph_table_t* table, char** errptr) {
  Guarded(errptr, [&] {
    return WriteTable(graph->graph.get(), ToWriteTarget(*graph, options), change, table->edges);
  });
}

void tilegraph_write_table_to_batch(tilegraph_graph_t* graph, rocksdb_writebatch_t* batch,
                                    int change, const tilegraph_table_t* table, char** errptr) {
  Guarded(errptr, [&] {
    TILEGRAPH_RETURN_IF_ERROR(CheckNoTransaction(*graph));
    return WriteTable(graph->graph.get(), &Unwrap<rocksdb::WriteBatch>(batch), change,
                      table->edges);
  });
}

void tilegraph_find_or_add_vertices(tilegraph_graph_t* graph, const char* const* names,
                                    const size_t* sizes, size_t count, uint64_t* vertices,
                                    char** errptr) {
  std::fill_n(vertices, count, TILEGRAPH_NO_VERTEX);
  Guarded(errptr, [&] {
    std::vector<std::string_view> views(count);
    for (size_t i = 0; i < count; ++i) views[i] = {names[i], sizes[i]};
    std::vector<VertexId> ids;
    TILEGRAPH_RETURN_IF_ERROR(FindOrAddVertices(graph->graph.get(), views, &ids));
    std::ranges::copy(ids, vertices);
    return Status::OK();
  });
}

size_t tilegraph_get_edges(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                           uint64_t vertex, const tilegraph_query_t* query,
                           tilegraph_table_t* table, char** errptr) {
  return FillTable(table, errptr, [&] {
    EdgeQuery converted;
    if (query != nullptr) TILEGRAPH_RETURN_IF_ERROR(ConvertQuery(*query, &converted));
    return graph->graph->GetEdges(graph->View(options), vertex, converted, &table->edges,
                                  &table->page_token);
  });
}

uint64_t tilegraph_count_records(tilegraph_graph_t* graph, const rocksdb_readoptions_t* options,
                                 uint64_t vertex, int direction, char** errptr) {
  uint64_t record_count = 0;
  const bool succeeded = Guarded(errptr, [&] {
    Direction converted{};
    TILEGRAPH_RETURN_IF_ERROR(ToDirection(direction, &converted));
    return graph->graph->CountRecords(graph->View(options), vertex, converted, &record_count);
  });
  return succeeded ? record_count : 0;
}

tilegraph_record_cursor_t* tilegraph_record_cursor_open(tilegraph_graph_t* graph,
                                                        const rocksdb_readoptions_t* options,
                                                        const char* scan_options,
                                                        const char* const* columns,
                                                        size_t column_count, char** errptr) {
  return NewHandle<tilegraph_record_cursor_t>(errptr, [&](tilegraph_record_cursor_t* handle) {
    ScanOptions scan;
    OptionString given(scan_options);
    given.Take(&scan);
    TILEGRAPH_RETURN_IF_ERROR(given.Finish());
    *handle = {*graph, graph->graph->NewRecordCursor(graph->View(options), scan,
                                                     CopyColumnNames(columns, column_count))};
    return Status::OK();
  });
}

size_t tilegraph_record_cursor_next(tilegraph_record_cursor_t* cursor, tilegraph_table_t* table,
                                    char** errptr) {
  table->page_token.clear();
  return FillTable(table, errptr, [&] { return cursor->cursor->Next(&table->edges); });
}

void tilegraph_record_cursor_close(tilegraph_record_cursor_t* cursor) { delete cursor; }
