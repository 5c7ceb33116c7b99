#include <algorithm>
#include <vector>

#include "tilegraph/names.h"
#include "tools/cli/vertices.h"
#include "tools/formats/format.h"
#include "tools/formats/input/encoding.h"
#include "tools/formats/output/graph_writers.h"
#include "tools/formats/properties/value_text.h"

namespace tilegraph::tools {
namespace {

// XML has no way to write most control characters, nor bytes that are not UTF-8.
Status EscapeXml(std::string* name) {
  std::string escaped;
  bool fits =
      IsUtf8(*name) && name->find("\uFFFE") == name->npos && name->find("\uFFFF") == name->npos;
  for (const char c : *name) {
    if (std::string_view("&<>\"\t\n\r").find(c) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(c));
    } else {
      fits &= static_cast<unsigned char>(c) >= ' ';
      escaped += c;
    }
  }
  if (!fits)
    return Status::NotSupported(
        fmt::format("XML cannot hold the text {}; use --format csv", Excerpt(*name)));
  name->swap(escaped);
  return Status::OK();
}

// Those with an edge, ascending. It takes up to 32 bytes for each.
Status CollectVertices(const Graph& graph, std::vector<VertexId>* vertices) {
  size_t distinct = 0;
  const auto tidy = [&] {
    std::ranges::sort(*vertices);
    vertices->erase(std::unique(vertices->begin(), vertices->end()), vertices->end());
    distinct = vertices->size();
  };
  RETURN_IF_FAILED(ScanEdges(graph, {}, [&](std::span<const Edge> edges) {
    for (size_t i = 0; i < edges.size(); ++i) {
      if (i == 0 || edges[i].source != edges[i - 1].source) vertices->push_back(edges[i].source);
      vertices->push_back(edges[i].target);
    }
    if (vertices->size() > std::max<size_t>(2 * distinct, size_t{1} << 20)) tidy();
    return Status::OK();
  }));
  tidy();
  return Status::OK();
}

// The ids of names count from 0, so they are a range too.
Status FindVertices(const Graph& graph, DeclaredVertices* range, std::vector<VertexId>* others) {
  if (graph.ids() == IdKind::kName) return CountNames(graph, {}, &range->count);
  *range = graph.declared_vertices().value_or(DeclaredVertices());
  if (range->count > INT32_MAX) {
    Notice(fmt::format("of the {} declared vertices, only those with an edge are written",
                       range->count));
    *range = {};
  }
  RETURN_IF_FAILED(CollectVertices(graph, others));
  std::erase_if(*others, [&](VertexId vertex) { return vertex - range->first < range->count; });
  return Status::OK();
}

// Writes a <key> for each of `columns`. GraphML has no type for a timestamp or bytes, so they are
// strings whose key id has the type.
Status WriteKeys(const Schema& schema, const std::vector<std::string>& columns,
                 std::vector<std::string>* key_ids, Output* out) {
  constexpr std::string_view kTypeNames[] = {"boolean", "long",   "double",
                                             "string",  "string", "string"};
  for (std::string name : columns) {
    PropertyType type = {};
    RETURN_IF_FAILED(FindPropertyType(schema, name, &type));
    RETURN_IF_FAILED(EscapeXml(&name));
    key_ids->push_back(
        type == PropertyType::kTimestamp || type == PropertyType::kBytes
            ? fmt::format("{}{}.{}", kGraphMlTypePrefix, GetPropertyTypeName(type), key_ids->size())
            : fmt::format("d{}", key_ids->size()));
    out->Print("  <key id=\"{}\" for=\"edge\" attr.name=\"{}\" attr.type=\"{}\"/>\n",
               key_ids->back(), name, kTypeNames[static_cast<size_t>(type)]);
  }
  return Status::OK();
}

Status WriteData(const EdgeTable& table, size_t row, std::span<const std::string> key_ids,
                 Output* out) {
  for (size_t i = 0; i < key_ids.size(); ++i) {
    if (table.columns[i].IsNull(row)) continue;
    std::string text;
    AppendValueText(table.columns[i].GetValue(row), &text);
    RETURN_IF_FAILED(EscapeXml(&text));
    out->Print("<data key=\"{}\">{}</data>", key_ids[i], text);
  }
  return Status::OK();
}

}  // namespace

Status WriteGraphMl(const Graph& graph, const std::vector<std::string>& columns, Output* out) {
  DeclaredVertices range;
  std::vector<VertexId> others;
  RETURN_IF_FAILED(FindVertices(graph, &range, &others));
  std::vector<VertexId> erased;
  if (graph.ids() == IdKind::kName) RETURN_IF_FAILED(ListErasedVertices(graph, {}, &erased));
  const NameLookup names = NewNameLookup(graph);
  const auto find_id = [&](VertexId vertex, std::string* id) {
    if (!names) *id = std::to_string(vertex);
    if (names) RETURN_IF_FAILED(names(vertex, id));
    return names ? EscapeXml(id) : Status::OK();
  };
  out->Write("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  if (names) out->Print("{}\n", kGraphMlNamesComment);
  out->Write("<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
  std::vector<std::string> key_ids;
  RETURN_IF_FAILED(WriteKeys(graph.schema(), columns, &key_ids, out));
  out->Print("  <graph edgedefault=\"{}directed\">\n",
             graph.kind() == GraphKind::kUndirected ? "un" : "");
  std::string source;
  std::string target;
  for (uint64_t i = 0; i < range.count + others.size() && out->status().ok(); ++i) {
    if (std::ranges::binary_search(erased, i)) continue;
    RETURN_IF_FAILED(find_id(i < range.count ? range.first + i : others[i - range.count], &source));
    out->Print("    <node id=\"{}\"/>\n", source);
  }
  const auto start_edge = [&](const Edge& edge, std::string_view tag_end) {
    RETURN_IF_FAILED(find_id(edge.source, &source));
    RETURN_IF_FAILED(find_id(edge.target, &target));
    out->Print("    <edge source=\"{}\" target=\"{}\"{}", source, target, tag_end);
    return out->status();
  };
  const auto write_edges = [&](std::span<const Edge> edges) {
    for (const Edge& edge : edges) RETURN_IF_FAILED(start_edge(edge, "/>\n"));
    return Status::OK();
  };
  const auto write_records = [&](const EdgeTable& table) {
    for (size_t row = 0; row < table.size(); ++row) {
      RETURN_IF_FAILED(start_edge({table.sources[row], table.targets[row]}, ">"));
      RETURN_IF_FAILED(WriteData(table, row, key_ids, out));
      out->Write("</edge>\n");
    }
    return Status::OK();
  };
  RETURN_IF_FAILED(columns.empty() ? ScanEdges(graph, {}, write_edges)
                                   : ScanRecords(graph, columns, write_records));
  out->Write("  </graph>\n</graphml>\n");
  return out->status();
}

}  // namespace tilegraph::tools
