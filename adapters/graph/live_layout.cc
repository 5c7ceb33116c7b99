#include "adapters/graph/live_layout.h"

#include <algorithm>
#include <bit>

#include <fmt/core.h>

namespace tilegraph {

LiveLayout::LiveLayout(std::string_view graph, const Descriptor& descriptor, Direction side)
    : graph_(graph),
      side_(side),
      bucket_bits_(descriptor.bucket_bits),
      tiles_{TilePrefix(graph, Section::kLive, descriptor.creation_epoch, side), TileBounds(0)} {}

codec::Result LiveLayout::CheckTileNumber(uint64_t number) const {
  if (!is_hashed() || number >> bucket_bits_ == 1) return {};
  return codec::Result::Corrupt(fmt::format(
      "a batch was written that was filled for a graph with another bucket count: {} live tiles, "
      "not {}",
      std::bit_floor(number), bucket_count()));
}

std::string LiveLayout::DescribeTiles(const TileSpan& numbers) const {
  if (!is_hashed()) return format2::DescribeTiles(graph_, side_, numbers);
  const uint64_t last_number = 2 * bucket_count() - 1;
  const uint64_t first = std::clamp(numbers.first.source, bucket_count(), last_number);
  const uint64_t last = std::clamp(numbers.last.source, bucket_count(), last_number);
  return fmt::format("{}, live {} {}{} of {}", DescribeGraph(graph_),
                     side_ == Direction::kIn ? "in-tile" : "tile", first - bucket_count(),
                     first == last ? "" : fmt::format(" to {}", last - bucket_count()),
                     bucket_count());
}

// A fold starts when the live tiles are as large as the base. So with this many arcs for each, a
// live tile grows to about the size of a tile of the base, and costs as much on a cache miss. Fewer
// tiles mean fewer operands for a large batch, and fewer marks and cuts.
uint8_t ChooseBucketBits(uint64_t expected_arcs) {
  constexpr uint64_t kArcsPerBucket = 16384;
  constexpr uint8_t kBitsOfUnknownSize = 10;
  if (expected_arcs < kArcsPerBucket) return kBitsOfUnknownSize;
  const uint64_t bits = std::bit_width(expected_arcs / kArcsPerBucket);
  return static_cast<uint8_t>(std::clamp<uint64_t>(bits, kMinBucketBits, kMaxBucketBits));
}

}  // namespace tilegraph
