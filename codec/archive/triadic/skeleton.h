// A graph as the triadic coder sees it: vertices numbered from 0 in the order of their ids, and one
// link for each pair of them that has an edge in either direction. Self-loops stand apart.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/archive/cancellation.h"
#include "codec/archive/part.h"

namespace tilegraph::codec::triadic {

// The edges behind a link, as seen from one end. Every link of an undirected graph is kBoth.
enum class Way : uint8_t { kUnknown = 0, kOut = 1, kIn = 2, kBoth = 3 };

constexpr unsigned Number(Way way) { return static_cast<unsigned>(way); }
constexpr Way Reversed(Way way) { return Way((Number(way) << 1 | Number(way) >> 1) & 3); }

// Vertex v's links are [starts[v], starts[v + 1]) of `neighbors` and `ways`, ascending. Coding the
// row of v fills in its links to later vertices, at both ends.
struct Skeleton {
  uint32_t size() const { return static_cast<uint32_t>(ids.size()); }
  uint32_t degree(uint32_t vertex) const { return starts[vertex + 1] - starts[vertex]; }

  std::vector<VertexId> ids;
  std::vector<bool> loops;
  std::vector<uint32_t> starts;
  std::vector<uint32_t> neighbors;
  std::vector<Way> ways;
};

// Fills in each link at its earlier end only.
Skeleton MakeSkeleton(const PartShape& shape, std::span<const Edge> edges,
                      Cancellation cancellation);

// Gives the edges in ascending order, or false if there are not as many as `shape` says.
bool ListEdges(const Skeleton& skeleton, const PartShape& shape, std::vector<Edge>* edges);

}  // namespace tilegraph::codec::triadic
