#include "codec/numbering/vertex_set.h"

#include <cassert>
#include <numeric>

namespace tilegraph::codec {

VertexSet VertexSet::Of(const RankGraph& graph) {
  const uint32_t size = graph.vertices();
  assert(size < 1U << 31);
  // Row r is line r, and column c is line size + c.
  const auto for_each_membership = [&](auto visit) {
    for (uint32_t source = 0; source < size; ++source) {
      visit(source, source);
      if (!graph.symmetric) visit(source, size + source);
      for (const uint32_t target : graph.Row(source)) {
        assert(target < size);
        if (target == source) continue;
        visit(source, graph.symmetric ? target : size + target);
        if (!graph.symmetric) visit(target, source);
      }
    }
  };

  VertexSet set{PlainOrder(size), std::vector<uint64_t>(size + 1), {}, 0};
  set.line_count = graph.symmetric ? size : 2 * size;
  for_each_membership([&](uint32_t vertex, uint32_t /*line*/) { ++set.starts[vertex]; });
  std::partial_sum(set.starts.begin(), set.starts.end(), set.starts.begin());
  // Each list is filled from its end, which leaves `starts` at its beginning.
  set.lines.resize(set.starts.back());
  for_each_membership(
      [&](uint32_t vertex, uint32_t line) { set.lines[--set.starts[vertex]] = line; });
  return set;
}

LineMembers::LineMembers(const VertexSet& set, std::span<const uint32_t> order)
    : starts(set.line_count, 1), places(set.lines.size() + set.line_count + 1, kEnd) {
  for (const uint32_t line : set.lines) ++starts[line];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (uint32_t place = set.size(); place-- > 0;) {
    for (const uint32_t line : set.LinesOf(order[place])) places[--starts[line]] = place;
  }
}

std::vector<uint32_t> PlainOrder(uint32_t size) {
  std::vector<uint32_t> order(size);
  std::iota(order.begin(), order.end(), 0U);
  return order;
}

}  // namespace tilegraph::codec
