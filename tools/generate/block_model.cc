// Walks two random orders of matrix cells at once, one over the blocks on the diagonal and one
// over the whole matrix, and keeps the cells that are of the kind wanted. So no edge repeats.

#include <algorithm>

#include "tools/generate/models.h"
#include "tools/generate/random.h"

namespace tilegraph::tools {

void DrawBlockModel(const GeneratorOptions& options, const EdgeEmitter& emit) {
  if (options.edges == 0) return;
  const uint64_t n = options.vertices;
  const uint64_t blocks = options.blocks != 0 ? options.blocks : std::max<uint64_t>(4, n / 1000);
  const uint64_t width = (n + blocks - 1) / blocks;  // The last block may be narrower.

  const uint64_t room_inside = n / width * PossibleEdges(width, options.undirected) +
                               PossibleEdges(n % width, options.undirected);
  const uint64_t room_outside = PossibleEdges(n, options.undirected) - room_inside;
  constexpr uint64_t kMillion = 1000000;
  const auto millionths = static_cast<uint64_t>(options.inside * kMillion);
  uint64_t inside_left =
      std::clamp(static_cast<uint64_t>(__uint128_t{options.edges} * millionths / kMillion),
                 options.edges - std::min(options.edges, room_outside), room_inside);

  // A cell is a source and one of its possible targets, itself left out.
  SplitMix random(options.seed);
  const RandomOrder inside_cells(n * (width - 1), random.Next());
  const RandomOrder all_cells(n * (n - 1), random.Next());
  uint64_t inside_drawn = 0;
  uint64_t all_drawn = 0;
  const auto draw = [&](bool inside) {
    const uint64_t cell = inside ? inside_cells[inside_drawn++] : all_cells[all_drawn++];
    const uint64_t targets = (inside ? width : n) - 1;
    const VertexId source = cell / targets;
    const VertexId target = cell % targets + (inside ? source / width * width : 0);
    return Edge{source, target + (target >= source ? 1 : 0)};
  };

  for (uint64_t left = options.edges; left > 0; --left) {
    const bool inside = random.Below(left) < inside_left;
    inside_left -= inside ? 1 : 0;
    Edge edge = draw(inside);
    while (edge.target >= n || (options.undirected && edge.source > edge.target) ||
           (!inside && edge.source / width == edge.target / width)) {
      edge = draw(inside);
    }
    if (!emit(edge)) return;
  }
}

}  // namespace tilegraph::tools
