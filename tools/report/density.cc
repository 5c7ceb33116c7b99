#include "tools/report/density.h"

#include <algorithm>

#include "tilegraph/stats.h"

namespace tilegraph::tools {

Status Density::Measure(const Graph& graph, size_t max_cells) {
  *this = {};
  first = UINT64_MAX;
  RETURN_IF_FAILED(
      VisitTiles(graph, {}, Direction::kOut, [&](std::span<const Edge> tile, uint64_t) {
        for (const Edge& arc : tile) {
          first = std::min({first, arc.source, arc.target});
          last = std::max({last, arc.source, arc.target});
        }
        return Status::OK();
      }));
  if (first > last) return Status::OK();

  ids_per_cell = (last - first) / max_cells + 1;
  cells = (last - first) / ids_per_cell + 1;
  arcs.resize(cells * cells);
  band_arcs.resize(cells);
  band_bits.resize(cells);
  const auto cell_of = [this](VertexId vertex) {
    return (std::clamp(vertex, first, last) - first) / ids_per_cell;
  };
  return VisitTiles(graph, {}, Direction::kOut, [&](std::span<const Edge> tile, uint64_t bytes) {
    const double bits_per_arc = 8 * static_cast<double>(bytes) / static_cast<double>(tile.size());
    for (const Edge& arc : tile) {
      const size_t row = cell_of(arc.source);
      ++arcs[row * cells + cell_of(arc.target)];
      ++band_arcs[row];
      band_bits[row] += bits_per_arc;
    }
    return Status::OK();
  });
}

}  // namespace tilegraph::tools
