#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/kt/submatrices.h"

namespace tilegraph::codec {

// What a codec pays for a shape beyond its symbols.
struct ShapeCost {
  int millibits_per_submatrix;  // For restarts.
  // For the time of a query, as millionths of the size for each submatrix that it decodes: those of
  // its own strip, and the `skipped` ones before.
  int ppm_per_submatrix;
  int skipped;
};
using ShapeCosts = std::array<ShapeCost, kShapes.size()>;

// The place in kShapes of the shape that codes a sample of `arcs` best.
uint8_t ChooseShape(std::span<const Edge> arcs, const ShapeCosts& costs);

}  // namespace tilegraph::codec
