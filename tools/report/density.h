// A graph's adjacency matrix, summed over a square grid of cells.

#pragma once

#include <vector>

#include "tilegraph/graph.h"
#include "tools/cli/errors.h"

namespace tilegraph::tools {

struct Density {
  // Scans the out-tiles twice. The grid has at most `max_cells` on a side, and none if there are no
  // edges.
  Status Measure(const Graph& graph, size_t max_cells);

  uint64_t arcs_at(size_t row, size_t column) const { return arcs[row * cells + column]; }

  VertexId first = 0;  // The smallest and largest id with an edge.
  VertexId last = 0;
  size_t cells = 0;
  uint64_t ids_per_cell = 1;
  std::vector<uint64_t> arcs;

  // For each row of cells. A tile's bits are shared evenly among its arcs.
  std::vector<uint64_t> band_arcs;
  std::vector<double> band_bits;
};

// The matrix as a picture, beside the bits an arc of each band.
std::string DensityAsSvg(const Density& density, const std::string& title);

}  // namespace tilegraph::tools
