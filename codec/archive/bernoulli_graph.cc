// body := flags:u8  block_bits:varint  blocks
//
// The sequence is the matrix row by row: only the upper triangle if the graph is undirected, and
// the diagonal only if bit 0 of `flags` is set. The other flags are reserved. The rate is edges
// over cells. `block_bits` is as in BernoulliOptions, and the blocks are laid out in bernoulli.cc.

#include "codec/archive/bernoulli_graph.h"

#include <algorithm>
#include <cassert>

#include <fmt/core.h>

#include "codec/archive/bernoulli.h"
#include "codec/archive/cancellation.h"
#include "codec/bytes.h"

namespace tilegraph::codec {
namespace {

// The most vertices whose cells, the diagonal included, fit kMaxBernoulliBits.
constexpr uint64_t kMaxDirectedBernoulliVertices = 11585;
constexpr uint64_t kMaxUndirectedBernoulliVertices = 16383;

// Numbers the cells that are coded.
struct CellOrder {
  uint64_t RowStart(VertexId row) const {
    const uint64_t width = loops ? vertices : vertices - 1;
    return row * width - (directed ? 0 : row * (row - 1) / 2);
  }

  uint64_t cells() const { return RowStart(vertices); }

  uint64_t CellOf(const Edge& edge) const {
    assert((directed || edge.source <= edge.target) && (loops || edge.source != edge.target));
    const uint64_t skipped = !loops && edge.target > edge.source ? 1 : 0;
    return RowStart(edge.source) + edge.target - (directed ? 0 : edge.source) - skipped;
  }

  Edge EdgeAt(VertexId row, uint64_t cell) const {
    assert(RowStart(row) <= cell && cell < RowStart(row + 1));
    const VertexId column = cell - RowStart(row) + (directed ? 0 : row);
    return {row, !loops && column >= row ? column + 1 : column};
  }

  uint64_t vertices;
  bool directed;
  bool loops;
};

}  // namespace

Result CheckBernoulliSize(bool directed, VertexId last_vertex) {
  const uint64_t most = directed ? kMaxDirectedBernoulliVertices : kMaxUndirectedBernoulliVertices;
  if (last_vertex < most) return {};
  return Result::InvalidArgument(fmt::format(
      "bernoulli visits every cell of the matrix, so it takes {} graph only with ids below {}, and "
      "this one has vertex {}; use the method triadic, or ugc with k = 1 for the same model",
      directed ? "a directed" : "an undirected", most, last_vertex));
}

Result EncodeBernoulliGraph(const PackOptions& options, const PartShape& shape,
                            std::span<const Edge> edges, std::string* out) {
  TILEGRAPH_RETURN_IF_ERROR(CheckBernoulliSize(shape.directed, shape.last_vertex));
  const bool loops = std::ranges::any_of(edges, [](Edge e) { return e.source == e.target; });
  const CellOrder order{shape.last_vertex + 1, shape.directed, loops};
  PutFixed<uint8_t>(loops ? 1 : 0, out);
  PutVarint(options.bernoulli.block_bits, out);
  BitWriter writer(out);
  auto next = edges.begin();
  return EncodeBernoulli(
      {order.cells(), {shape.edges, order.cells()}, options.bernoulli},
      [&] {
        Cancellation(options).ThrowIfCancelled();
        return next == edges.end() ? UINT64_MAX : order.CellOf(*next++);
      },
      &writer);
}

Result DecodeBernoulliGraph(const PartShape& shape, std::string_view body,
                            std::vector<Edge>* edges) {
  const auto damaged = [] { return Result::Corrupt("the bernoulli stream is damaged"); };
  uint8_t flags = 0;
  uint64_t block_bits = 0;
  if (!GetFixed(&body, &flags) || !GetVarint(&body, &block_bits) ||
      block_bits > kMaxBernoulliBlockBits ||
      !CheckBernoulliSize(shape.directed, shape.last_vertex).ok()) {
    return damaged();
  }
  if (flags > 1) return Result::Unsupported("these bernoulli options need a newer tilegraph");
  const CellOrder order{shape.last_vertex + 1, shape.directed, flags == 1};
  if (shape.edges > order.cells()) return damaged();

  edges->reserve(shape.edges);
  BitReader reader(body);
  VertexId row = 0;
  const auto take_cell = [&](uint64_t cell) {
    if (edges->size() == shape.edges) return false;
    while (order.RowStart(row + 1) <= cell) ++row;
    edges->push_back(order.EdgeAt(row, cell));
    return true;
  };
  TILEGRAPH_RETURN_IF_ERROR(DecodeBernoulli(
      {order.cells(), {shape.edges, order.cells()}, {static_cast<uint32_t>(block_bits)}}, &reader,
      take_cell));
  return (reader.position() + 7) / 8 == body.size() ? Result() : damaged();
}

}  // namespace tilegraph::codec
