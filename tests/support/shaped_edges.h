// Random graphs of the shapes for which a base chooses each of its numberings.

#pragma once

#include <random>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph::test {

// Golden files hold these graphs, so what a shape draws never changes.
enum class Shape {
  kEven,         // Every vertex is as likely as any other.
  kSkewed,       // A few vertices, which lie all over the ids, have most edges.
  kCommunities,  // Edges stay within small groups, which lie all over the ids.
};

// Its ends are below `vertices`, which is a power of two, and at least 16.
Edge DrawEdge(Shape shape, uint64_t vertices, std::mt19937_64* random);

// Spreads small numbers over all 64 bits, one to one.
VertexId Hashed(uint64_t number);

// In no order, and with repeats.
std::vector<Edge> ShapedEdges(Shape shape, uint64_t seed, uint64_t vertices, size_t count);
std::vector<Edge> WithHashedIds(std::vector<Edge> edges);

}  // namespace tilegraph::test
