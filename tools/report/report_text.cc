#include <fmt/format.h>

#include "tools/report/graph_report.h"

namespace tilegraph::tools {
namespace {

std::string RanksInWords(const GraphReport& report, const std::vector<VertexDegree>& ranks) {
  std::vector<std::string> parts;
  for (const VertexDegree& rank : ranks) {
    const std::string label = report.Label(rank.vertex);
    parts.push_back(
        fmt::format("{} at {}", rank.degree, report.ids == IdKind::kName ? Excerpt(label) : label));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string UsageInWords(const TileUsage& usage) {
  return fmt::format("{}, {}, {}", Counted(usage.tiles, "tile"), Counted(usage.arcs, "arc"),
                     SizeInWords(usage.bytes));
}

std::string VerticesInWords(const GraphReport& report) {
  const std::optional<uint64_t>& count = report.stats.vertices;
  std::string words = count ? fmt::format("{} with edges", *count) : "too many to count in memory";
  if (report.declared) words += fmt::format(", {} declared", report.declared->count);
  if (report.ids == IdKind::kName) words += ", " + Counted(report.names, "name");
  return words;
}

std::string RepackAdvice(const GraphReport& report) {
  const std::string size = "about " + SizeInWords(report.repacked_bytes) + " afterwards";
  if (report.repack_splits_tiles()) {
    return fmt::format("would pay: it splits a tile of {} arcs; {}", report.stats.largest_band_arcs,
                       size);
  }
  return (report.repack_shrinks() ? "would pay: " : "would not pay: ") + size;
}

}  // namespace

std::string ReportAsText(const GraphReport& report) {
  const GraphStats& stats = report.stats;
  std::string text;
  const auto line = [&text](std::string_view label, const auto& value) {
    text += fmt::format("{:<20}{}\n", label, value);
  };
  line("graph", fmt::format("{} ({})", report.name, KindName(report.kind)));
  line("vertices", VerticesInWords(report));
  line("edges", fmt::format("{} ({})", stats.edges, Counted(stats.self_loops, "self-loop")));
  if (!report.schema.properties.empty()) line("records", stats.records);
  line("arcs", stats.arcs);
  if (!stats.largest_degrees.empty()) {
    line(report.kind == GraphKind::kUndirected ? "largest degrees" : "largest out-degrees",
         RanksInWords(report, stats.largest_degrees));
  }
  if (!stats.largest_in_degrees.empty()) {
    line("largest in-degrees", RanksInWords(report, stats.largest_in_degrees));
  }
  line("table files", SizeInWords(report.table_bytes));
  if (stats.arcs > 0) {
    line("bits an arc", fmt::format("{:.2f}{}", report.bits_per_arc(),
                                    report.ids == IdKind::kName ? ", names included" : ""));
  }
  line("tiles", stats.tiles.all.tiles);
  for (const auto& [codec, usage] : stats.tiles.by_codec) {
    line(fmt::format("  codec {}", CodecName(codec)), UsageInWords(usage));
  }
  for (const auto& [shape, usage] : stats.tiles.by_shape) {
    line(fmt::format("  shape {} x {}", shape.first, shape.second), UsageInWords(usage));
  }
  if (!report.schema.properties.empty()) line("properties", report.schema.properties.size());
  for (size_t i = 0; i < report.schema.properties.size(); ++i) {
    const auto& [name, type] = report.schema.properties[i];
    line(fmt::format("  {} ", OneLine(name)),
         fmt::format("{}{}, {}", GetPropertyTypeName(type),
                     name == report.schema.edge_key ? ", edge key" : "",
                     SizeInWords(report.GetPropertyBytes(i))));
  }
  if (stats.record_index_bytes > 0) line("record index", SizeInWords(stats.record_index_bytes));
  line("pending", fmt::format("{}, {}", Counted(stats.tiles.pending_deltas, "delta"),
                              Counted(stats.tiles.pending_changes, "changed arc")));
  line("folds", stats.tiles.folds);
  line("numbering", fmt::format("{}, {}", NumberingName(stats.tiles.numbering),
                                SizeInWords(stats.tiles.numbering_bytes)));
  if (report.ids == IdKind::kName) line("packed names", SizeInWords(stats.tiles.name_bytes));
  if (!stats.fold_error.empty()) line("last fold", "failed: " + stats.fold_error);
  line("repack", RepackAdvice(report));
  return text;
}

}  // namespace tilegraph::tools
