#include "tools/layouts/arcs.h"

#include <algorithm>
#include <array>
#include <bit>
#include <future>
#include <iterator>
#include <numeric>
#include <utility>

namespace tilegraph::tools {
namespace {

// A stable radix sort by one end of the edges, over only the bits in which they differ.
void RadixSortByEnd(VertexId Edge::*end, std::vector<Edge>* edges, std::vector<Edge>* spare) {
  constexpr int kDigitBits = 11;
  constexpr uint64_t kDigitMask = (uint64_t{1} << kDigitBits) - 1;
  uint64_t differing = 0;
  for (const Edge& edge : *edges) differing |= edge.*end ^ edges->front().*end;

  while (differing != 0) {
    const int shift = std::countr_zero(differing);
    differing &= ~(kDigitMask << shift);
    std::array<size_t, kDigitMask + 1> next{};
    for (const Edge& edge : *edges) ++next[edge.*end >> shift & kDigitMask];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), size_t{0});
    for (const Edge& edge : *edges) (*spare)[next[edge.*end >> shift & kDigitMask]++] = edge;
    edges->swap(*spare);
  }
}

}  // namespace

void SortDistinct(std::vector<Edge>* edges) {
  if (!std::is_sorted(edges->begin(), edges->end())) {
    std::vector<Edge> spare(edges->size());
    RadixSortByEnd(&Edge::target, edges, &spare);
    RadixSortByEnd(&Edge::source, edges, &spare);
  }
  edges->erase(std::unique(edges->begin(), edges->end()), edges->end());
}

std::vector<Edge> SortedArcs(std::span<const Edge> edges, Direction direction) {
  std::vector<Edge> arcs(edges.begin(), edges.end());
  if (direction == Direction::kIn) {
    for (Edge& arc : arcs) std::swap(arc.source, arc.target);
  }
  SortDistinct(&arcs);
  return arcs;
}

std::vector<Edge> SortedSymmetricArcs(std::span<const Edge> edges) {
  auto turning = std::async(std::launch::async, SortedArcs, edges, Direction::kIn);
  const std::vector<Edge> given = SortedArcs(edges, Direction::kOut);
  const std::vector<Edge> turned = turning.get();
  std::vector<Edge> arcs;
  arcs.reserve(given.size() + turned.size());
  std::set_union(given.begin(), given.end(), turned.begin(), turned.end(),
                 std::back_inserter(arcs));
  return arcs;
}

}  // namespace tilegraph::tools
