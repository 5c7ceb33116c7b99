#include "adapters/graph/legacy/format2_layout.h"

namespace tilegraph::format2 {
namespace {

constexpr unsigned kSmallTileShift = 3;
constexpr unsigned kLargeTileShift = 6;

}  // namespace

TileMap GetTileMap(std::string_view graph, const Descriptor& descriptor, Direction side) {
  return {TilePrefix(graph, Section::kFormat2Live, descriptor.creation_epoch, side),
          TileBounds(kSmallTileShift)};
}

std::array<uint64_t, 2> GetTileNumbers(VertexId row) {
  return {row >> kLargeTileShift << kLargeTileShift, row >> kSmallTileShift << kSmallTileShift};
}

std::string DescribeTiles(std::string_view graph, Direction side, TileSpan numbers) {
  const uint64_t last_large_tile = GetTileNumbers(numbers.last.source).front();
  if (last_large_tile >= numbers.first.source) {
    numbers.last.source = last_large_tile + ((uint64_t{1} << kLargeTileShift) - 1);
  }
  return DescribeTile(graph, Section::kLive, side, numbers);
}

}  // namespace tilegraph::format2
