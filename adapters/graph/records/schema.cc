#include "adapters/graph/records/schema.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>

#include <boost/locale/utf.hpp>
#include <fmt/format.h>

#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

bool IsUtf8(std::string_view text) {
  namespace utf = boost::locale::utf;
  for (const char *next = text.data(), *end = next + text.size(); next != end;) {
    const utf::code_point code = utf::utf_traits<char>::decode(next, end);
    if (code == utf::illegal || code == utf::incomplete) return false;
  }
  return true;
}

// The start of `text`, in quotes and with escapes.
std::string QuoteText(std::string_view text) {
  constexpr size_t kMaxShownBytes = 40;
  return fmt::format("{:?}{}", text.substr(0, kMaxShownBytes),
                     text.size() > kMaxShownBytes ? "..." : "");
}

std::string DescribeValue(PropertyType type, const codec::Cell& cell) {
  const std::string_view name = GetPropertyTypeName(type);
  if (HasVariableSize(type)) return fmt::format("{} {}", name, QuoteText(cell.bytes));
  if (type == PropertyType::kBool) return fmt::format("{} {}", name, cell.word != 0);
  if (type == PropertyType::kFloat64) {
    return fmt::format("{} {}", name, std::bit_cast<double>(cell.word));
  }
  return fmt::format("{} {}", name, static_cast<int64_t>(cell.word));
}

template <typename... Arguments>
Status MakePropertyError(std::string_view name, fmt::format_string<Arguments...> format,
                         Arguments&&... arguments) {
  return Status::InvalidArgument(
      fmt::format("property {} {}", QuoteText(name),
                  fmt::format(format, std::forward<Arguments>(arguments)...)));
}

Status CheckProperty(const Property& property) {
  const std::string& name = property.name;
  if (name.empty() || name.size() > kMaxPropertyNameBytes || name.find('\0') != std::string::npos ||
      !IsUtf8(name)) {
    return MakePropertyError(name, "needs a name of 1 to {} bytes of UTF-8, none of them zero",
                             kMaxPropertyNameBytes);
  }
  if (name == "source" || name == "target") {
    return MakePropertyError(name, "has the name of the column of an edge's endpoint");
  }
  if (property.type <= PropertyType::kBytes) return Status::OK();
  return MakePropertyError(name, "has the unknown type {}", static_cast<int>(property.type));
}

Status CheckSameType(const Property& stored, PropertyType type) {
  if (stored.type == type) return Status::OK();
  return MakePropertyError(stored.name, "has the type {}, not {}", GetPropertyTypeName(stored.type),
                           GetPropertyTypeName(type));
}

}  // namespace

Status CheckSchema(const Schema& schema) {
  if (schema.properties.size() > kMaxPropertyCount) {
    return Status::InvalidArgument(fmt::format("a schema has at most {} properties, not {}",
                                               kMaxPropertyCount, schema.properties.size()));
  }
  std::set<std::string_view> names;
  for (const Property& property : schema.properties) {
    TILEGRAPH_RETURN_IF_ERROR(CheckProperty(property));
    if (!names.insert(property.name).second) {
      return MakePropertyError(property.name, "is in the schema already");
    }
  }
  if (schema.edge_key.empty()) return Status::OK();
  size_t index = 0;
  TILEGRAPH_RETURN_IF_ERROR(
      WithContext(GetPropertyIndex(schema, schema.edge_key, &index), "edge key"));
  const PropertyType type = schema.properties[index].type;
  if (type == PropertyType::kInt64 || type == PropertyType::kTimestamp) return Status::OK();
  return MakePropertyError(schema.edge_key,
                           "has the type {}, but an edge key is int64 or timestamp",
                           GetPropertyTypeName(type));
}

Status CheckSchemaIncludes(const Schema& stored, const Schema& expected) {
  for (const Property& property : expected.properties) {
    size_t index = 0;
    TILEGRAPH_RETURN_IF_ERROR(GetPropertyIndex(stored, property.name, &index));
    TILEGRAPH_RETURN_IF_ERROR(CheckSameType(stored.properties[index], property.type));
  }
  if (expected.edge_key.empty() || expected.edge_key == stored.edge_key) return Status::OK();
  return MakePropertyError(expected.edge_key,
                           "cannot become the edge key: the graph was created with {}",
                           stored.edge_key.empty() ? "none" : QuoteText(stored.edge_key));
}

Status ExtendSchema(const Schema& added, Schema* schema) {
  TILEGRAPH_RETURN_IF_ERROR(CheckSchema(added));
  for (const Property& property : added.properties) {
    if (!schema->FindProperty(property.name)) schema->properties.push_back(property);
  }
  return CheckSchema(*schema);
}

Status GetPropertyIndex(const Schema& schema, std::string_view name, size_t* index) {
  if (const std::optional<size_t> found = schema.FindProperty(name)) {
    *index = *found;
    return Status::OK();
  }
  constexpr size_t kMaxListedNames = 20;
  std::string names;
  for (size_t i = 0; i < std::min(schema.properties.size(), kMaxListedNames + 1); ++i) {
    names += i == 0 ? "" : ", ";
    names += i == kMaxListedNames ? "..." : QuoteText(schema.properties[i].name);
  }
  return MakePropertyError(name, "is not in the schema, which has {}",
                           names.empty() ? "no properties" : names);
}

