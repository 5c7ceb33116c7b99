#include "adapters/c_api/tables.h"

#include <bit>

#include <fmt/core.h>

#include "adapters/graph/records/schema.h"
#include "codec/records/values.h"
#include "plugin/status.h"

namespace tilegraph::c_api {
namespace {

Status ConvertType(std::string_view property_name, int constant, PropertyType* type) {
  if (constant < tilegraph_bool || constant > tilegraph_bytes) {
    return Status::InvalidArgument(
        fmt::format("property \"{}\": {} is no property type", property_name, constant));
  }
  *type = static_cast<PropertyType>(constant - 1);
  return Status::OK();
}

Status CheckIndex(std::string_view parameter, size_t index, size_t count) {
  if (index < count) return Status::OK();
  return Status::InvalidArgument(
      fmt::format("{} is {}, and must be below {}", parameter, index, count));
}

// Converts the values of `row_count` rows, and checks them against the table's columns.
Status ConvertRows(const EdgeTable& table, const tilegraph_value_t* input, size_t row_count,
                   std::vector<PropertyValue>* values) {
  values->resize(row_count * table.columns.size());
  for (size_t i = 0; i < values->size(); ++i) {
    const Property& property = table.columns[i % table.columns.size()].property();
    Status status = ConvertValue(property.name, input[i], &(*values)[i]);
    if (status.ok()) status = CheckValueType(property, (*values)[i]);
    if (!status.ok()) return WithContext(status, fmt::format("row {}", i / table.columns.size()));
  }
  return Status::OK();
}

}  // namespace

Status ConvertProperty(const tilegraph_property_t& input, Property* property) {
  property->name = input.name;
  return ConvertType(input.name, input.type, &property->type);
}

Status ConvertValue(std::string_view property_name, const tilegraph_value_t& input,
                    PropertyValue* value) {
  *value = {};
  if (input.type == tilegraph_null) return Status::OK();
  PropertyType type{};
  TILEGRAPH_RETURN_IF_ERROR(ConvertType(property_name, input.type, &type));
  codec::Cell cell{.is_null = false};
  if (HasVariableSize(type)) {
    cell.bytes = {input.data, input.size};
  } else {
    cell.word = type == PropertyType::kFloat64 ? std::bit_cast<uint64_t>(input.float64)
                                               : static_cast<uint64_t>(input.integer);
  }
  *value = codec::ToPropertyValue(type, cell);
  return Status::OK();
}

}  // namespace tilegraph::c_api

using namespace tilegraph;
using namespace tilegraph::c_api;

tilegraph_table_t* tilegraph_table_create(const tilegraph_property_t* properties,
                                          size_t property_count, char** errptr) {
  return NewHandle<tilegraph_table_t>(errptr, [&](tilegraph_table_t* table) {
    std::vector<Property> converted(property_count);
    for (size_t i = 0; i < property_count; ++i) {
      TILEGRAPH_RETURN_IF_ERROR(ConvertProperty(properties[i], &converted[i]));
    }
    table->edges.Reset(converted);
    return Status::OK();
  });
}

void tilegraph_table_destroy(tilegraph_table_t* table) { delete table; }

void tilegraph_table_append(tilegraph_table_t* table, const tilegraph_edge_t* edges,
                            const tilegraph_value_t* values, size_t row_count, char** errptr) {
  Guarded(errptr, [&] {
    std::vector<PropertyValue> converted;
    TILEGRAPH_RETURN_IF_ERROR(ConvertRows(table->edges, values, row_count, &converted));
    auto value = converted.begin();
    for (size_t row = 0; row < row_count; ++row) {
      // The endpoints come last, so that each column has a value for each row even after bad_alloc.
      for (PropertyColumn& column : table->edges.columns) {
        codec::AppendCell(codec::ToCell(*value++), &column);
      }
      table->edges.targets.push_back(edges == nullptr ? 0 : edges[row].target);
      table->edges.sources.push_back(edges == nullptr ? 0 : edges[row].source);
    }
    return Status::OK();
  });
}

void tilegraph_table_clear(tilegraph_table_t* table) {
  table->page_token.clear();
  table->edges.sources.clear();
  table->edges.targets.clear();
  for (PropertyColumn& column : table->edges.columns) column.Reset(column.property());
}

size_t tilegraph_table_get_row_count(const tilegraph_table_t* table) { return table->edges.size(); }

size_t tilegraph_table_get_column_count(const tilegraph_table_t* table) {
  return table->edges.columns.size();
}

const uint64_t* tilegraph_table_get_sources(const tilegraph_table_t* table) {
  return table->edges.sources.data();
}

const uint64_t* tilegraph_table_get_targets(const tilegraph_table_t* table) {
  return table->edges.targets.data();
}

const char* tilegraph_table_get_page_token(const tilegraph_table_t* table, size_t* size) {
  *size = table->page_token.size();
  return table->page_token.empty() ? nullptr : table->page_token.data();
}

void tilegraph_table_get_column(const tilegraph_table_t* table, size_t column_index,
                                tilegraph_column_t* column, char** errptr) {
  *column = {};
  Guarded(errptr, [&] {
    const std::vector<PropertyColumn>& columns = table->edges.columns;
    TILEGRAPH_RETURN_IF_ERROR(CheckIndex("column_index", column_index, columns.size()));
    const PropertyColumn& values = columns[column_index];
    *column = {{values.property().name.c_str(), ToTypeConstant(values.property().type)},
               values.null_count(),
               values.validity_buffer(),
               values.word_buffer(),
               values.byte_buffer().data()};
    return Status::OK();
  });
}

void tilegraph_table_get_value(const tilegraph_table_t* table, size_t row_index,
                               size_t column_index, tilegraph_value_t* value, char** errptr) {
  *value = {};
  Guarded(errptr, [&] {
    const std::vector<PropertyColumn>& columns = table->edges.columns;
    TILEGRAPH_RETURN_IF_ERROR(CheckIndex("column_index", column_index, columns.size()));
    TILEGRAPH_RETURN_IF_ERROR(CheckIndex("row_index", row_index, table->edges.size()));
    const codec::Cell cell = codec::GetCell(columns[column_index], row_index);
    if (cell.is_null) return Status::OK();
    *value = {ToTypeConstant(columns[column_index].property().type), 0, 0, cell.bytes.data(),
              cell.bytes.size()};
    if (value->type == tilegraph_float64) {
      value->float64 = std::bit_cast<double>(cell.word);
    } else {
      value->integer = static_cast<int64_t>(cell.word);
    }
    return Status::OK();
  });
}
