#include "tools/report/graph_report.h"

#include <algorithm>

#include <fmt/core.h>

#include "tilegraph/names.h"
#include "tilegraph/repack.h"

namespace tilegraph::tools {

Status GraphReport::Measure(const Graph& graph) {
  name = graph.name();
  kind = graph.kind();
  ids = graph.ids();
  schema = graph.schema();
  declared = graph.declared_vertices();
  RETURN_IF_FAILED(GetGraphStats(graph, {}, &stats));
  RETURN_IF_FAILED(GetTableBytes(graph, &table_bytes));
  RETURN_IF_FAILED(EstimateRepack(graph, {}, &repacked_bytes));
  if (ids == IdKind::kNumber) return Status::OK();
  for (const auto* ranks : {&stats.largest_degrees, &stats.largest_in_degrees}) {
    for (const VertexDegree& rank : *ranks) {
      RETURN_IF_FAILED(FindName(graph, {}, rank.vertex, &ranked_names[rank.vertex]));
    }
  }
  std::vector<VertexId> erased;
  RETURN_IF_FAILED(ListErasedVertices(graph, {}, &erased));
  RETURN_IF_FAILED(CountNames(graph, {}, &names));
  names -= erased.size();
  return Status::OK();
}

uint64_t GraphReport::GetPropertyBytes(size_t index) const {
  return index < stats.property_bytes.size() ? stats.property_bytes[index] : 0;
}

double GraphReport::bits_per_arc() const {
  return stats.arcs == 0 ? 0
                         : 8 * static_cast<double>(table_bytes) / static_cast<double>(stats.arcs);
}

bool GraphReport::repack_shrinks() const {
  constexpr uint64_t kTrifleBytes = 4096;
  return repacked_bytes + std::max(table_bytes / 10, kTrifleBytes) < table_bytes;
}

// Only live writes make such a tile, until they are folded.
bool GraphReport::repack_splits_tiles() const {
  return stats.largest_band_arcs > 8 * LoadOptions().tile_arcs;
}

std::string GraphReport::Label(VertexId vertex) const {
  return ids == IdKind::kName ? ranked_names.at(vertex) : std::to_string(vertex);
}

std::string_view KindName(GraphKind kind) {
  if (kind == GraphKind::kUndirected) return "undirected";
  return kind == GraphKind::kDirected ? "directed" : "directed, out-only";
}

std::string_view NumberingName(VertexNumbering numbering) {
  constexpr std::string_view kNames[] = {"ids", "rank", "popularity", "bisection"};
  return kNames[static_cast<size_t>(numbering)];
}

std::string SizeInWords(uint64_t bytes) {
  if (bytes < 1000) return Counted(bytes, "byte");
  double size = static_cast<double>(bytes) / 1000;
  const char* prefix = "KMGTPE";
  for (; size >= 999.95; size /= 1000) ++prefix;
  return fmt::format("{:.1f} {}B", size, *prefix);
}

}  // namespace tilegraph::tools
