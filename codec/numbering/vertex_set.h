// What a bisection works on: some vertices, and the *lines* that they are in. A line is a row or a
// column of the adjacency matrix. It is cheap to code if its members are close to each other, and
// to the diagonal, so the line's own vertex counts as a member too.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/numbering/rank_graph.h"

namespace tilegraph::codec {

// Vertices and lines are numbered from 0 in each set, so a small set stays in the processor's
// cache.
struct VertexSet {
  // All vertices, by rank. A symmetric graph's columns are its rows, and count once.
  static VertexSet Of(const RankGraph& graph);

  uint32_t size() const { return static_cast<uint32_t>(ranks.size()); }

  std::span<const uint32_t> LinesOf(uint32_t vertex) const {
    return {lines.data() + starts[vertex], lines.data() + starts[vertex + 1]};
  }

  std::vector<uint32_t> ranks;
  std::vector<uint64_t> starts;  // size() + 1 places in `lines`.
  std::vector<uint32_t> lines;
  uint32_t line_count = 0;
};

// The other direction: the members of each line.
struct LineMembers {
  static constexpr uint32_t kEnd = UINT32_MAX;

  // Gives each member as its place in `order`, which has each vertex of `set` once.
  LineMembers(const VertexSet& set, std::span<const uint32_t> order);

  std::vector<uint64_t> starts;  // For each line, where it is in `places`.
  std::vector<uint32_t> places;  // Each line ascends, and has a kEnd before and behind it.
};

// 0, 1, ..., size - 1.
std::vector<uint32_t> PlainOrder(uint32_t size);

}  // namespace tilegraph::codec
