// Seeded sets of arcs of every kind that a tile codec must cope with.

#pragma once

#include <string>
#include <vector>

#include "codec/tile/body_codec.h"

namespace tilegraph::test {

struct SampleTile {
  std::string name;
  std::vector<Edge> arcs;  // Ascending, distinct and not empty.
};

// From one arc to a few thousand: sparse, dense, full, banded, with hubs, with ids at both ends.
const std::vector<SampleTile>& SampleTiles();

// `count` draws from the rectangle of `rows` by `columns` cells that starts at `corner`.
std::vector<Edge> RandomArcs(uint64_t seed, size_t count, Edge corner, uint64_t rows,
                             uint64_t columns);

std::vector<Edge> SortedArcs(std::vector<Edge> arcs);

std::span<const Edge> RowOf(std::span<const Edge> arcs, VertexId source);

// Expects `bytes` to decode to `arcs`, and queries for rows and cells in and near them to agree.
void ExpectHoldsArcs(const codec::BodyCodec& codec, const std::string& bytes,
                     const std::vector<Edge>& arcs, size_t queries);

}  // namespace tilegraph::test
