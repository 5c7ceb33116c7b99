#include "adapters/graph/tile_map.h"

#include <fmt/core.h>

namespace tilegraph {

std::string DescribeTile(std::string_view graph, Section section, Direction side,
                         const TileSpan& span) {
  return fmt::format("{}, {}{} of vertices {} to {}", DescribeGraph(graph),
                     section == Section::kLive ? "live " : "",
                     side == Direction::kIn ? "in-tile" : "tile", span.first.source,
                     span.last.source);
}

}  // namespace tilegraph