Status CheckValueType(const Property& property, const PropertyValue& value) {
  if (codec::IsNullOrOfType(value, property.type)) return Status::OK();
  return MakePropertyError(
      property.name, "has the type {}, but the value is the {}", GetPropertyTypeName(property.type),
      DescribeValue(static_cast<PropertyType>(value.index() - 1), codec::ToCell(value)));
}

Status MakeNullKeyError(const Schema& schema) {
  return MakePropertyError(schema.edge_key, "is the edge key, so its value cannot be null");
}

Status CheckEndpointCounts(const EdgeTable& edges) {
  if (edges.sources.size() == edges.targets.size()) return Status::OK();
  return Status::InvalidArgument(fmt::format("the table has {} sources and {} targets",
                                             edges.sources.size(), edges.targets.size()));
}

Status Projection::Select(const Schema& schema,
                          const std::optional<std::vector<std::string>>& names) {
  indexes.resize(names ? names->size() : schema.properties.size());
  std::iota(indexes.begin(), indexes.end(), size_t{0});
  for (size_t i = 0; names && i < indexes.size(); ++i) {
    TILEGRAPH_RETURN_IF_ERROR(GetPropertyIndex(schema, (*names)[i], &indexes[i]));
  }
  return Status::OK();
}

void Projection::ResetTable(const Schema& schema, EdgeTable* table) const {
  table->sources.clear();
  table->targets.clear();
  table->columns.resize(indexes.size());
  for (size_t i = 0; i < indexes.size(); ++i) {
    table->columns[i].Reset(schema.properties[indexes[i]]);
  }
}

codec::Result Projection::AppendValues(const Schema& schema, std::optional<size_t> key_index,
                                       const codec::RecordChange& change, EdgeTable* table) const {
  if (cells.size() != schema.properties.size()) cells.resize(schema.properties.size());
  TILEGRAPH_RETURN_IF_ERROR(
      codec::DecodeValues(schema.properties, change.values, {cells.data(), cells.size()}));
  if (key_index) cells[*key_index] = {false, static_cast<uint64_t>(change.key)};
  for (size_t i = 0; i < indexes.size(); ++i) {
    codec::AppendCell(cells[indexes[i]], &table->columns[i]);
  }
  return {};
}

Status RecordEncoder::Encode(std::span<const NamedValue> named_values, int64_t* key,
                             std::string* values) {
  indexes_.clear();
  for (const auto& [name, value] : named_values) {
    size_t index = 0;
    TILEGRAPH_RETURN_IF_ERROR(GetPropertyIndex(schema_, name, &index));
    TILEGRAPH_RETURN_IF_ERROR(CheckValueType(schema_.properties[index], value));
    if (std::ranges::count(indexes_, index) > 0) return MakePropertyError(name, "is given twice");
    indexes_.push_back(index);
    cells_[index] = codec::ToCell(value);
  }
  return EncodeCells(key, values);
}

Status RecordEncoder::BindColumns(std::span<const PropertyColumn> columns, size_t row_count) {
  columns_ = columns;
  indexes_.clear();
  for (const PropertyColumn& column : columns) {
    const std::string& name = column.property().name;
    size_t index = 0;
    TILEGRAPH_RETURN_IF_ERROR(GetPropertyIndex(schema_, name, &index));
    if (column.size() != row_count) {
      return MakePropertyError(name, "has {} values for {} edges", column.size(), row_count);
    }
    if (row_count > 0) {
      TILEGRAPH_RETURN_IF_ERROR(CheckValueType(schema_.properties[index], column.GetValue(0)));
    }
    TILEGRAPH_RETURN_IF_ERROR(CheckSameType(schema_.properties[index], column.property().type));
    if (std::ranges::count(indexes_, index) > 0) return MakePropertyError(name, "is given twice");
    indexes_.push_back(index);
  }
  return Status::OK();
}

Status RecordEncoder::EncodeRow(size_t row, int64_t* key, std::string* values) {
  for (size_t i = 0; i < columns_.size(); ++i)
    cells_[indexes_[i]] = codec::GetCell(columns_[i], row);
  Status status = EncodeCells(key, values);
  return status.ok() ? status : WithContext(status, fmt::format("row {} of the table", row));
}

Status RecordEncoder::EncodeCells(int64_t* key, std::string* values) {
  for (const size_t index : indexes_) {
    const std::string_view bytes = cells_[index].bytes;
    if (bytes.empty()) continue;
    const auto& [name, type] = schema_.properties[index];
    if (bytes.size() > kMaxPropertyValueBytes) {
      return MakePropertyError(name, "takes at most {} bytes, but the {} has {}",
                               kMaxPropertyValueBytes, DescribeValue(type, cells_[index]),
                               bytes.size());
    }
    if (type == PropertyType::kString && !IsUtf8(bytes)) {
      return MakePropertyError(name, "takes UTF-8, which the {} is not",
                               DescribeValue(type, cells_[index]));
    }
  }
  *key = 0;
  if (key_index_) {
    const codec::Cell cell = std::exchange(cells_[*key_index_], {});
    if (cell.is_null) return MakeNullKeyError(schema_);
    *key = static_cast<int64_t>(cell.word);
  }
  codec::EncodeValues(schema_.properties, {cells_.data(), cells_.size()}, values);
  return Status::OK();
}

}  // namespace tilegraph
