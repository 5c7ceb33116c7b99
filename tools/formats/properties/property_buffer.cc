// A record is a sequence of values, each a ValueHeader followed by its text.

#include "tools/formats/properties/property_buffer.h"

#include <bit>
#include <cstring>
#include <deque>

#include <fmt/format.h>

#include "tools/formats/input/encoding.h"
#include "tools/formats/input/lines.h"
#include "tools/formats/numbers.h"
#include "tools/formats/properties/value_text.h"

namespace tilegraph::tools {
namespace {

constexpr size_t kMaxListedNames = 6;
constexpr size_t kMaxIgnoredNames = size_t{1} << 16;

struct ValueHeader {
  uint32_t size;
  uint16_t column_index;
  ValueSyntax syntax;
  uint8_t padding = 0;
};

template <typename Visitor>
void ForEachValue(std::string_view record, Visitor visit) {
  for (ValueHeader header = {}; !record.empty();) {
    std::memcpy(&header, record.data(), sizeof(header));
    visit(header, record.substr(sizeof(header), header.size));
    record.remove_prefix(sizeof(header) + header.size);
  }
}

std::string_view ReplaceDecimalComma(std::string_view text, std::string* buffer) {
  buffer->assign(text);
  std::ranges::replace(*buffer, ',', '.');
  return *buffer;
}

std::vector<Edge> GetEdges(const EdgeTable& table) {
  std::vector<Edge> edges(table.size());
  for (size_t i = 0; i < edges.size(); ++i) edges[i] = {table.sources[i], table.targets[i]};
  return edges;
}

}  // namespace

PropertyBuffer::PropertyBuffer(const PropertySelection& selection)
    : selection_(selection), is_enabled_(!selection.empty()), requests_(selection.listed) {
  const std::string& key = selection.edge_key;
  if (!key.empty() && std::ranges::count(requests_, key, &PropertyRequest::name) == 0) {
    requests_.push_back({key});
  }
  // With `all` the columns have the file's order, and otherwise that of the list.
  if (selection.all) return;
  for (const PropertyRequest& request : requests_) columns_.push_back(MakeColumn(request.name));
}

PropertyBuffer::Column PropertyBuffer::MakeColumn(std::string_view name) const {
  Column column = {std::string(name)};
  for (const auto& [stored_name, type] : selection_.stored.properties) {
    if (stored_name == name) column.type = type;
  }
  for (const PropertyRequest& request : requests_) {
    if (request.name == name && request.type) column.type = request.type;
  }
  column.is_type_fixed = column.type.has_value();
  return column;
}

std::optional<size_t> PropertyBuffer::AddColumn(std::string_view name,
                                                std::optional<PropertyType> type) {
  auto entry = column_indexes_.find(name);
  if (entry == column_indexes_.end()) {
    if (ignored_names_.contains(name)) return std::nullopt;
    // A request matches in any letter case, unless another column has matched it before.
    auto request = std::ranges::find(requests_, name, &PropertyRequest::name);
    if (request == requests_.end()) {
      request = std::ranges::find_if(requests_, [&](const PropertyRequest& each) {
        return ToLower(each.name) == ToLower(name) && !column_indexes_.contains(each.name);
      });
    }
    if (selection_.all ? columns_.size() > kMaxPropertyCount : request == requests_.end()) {
      if (ignored_names_.size() < kMaxIgnoredNames) ignored_names_.emplace(name);
      if (ignored_names_.size() <= kMaxListedNames) first_ignored_names_.push_back(Excerpt(name));
      return std::nullopt;
    }
    if (selection_.all) {
      columns_.push_back(MakeColumn(request == requests_.end() ? name : request->name));
    }
    const size_t index =
        selection_.all ? columns_.size() - 1 : static_cast<size_t>(request - requests_.begin());
    entry = column_indexes_.emplace(name, index).first;
    if (!selection_.edge_key.empty() && columns_[index].name == selection_.edge_key) {
      key_index_ = index;
    }
  }
  Column& column = columns_[entry->second];
  // Declarations that disagree leave the type to inference.
  if (!column.is_type_fixed && (!column.is_found || column.type != type)) {
    column.type = column.is_found ? std::nullopt : type;
  }
  column.is_found = true;
  return entry->second;
}

std::string PropertyBuffer::CheckColumns() const {
  if (columns_.size() > kMaxPropertyCount) {
    return fmt::format("there are more than {} properties; list some with --properties",
                       kMaxPropertyCount);
  }
  for (const PropertyRequest& request : requests_) {
    const auto column = std::ranges::find(columns_, request.name, &Column::name);
    if (column != columns_.end() && column->is_found) continue;
    std::vector<std::string> names = first_ignored_names_;
    for (const auto& [name, index] : column_indexes_) names.push_back(Excerpt(name));
    return fmt::format("there is no column {} for {}; beside the ends there {}{}{}",
                       Excerpt(request.name),
                       request.name == selection_.edge_key ? "--edge-key" : "--properties",
                       names.empty() ? "is none" : "are: ", fmt::join(names, ", "),
                       request.name.find(':') == std::string::npos
                           ? ""
                           : "; the types are bool, int64, float64, timestamp, string and bytes");
  }
  return {};
}

std::optional<PropertyValue> PropertyBuffer::Convert(std::string_view text, ValueSyntax syntax,
                                                     PropertyType type) {
  if (HasVariableSize(type)) return ParseValue(text, type, &scratch_);
  if (IsNullMarker(text)) return PropertyValue();
  if (syntax == ValueSyntax::kDecimalComma) text = ReplaceDecimalComma(text, &scratch_);
  return ParseValue(text, type, nullptr);
}

std::string PropertyBuffer::SetValue(size_t index, std::string_view text, ValueSyntax syntax) {
  const Column& column = columns_[index];
  const bool is_hex = text.starts_with(kHexPrefix) && column.type != PropertyType::kString;
  if ((is_hex ? text.size() / 2 - 1 : text.size()) > kMaxPropertyValueBytes) {
    return fmt::format("the value {} of property {} is longer than the limit of {} bytes",
                       Excerpt(text), Excerpt(column.name), kMaxPropertyValueBytes);
  }
  if (column.type != PropertyType::kBytes && !IsUtf8(text)) {
    return fmt::format("the value of property {} is not UTF-8; pass --encoding, or the type bytes",
                       Excerpt(column.name));
  }
  if (column.type && !Convert(text, syntax, *column.type)) {
    return DescribeTypeMismatch(column.name, *column.type, text);
  }
  if (index == key_index_ && IsNullMarker(text)) return {};
  constexpr unsigned kKeyTypes =
      GetTypeBit(PropertyType::kInt64) | GetTypeBit(PropertyType::kTimestamp);
  if (index == key_index_ && !column.type && (GetInferableTypes(text) & kKeyTypes) == 0) {
    return fmt::format(
        "the value {} of the edge key {} is neither an int64 nor an ISO 8601 timestamp; "
        "--properties {}:timestamp reads Unix seconds",
        Excerpt(text), Excerpt(column.name), OneLine(column.name));
  }
  const ValueHeader header = {static_cast<uint32_t>(text.size()), static_cast<uint16_t>(index),
                              syntax};
  record_.append(reinterpret_cast<const char*>(&header), sizeof(header)).append(text);
  return {};
}

std::string PropertyBuffer::CheckEdgeKey() const {
  bool has_key = selection_.edge_key.empty();
  ForEachValue(record_, [&](const ValueHeader& header, std::string_view /*text*/) {
    has_key |= header.column_index == key_index_;
  });
  return has_key ? "" : fmt::format("the edge key {} is null", Excerpt(selection_.edge_key));
}

void PropertyBuffer::NarrowTypes(Column* column, std::string_view text, ValueSyntax syntax) {
  constexpr unsigned kStringBit = GetTypeBit(PropertyType::kString);
  if (column->is_type_fixed || column->inferable_types == kStringBit) return;
  if (syntax == ValueSyntax::kString) column->inferable_types = kStringBit;
  if (IsNullMarker(text)) return;
  if (syntax == ValueSyntax::kDecimalComma && text.find(',') != text.npos) {
    const bool is_ambiguous = ParseId(text).form == IdForm::kGrouped && !text.starts_with("0,");
    (is_ambiguous ? column->has_ambiguous_comma : column->has_decimal_comma) = true;
    text = ReplaceDecimalComma(text, &scratch_);
  }
  column->inferable_types &= GetInferableTypes(text);
}

Status PropertyBuffer::Append(const Edge& edge) {
  const auto get_bytes = [](const VertexId& id) {
    return std::string_view(reinterpret_cast<const char*>(&id), sizeof(id));
  };
  return Append(get_bytes(edge.source), get_bytes(edge.target));
}

Status PropertyBuffer::Append(std::string_view source, std::string_view target) {
  if (target.empty()) return spool_.Append(0, {source});
  ForEachValue(record_, [&](const ValueHeader& header, std::string_view text) {
    NarrowTypes(&columns_[header.column_index], text, header.syntax);
  });
  return spool_.Append(0, {source, target, record_});
}

Status PropertyBuffer::InferSchema(Schema* schema) const {
  schema->edge_key = selection_.edge_key;
  for (const Column& column : columns_) {
    const bool is_key = column.name == selection_.edge_key;
    // Any other type is preferred to string, and int64 to float64.
    const unsigned types = column.inferable_types & ~GetTypeBit(PropertyType::kString);
    PropertyType type = PropertyType::kString;
    if (column.inferable_types == ~0U) {
      type = is_key ? PropertyType::kInt64 : PropertyType::kString;
    } else if (types != 0) {
      type = static_cast<PropertyType>(std::countr_zero(types));
    }
    if (!column.type && type == PropertyType::kFloat64 && column.has_ambiguous_comma &&
        !column.has_decimal_comma) {
      return Status::InvalidArgument(fmt::format(
          "the commas in property {} may be decimal or thousands separators; pass --properties "
          "{}:float64 for the former, or the type string",
          Excerpt(column.name), OneLine(column.name)));
    }
    type = column.type.value_or(type);
    if (is_key && type != PropertyType::kInt64 && type != PropertyType::kTimestamp) {
      return Status::InvalidArgument(
          fmt::format("the edge key {} has type {}; pass --properties {}:int64 or {}:timestamp",
                      Excerpt(column.name), GetPropertyTypeName(type), OneLine(column.name),
                      OneLine(column.name)));
    }
    schema->properties.push_back({column.name, type});
  }
  return Status::OK();
}

Status PropertyBuffer::AppendRow(std::string_view record, EdgeTable* table) {
  Status status;
  ForEachValue(record, [&](const ValueHeader& header, std::string_view text) {
    PropertyColumn& column = table->columns[header.column_index];
    const auto& [name, type] = column.property();
    const std::optional<PropertyValue> value = Convert(text, header.syntax, type);
    if (column.size() == table->size()) {
      status = Status::InvalidArgument("an edge has two values of property " + Excerpt(name));
    } else if (!value || !column.Append(*value)) {
      status = Status::InvalidArgument(DescribeTypeMismatch(name, type, text));
    }
  });
  for (PropertyColumn& column : table->columns) {
    if (column.size() < table->size()) column.AppendNull();
  }
  return status;
}

Status PropertyBuffer::Replay(GraphShape* shape, EdgeSink* sink) {
  constexpr size_t kBatchBytes = size_t{1} << 20;
  RETURN_IF_FAILED(InferSchema(&shape->schema));
  RETURN_IF_FAILED(sink->Begin(*shape));
  EdgeTable table;
  table.Reset(shape->schema.properties);
  std::deque<std::string> names;
  std::vector<NamedEdge> named_edges;
  size_t batch_bytes = 0;
  const auto flush = [&] {
    if (batch_bytes == 0) return Status::OK();
    Status status = !table.columns.empty() ? sink->AddTable(table, named_edges)
                    : named_edges.empty()  ? sink->Add(GetEdges(table))
                                           : sink->AddNamed(named_edges);
    table.Reset(shape->schema.properties);
    names.clear();
    named_edges.clear();
    batch_bytes = 0;
    return status;
  };
  RETURN_IF_FAILED(spool_.Replay(0, [&](const Spool::Record& record) {
    const auto& [source, target, values] = record;
    if (target.empty()) {
      RETURN_IF_FAILED(flush());
      return sink->AddName(source);
    }
    Edge edge = {};
    if (shape->ids == IdKind::kName) {
      named_edges.push_back({names.emplace_back(source), names.emplace_back(target)});
    } else {
      std::memcpy(&edge.source, source.data(), sizeof(VertexId));
      std::memcpy(&edge.target, target.data(), sizeof(VertexId));
    }
    table.sources.push_back(edge.source);
    table.targets.push_back(edge.target);
    RETURN_IF_FAILED(AppendRow(values, &table));
    batch_bytes += source.size() + target.size() + values.size() + 8 * columns_.size();
    return batch_bytes < kBatchBytes ? Status::OK() : flush();
  }));
  return flush();
}

std::string PropertyBuffer::DescribeIgnoredColumns() const {
  const size_t count = ignored_names_.size();
  if (count == 0) return {};
  return fmt::format(
      "ignored column{} {}{}{}", count > 1 ? "s" : "", fmt::join(first_ignored_names_, ", "),
      count > kMaxListedNames ? fmt::format(" and {} more", count - kMaxListedNames) : "",
      !selection_.has_flag ? ""
      : count > 1          ? " (--properties all keeps them)"
                           : " (--properties all keeps it)");
}

}  // namespace tilegraph::tools
