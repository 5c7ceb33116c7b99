// Random Edge Coding (Severo, Townsend, Khisti and Makhzani, arXiv:2305.09705): the ends of all
// edges are drawn from Polya's urn, and bits-back coding refunds what their order would cost.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/archive/part.h"

namespace tilegraph::codec {

Result EncodeRec(const PackOptions& options, const PartShape& shape, std::span<const Edge> edges,
                 std::string* out);
Result DecodeRec(const PartShape& shape, std::string_view body, std::vector<Edge>* edges);

// The most edges, and the most ends of all edges together, in a hypergraph.
inline constexpr uint64_t kMaxHypergraphEnds = uint64_t{1} << 31;

// What a decoder needs to know beside the body.
struct HypergraphShape {
  bool directed = false;  // The order of an edge's ends counts.
  uint64_t edges = 0;
  uint64_t ends = 0;
  VertexId last_vertex = 0;
  uint64_t least_ends = 0;  // Of one edge.
  uint64_t most_ends = 0;
};

HypergraphShape ShapeOfHypergraph(bool directed, std::span<const Hyperedge> edges);

// Edges may repeat and come in any order. They come back ascending, and so do the ends of each if
// the hypergraph is not directed.
void EncodeHypergraph(const HypergraphShape& shape, std::span<const Hyperedge> edges,
                      std::string* out);
Result DecodeHypergraph(const HypergraphShape& shape, std::string_view body,
                        std::vector<Hyperedge>* edges);

}  // namespace tilegraph::codec
