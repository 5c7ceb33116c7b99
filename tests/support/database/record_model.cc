#include "tests/support/database/record_model.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "tests/support/database/graph_checks.h"

namespace tilegraph::test {
namespace {

ModelValue GetModelValue(const PropertyColumn& column, size_t row) {
  if (column.IsNull(row)) return {};
  if (HasVariableSize(column.property().type)) return {false, 0, std::string(column.GetBytes(row))};
  return {false, column.GetWord(row)};
}

bool IsOrdered(PropertyType type, const ModelValue& value) {
  return !value.is_null &&
         (type != PropertyType::kFloat64 || !std::isnan(std::bit_cast<double>(value.word)));
}

bool IsLess(PropertyType type, const ModelValue& a, const ModelValue& b) {
  if (HasVariableSize(type)) return a.bytes < b.bytes;
  if (type == PropertyType::kFloat64) {
    return std::bit_cast<double>(a.word) < std::bit_cast<double>(b.word);
  }
  return static_cast<int64_t>(a.word) < static_cast<int64_t>(b.word);
}

PropertyValue ToBound(PropertyType type, const ModelValue& value) {
  if (!IsOrdered(type, value)) return {};
  if (type == PropertyType::kString) return std::string_view(value.bytes);
  if (type == PropertyType::kBytes) return Bytes{value.bytes};
  PropertyColumn column({"", type});
  column.AppendWord(value.word);
  return column.GetValue(0);
}

// Chooses a query for `row`, the records of one vertex, and changes them to its result.
EdgeQuery ApplyRandomQuery(const Schema& schema, const std::vector<ModelRecord>& all,
                           std::mt19937_64& random, std::vector<ModelRecord>* row) {
  EdgeQuery query;
  const ModelRecord& example = all[random() % all.size()];
  if (random() % 4 == 0) {
    query.neighbor = example.edge.target;
    std::erase_if(*row, [&](const auto& record) { return record.edge.target != query.neighbor; });
  }
  if (const auto key = schema.FindProperty(schema.edge_key); key && random() % 8 == 0) {
    query.key = static_cast<int64_t>(example.values[*key].word);
    std::erase_if(*row,
                  [&](const auto& record) { return record.values[*key] != example.values[*key]; });
  }
  if (schema.properties.empty()) return query;
  size_t index = random() % schema.properties.size();
  if (random() % 3 == 0) {
    const auto& [name, type] = schema.properties[index];
    const ModelValue& min = example.values[index];
    const ModelValue& max = all[random() % all.size()].values[index];
    const bool has_max = random() % 2 == 0 && IsOrdered(type, max);
    query.filter = {name, ToBound(type, min), has_max ? ToBound(type, max) : PropertyValue()};
    std::erase_if(*row, [&, filter_type = type](const ModelRecord& record) {
      const ModelValue& value = record.values[index];
      return !IsOrdered(filter_type, value) ||
             (IsOrdered(filter_type, min) && IsLess(filter_type, value, min)) ||
             (has_max && IsLess(filter_type, max, value));
    });
  }
  if (random() % 2 == 0) index = random() % schema.properties.size();
  if (random() % 3 != 0) {
    const PropertyType type = schema.properties[index].type;
    query.order_by = schema.properties[index].name;
    query.descending = random() % 2 == 0;
    std::stable_sort(row->begin(), row->end(), [&](const ModelRecord& a, const ModelRecord& b) {
      const ModelValue& first = a.values[index];
      const ModelValue& second = b.values[index];
      if (!IsOrdered(type, first) || !IsOrdered(type, second)) {
        return IsOrdered(type, first) && !IsOrdered(type, second);
      }
      return query.descending ? IsLess(type, second, first) : IsLess(type, first, second);
    });
  }
  if (random() % 3 != 0) query.limit = std::max(1 + random() % 30, row->size() / 20);
  if (random() % 2 == 0) {
    index = random() % schema.properties.size();
    query.columns = {schema.properties[index].name};
    for (ModelRecord& record : *row) record.values = {record.values[index]};
  }
  return query;
}

testing::AssertionResult CompareRecords(const std::vector<ModelRecord>& actual,
                                        const std::vector<ModelRecord>& expected) {
  const auto [one, other] =
      std::mismatch(actual.begin(), actual.end(), expected.begin(), expected.end());
  if (one == actual.end() && other == expected.end()) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << "record " << one - actual.begin() << " of " << actual.size() << " is "
         << (one == actual.end() ? "missing" : testing::PrintToString(*one)) << ", expected "
         << (other == expected.end() ? "none" : testing::PrintToString(*other));
}

testing::AssertionResult MatchesRow(const Graph& graph, const ReadView& view, Direction direction,
                                    const std::vector<ModelRecord>& row, std::mt19937_64& random) {
  const VertexId vertex = row[0].edge.source;
  std::vector<VertexId> neighbors;
  for (const ModelRecord& record : row) {
    if (neighbors.empty() || neighbors.back() != record.edge.target) {
      neighbors.push_back(record.edge.target);
    }
  }
  uint64_t record_count = 0;
  uint64_t degree = 0;
  Require(graph.CountRecords(view, vertex, direction, &record_count));
  Require(graph.Degree(view, vertex, direction, &degree));
  if (record_count != row.size() || degree != neighbors.size() ||
      NeighborsOf(graph, vertex, view, direction) != neighbors) {
    return testing::AssertionFailure()
           << record_count << " records and degree " << degree << ", expected " << row.size()
           << " and " << neighbors.size() << ", or other neighbours";
  }
  std::vector<ModelRecord> expected = row;
  EdgeQuery query = ApplyRandomQuery(graph.schema(), row, random, &expected);
  query.direction = direction;
  for (ModelRecord& record : expected) {
    if (direction == Direction::kIn) std::swap(record.edge.source, record.edge.target);
  }
  return CompareRecords(QueryRecords(graph, vertex, query, view), expected)
         << " (order_by \"" << query.order_by << "\", limit " << query.limit << ")";
}

}  // namespace

void PrintTo(const ModelRecord& record, std::ostream* out) {
  *out << record.edge.source << "->" << record.edge.target;
  for (const ModelValue& value : record.values) {
    *out << ' '
         << (value.is_null ? "null" : std::to_string(value.word) + value.bytes.substr(0, 20));
  }
}

std::vector<ModelRecord> ToModelRecords(const EdgeTable& table) {
  std::vector<ModelRecord> records(table.size());
  for (size_t row = 0; row < table.size(); ++row) {
    records[row].edge = {table.sources[row], table.targets[row]};
    for (const PropertyColumn& column : table.columns) {
      records[row].values.push_back(GetModelValue(column, row));
    }
  }
  return records;
}

std::vector<ModelRecord> ScanRecords(const Graph& graph, const ReadView& view,
                                     const ScanOptions& options) {
  const auto cursor = graph.NewRecordCursor(view, options, std::nullopt);
  std::vector<ModelRecord> records;
  EdgeTable table;
  do {
    Require(cursor->Next(&table));
    std::ranges::move(ToModelRecords(table), std::back_inserter(records));
  } while (table.size() > 0);
  return records;
}

std::vector<ModelRecord> QueryRecords(const Graph& graph, VertexId vertex, EdgeQuery query,
                                      const ReadView& view) {
  std::vector<ModelRecord> records;
  EdgeTable table;
  do {
    Require(graph.GetEdges(view, vertex, query, &table, &query.page_token));
    EXPECT_LE(table.size(), query.limit);
    std::ranges::move(ToModelRecords(table), std::back_inserter(records));
  } while (!query.page_token.empty());
  return records;
}

int64_t RecordModel::GetKey(const EdgeTable& edges, size_t row) const {
  if (schema_.edge_key.empty()) return 0;
  return static_cast<int64_t>(edges.FindColumn(schema_.edge_key)->GetWord(row));
}

std::vector<Edge> RecordModel::GetArcs(Edge edge) const {
  if (kind_ != GraphKind::kUndirected) return {edge};
  return {edge, {edge.target, edge.source}};
}

void RecordModel::PutEdges(const EdgeTable& edges) {
  for (size_t row = 0; row < edges.size(); ++row) {
    for (const Edge arc : GetArcs({edges.sources[row], edges.targets[row]})) {
      auto& values = arcs_[arc][GetKey(edges, row)] = {};
      for (const PropertyColumn& column : edges.columns) {
        values[column.property().name] = GetModelValue(column, row);
      }
    }
  }
}

void RecordModel::RemoveEdges(const EdgeTable& edges) {
  const bool has_keys = edges.FindColumn(schema_.edge_key) != nullptr;
  for (size_t row = 0; row < edges.size(); ++row) {
    for (const Edge arc : GetArcs({edges.sources[row], edges.targets[row]})) {
      if (has_keys) arcs_[arc].erase(GetKey(edges, row));
      if (!has_keys || arcs_[arc].empty()) arcs_.erase(arc);
    }
  }
}

void RecordModel::AddEdge(Edge edge) {
  for (const Edge arc : GetArcs(edge)) arcs_[arc].try_emplace(0);
}

std::vector<ModelRecord> RecordModel::GetRecords(Direction direction) const {
  std::vector<ModelRecord> records;
  for (const auto& [arc, by_key] : arcs_) {
    for (const auto& [key, values] : by_key) {
      ModelRecord& record = records.emplace_back();
      record.edge = direction == Direction::kIn ? Edge{arc.target, arc.source} : arc;
      for (const Property& property : schema_.properties) {
        const auto value = values.find(property.name);
        record.values.push_back(value == values.end() ? ModelValue() : value->second);
      }
    }
  }
  if (direction == Direction::kIn) std::ranges::stable_sort(records, {}, &ModelRecord::edge);
  return records;
}

testing::AssertionResult RecordModel::Matches(const Graph& graph, const ReadView& view,
                                              size_t vertex_count, std::mt19937_64* random) const {
  for (const Direction direction : {Direction::kOut, Direction::kIn}) {
    if (direction == Direction::kIn && kind_ != GraphKind::kDirected) break;
    const std::vector<ModelRecord> all = GetRecords(direction);
    const auto get_source = [](const ModelRecord& record) { return record.edge.source; };
    const auto get_row_start = [&](VertexId source) {
      return std::ranges::lower_bound(all, source, {}, get_source);
    };
    const auto choose_source = [&] { return all[(*random)() % all.size()].edge.source; };
    const ScanOptions scan{direction, true,
                           all.empty() || (*random)() % 3 > 0 ? 0 : choose_source()};
    const std::vector<ModelRecord> scanned(get_row_start(scan.first_source), all.end());
    if (auto result = CompareRecords(ScanRecords(graph, view, scan), scanned); !result) {
      return result << " in a scan from " << scan.first_source;
    }
    std::vector<Edge> arcs;
    for (const ModelRecord& record : scanned) {
      if (arcs.empty() || arcs.back() != record.edge) arcs.push_back(record.edge);
    }
    if (EdgesOf(graph, view, scan) != arcs) return testing::AssertionFailure() << "the arcs differ";
    for (size_t i = 0; i < vertex_count && !all.empty(); ++i) {
      const VertexId vertex = choose_source();
      const std::vector<ModelRecord> row(get_row_start(vertex),
                                         std::ranges::upper_bound(all, vertex, {}, get_source));
      if (auto result = MatchesRow(graph, view, direction, row, *random); !result) {
        return result << " at vertex " << vertex << ", direction " << static_cast<int>(direction);
      }
    }
  }
  return testing::AssertionSuccess();
}

void AppendRandomValue(uint64_t style, std::mt19937_64* random, PropertyColumn* column) {
  const uint64_t draw = (*random)();
  const bool has_outliers = style % 2 == 0;
  if (has_outliers && draw % 7 == 0) return column->AppendNull();
  const uint64_t numbers[] = {draw, draw % 5, 1'700'000'000 + draw % 100'000 * 60,
                              column->size() * 1000 + draw % 50, column->size() / 9 % 40 * 7919};
  const uint64_t number = numbers[style / 2 % std::size(numbers)];
  const PropertyType type = column->property().type;
  if (HasVariableSize(type)) {
    return column->AppendBytes(number % 5 == 0 ? "" : "préfixe " + std::to_string(number));
  }
  if (type == PropertyType::kBool) return column->AppendWord(number % 2);
  // As float64 they are -0.0, NaN with payloads, infinity and a subnormal.
  constexpr uint64_t kExtremes[] = {uint64_t{1} << 63,     INT64_MAX, UINT64_MAX,
                                    uint64_t{0x7ff} << 52, 1,         0};
  if (has_outliers && draw % 31 == 0)
    return column->AppendWord(kExtremes[draw / 31 % std::size(kExtremes)]);
  const bool is_decimal = type == PropertyType::kFloat64 && number != draw;
  column->AppendWord(is_decimal ? std::bit_cast<uint64_t>(static_cast<double>(number) / -100)
                                : number);
}

EdgeTable MakeRandomTable(const Schema& schema, size_t edge_count, uint64_t vertex_count,
                          uint64_t id_stride, std::mt19937_64* random) {
  EdgeTable table;
  table.Reset(schema.properties);
  for (size_t i = 0; i < edge_count; ++i) {
    const bool is_at_hub = (*random)() % 3 == 0;
    table.sources.push_back(is_at_hub ? 0 : (*random)() % vertex_count * id_stride);
    table.targets.push_back((*random)() % (1 + (*random)() % vertex_count) * id_stride);
  }
  for (PropertyColumn& column : table.columns) {
    const uint64_t style = (*random)() | (column.property().name == schema.edge_key ? 1 : 0);
    for (size_t i = 0; i < edge_count; ++i) AppendRandomValue(style, random, &column);
  }
  return table;
}

Schema MakeSchemaOfAllTypes(bool has_edge_key) {
  using enum PropertyType;
  return {{{"flag", kBool},
           {"count", kInt64},
           {"weight", kFloat64},
           {"time", kTimestamp},
           {"label", kString},
           {"blob", kBytes}},
          has_edge_key ? "time" : ""};
}

}  // namespace tilegraph::test
