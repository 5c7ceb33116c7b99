// Checks schemas, and checks and encodes the values that a host writes.

#pragma once

#include <boost/container/small_vector.hpp>
#include <rocksdb/status.h>

#include "codec/records/record_changes.h"
#include "codec/records/values.h"

namespace tilegraph {

rocksdb::Status CheckSchema(const Schema& schema);

// InvalidArgument unless `stored` has each property of `expected` and its edge key, if it has one.
rocksdb::Status CheckSchemaIncludes(const Schema& stored, const Schema& expected);

// Appends the properties of `added` that `schema` lacks, and checks the result.
rocksdb::Status ExtendSchema(const Schema& added, Schema* schema);

inline std::optional<size_t> FindEdgeKey(const Schema& schema) {
  return schema.edge_key.empty() ? std::nullopt : schema.FindProperty(schema.edge_key);
}

// InvalidArgument if there is no such property.
rocksdb::Status GetPropertyIndex(const Schema& schema, std::string_view name, size_t* index);

// InvalidArgument unless `value` is null or has the property's type.
rocksdb::Status CheckValueType(const Property& property, const PropertyValue& value);

// The error for adding an edge without values to a graph that has an edge key.
rocksdb::Status MakeNullKeyError(const Schema& schema);

// Some properties of a schema, in the order of a result's columns.
struct Projection {
  // Unset `names` means all properties.
  rocksdb::Status Select(const Schema& schema,
                         const std::optional<std::vector<std::string>>& names);

  // Empties `table`, and gives it these columns.
  void ResetTable(const Schema& schema, EdgeTable* table) const;

  // Appends the record of a kPut or kAddArc to the columns of `table`.
  codec::Result AppendValues(const Schema& schema, std::optional<size_t> key_index,
                             const codec::RecordChange& change, EdgeTable* table) const;

  boost::container::small_vector<size_t, 8> indexes;
  mutable boost::container::small_vector<codec::Cell, 4> cells;  // A buffer for AppendValues().
};

// Turns a host's values into the key and the values of a kPut.
class RecordEncoder {
 public:
  // `schema` outlives it.
  explicit RecordEncoder(const Schema& schema)
      : schema_(schema), key_index_(FindEdgeKey(schema)), cells_(schema.properties.size()) {}

  // These append to `values`.
  rocksdb::Status Encode(std::span<const NamedValue> named_values, int64_t* key,
                         std::string* values);
  rocksdb::Status EncodeRow(size_t row, int64_t* key, std::string* values);

  // Checks the names, types and sizes of the columns that EncodeRow() reads.
  rocksdb::Status BindColumns(std::span<const PropertyColumn> columns, size_t row_count);

 private:
  rocksdb::Status EncodeCells(int64_t* key, std::string* values);

  const Schema& schema_;
  const std::optional<size_t> key_index_;
  boost::container::small_vector<codec::Cell, 8> cells_;
  std::span<const PropertyColumn> columns_;
  boost::container::small_vector<size_t, 8> indexes_;  // Of the property of each column or value.
};

// InvalidArgument unless the table has as many targets as sources.
rocksdb::Status CheckEndpointCounts(const EdgeTable& edges);

}  // namespace tilegraph
