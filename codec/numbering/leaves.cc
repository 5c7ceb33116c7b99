#include "codec/numbering/leaves.h"

#include <algorithm>
#include <string>

#include "codec/entropy/integer_math.h"
#include "codec/numbering/classes.h"
#include "codec/numbering/small_sort.h"
#include "codec/tile/body.h"

namespace tilegraph::codec {
namespace {

// The sizes in which a base is stored by default, and about how many of each make a sample.
constexpr size_t kSampleTileArcs = 8192;
constexpr size_t kSamplePieceRanks = 2048;
constexpr size_t kSampleCount = 32;

// Scales the bytes of a sample up to the whole.
uint64_t WholeBytes(uint64_t bytes, uint64_t sampled, uint64_t whole) {
  return sampled == 0 ? 0 : static_cast<uint64_t>(Uint128{bytes} * whole / sampled);
}

// The place of each rank in `order`, over `leaf_size`.
std::vector<uint32_t> LeavesOf(std::span<const uint32_t> order, uint32_t leaf_size) {
  std::vector<uint32_t> leaves(order.size());
  for (uint32_t place = 0; place < order.size(); ++place) leaves[order[place]] = place / leaf_size;
  return leaves;
}

uint64_t EstimateTileBytes(const RankGraph& graph, std::span<const uint32_t> order) {
  const std::vector<uint32_t> numbers = LeavesOf(order, 1);
  const size_t stride = graph.targets.size() / (kSampleCount * kSampleTileArcs) + 1;
  std::string bytes;
  std::vector<uint32_t> row;
  std::vector<Edge> tile;
  uint64_t passed = 0;
  uint64_t sampled = 0;
  for (uint32_t source = 0; source < order.size(); ++source) {
    for (const uint32_t target : graph.Row(order[source])) {
      if (passed++ / kSampleTileArcs % stride == stride / 2) row.push_back(numbers[target]);
    }
    SortRanks(row);
    for (const uint32_t target : row) tile.push_back({source, target});
    row.clear();
    if (tile.size() < kSampleTileArcs && source + 1 < order.size()) continue;
    Body::Encode(tile, Codec::kKt, &bytes);
    sampled += tile.size();
    tile.clear();
  }
  return WholeBytes(bytes.size(), sampled, passed);
}

uint64_t EstimateClassBytes(std::span<const uint32_t> leaves) {
  const uint32_t leaf_count = std::ranges::max(leaves) + 1;
  const size_t stride = std::max(leaves.size() / kSampleCount, kSamplePieceRanks);
  std::string bytes;
  uint64_t sampled = 0;
  for (size_t first = 0; first < leaves.size(); first += stride) {
    const size_t size = std::min(kSamplePieceRanks, leaves.size() - first);
    EncodeClasses(leaves.subspan(first, size), leaf_count, &bytes);
    sampled += size;
  }
  return WholeBytes(bytes.size(), sampled, leaves.size());
}

}  // namespace

std::vector<uint32_t> CutIntoLeaves(const RankGraph& graph, std::vector<uint32_t> order,
                                    const BisectionWork& work) {
  std::vector<uint32_t> best(order.size());
  uint64_t best_bytes = UINT64_MAX;
  for (size_t size = 1; size < order.size() && !work.cancelled(); size *= 4) {
    // Each leaf is made of whole leaves of the size before, so `order` can be sorted in place.
    for (size_t first = 0; first < order.size(); first += size) {
      SortRanks(std::span(order).subspan(first, std::min(size, order.size() - first)));
    }
    std::vector<uint32_t> leaves = LeavesOf(order, static_cast<uint32_t>(size));
    const uint64_t bytes = EstimateTileBytes(graph, order) + EstimateClassBytes(leaves);
    if (bytes >= best_bytes) break;
    best_bytes = bytes;
    best = std::move(leaves);
  }
  return best;
}

}  // namespace tilegraph::codec
