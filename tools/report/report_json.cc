#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "tools/report/graph_report.h"

namespace tilegraph::tools {
namespace {

using ReportJson = nlohmann::ordered_json;

ReportJson UsageAsJson(const TileUsage& usage) {
  return {{"tiles", usage.tiles}, {"arcs", usage.arcs}, {"bytes", usage.bytes}};
}

ReportJson RanksAsJson(const GraphReport& report, const std::vector<VertexDegree>& ranks) {
  ReportJson list = ReportJson::array();
  for (const auto& [vertex, degree] : ranks) {
    const bool named = report.ids == IdKind::kName;
    list.push_back({{"vertex", named ? ReportJson(report.Label(vertex)) : ReportJson(vertex)},
                    {"degree", degree}});
  }
  return list;
}

}  // namespace

std::string ReportAsJson(const GraphReport& report, const std::vector<std::string>& graphs) {
  const GraphStats& stats = report.stats;
  ReportJson json;
  json["graph"] = report.name;
  json["graphs"] = graphs;
  json["directed"] = report.kind != GraphKind::kUndirected;
  json["out_only"] = report.kind == GraphKind::kDirectedOutOnly;
  json["ids"] = report.ids == IdKind::kName ? "name" : "number";
  json["vertices"] = stats.vertices ? ReportJson(*stats.vertices) : ReportJson();
  json["declared_vertices"] = report.declared ? ReportJson(report.declared->count) : ReportJson();
  json["names"] = report.names;
  json["edges"] = stats.edges;
  json["records"] = stats.records;
  json["self_loops"] = stats.self_loops;
  json["arcs"] = stats.arcs;
  json["largest_degrees"] = RanksAsJson(report, stats.largest_degrees);
  json["largest_in_degrees"] = RanksAsJson(report, stats.largest_in_degrees);
  json["sst_bytes"] = report.table_bytes;
  json["bits_per_arc"] = report.bits_per_arc();
  json["tiles"] = stats.tiles.all.tiles;
  json["tile_bytes"] = stats.tiles.all.bytes;
  json["schema"] = ReportJson::array();
  json["column_bytes"] = ReportJson::object();
  uint64_t property_bytes = stats.record_index_bytes;
  for (size_t i = 0; i < report.schema.properties.size(); ++i) {
    const auto& [name, type] = report.schema.properties[i];
    json["schema"].push_back({{"name", name}, {"type", GetPropertyTypeName(type)}});
    json["column_bytes"][name] = report.GetPropertyBytes(i);
    property_bytes += report.GetPropertyBytes(i);
  }
  json["edge_key"] =
      report.schema.edge_key.empty() ? ReportJson() : ReportJson(report.schema.edge_key);
  json["record_index_bytes"] = stats.record_index_bytes;
  json["property_bytes"] = property_bytes;
  json["codecs"] = ReportJson::object();
  json["shapes"] = ReportJson::object();
  for (const auto& [codec, usage] : stats.tiles.by_codec) {
    json["codecs"][std::string(CodecName(codec))] = UsageAsJson(usage);
  }
  for (const auto& [shape, usage] : stats.tiles.by_shape) {
    json["shapes"][fmt::format("{}x{}", shape.first, shape.second)] = UsageAsJson(usage);
  }
  json["pending_deltas"] = stats.tiles.pending_deltas;
  json["pending_changes"] = stats.tiles.pending_changes;
  json["folds"] = stats.tiles.folds;
  json["numbering"] = NumberingName(stats.tiles.numbering);
  json["numbering_bytes"] = stats.tiles.numbering_bytes;
  json["name_bytes"] = stats.tiles.name_bytes;
  json["fold_error"] = stats.fold_error.empty() ? ReportJson() : ReportJson(stats.fold_error);
  json["repacked_bytes"] = report.repacked_bytes;
  json["repack_pays"] = report.repack_shrinks() || report.repack_splits_tiles();
  return json.dump(2, ' ', false, ReportJson::error_handler_t::replace) + '\n';
}

}  // namespace tilegraph::tools
