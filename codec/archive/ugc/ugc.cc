// body := options:u8  above  [below]  diagonal  loops  leftovers
//
// options    k in bits 0-2, Laplace in bit 3; the others are reserved.
// above      Submatrix (i, j), i < j, at position j (j - 1) / 2 + i. Its cell (r, c) is bit
//            r k + c of the symbol.
// below      Only if directed: the same for the transposed matrix.
// diagonal   Submatrix (j, j) at position j, without self-loops.
// loops      A one at position v for each self-loop.
// leftovers  Range-coded, to the end of the body: the other edges of the last n mod k vertices,
//            source and target in ceil(log2 n) raw bits each.
//
// The four sequences are laid out in sparse_sequence.cc.

#include "codec/archive/ugc/ugc.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "codec/archive/cancellation.h"
#include "codec/bytes.h"

namespace tilegraph::codec {
namespace {

constexpr uint8_t kUgcLaplaceFlag = 8;

uint32_t SubmatrixAlphabet(unsigned k) {
  assert(k >= 1 && k <= kMaxUgcSide);
  return uint32_t{1} << (k * k);
}

VertexId LargerEnd(const Edge& edge) { return std::max(edge.source, edge.target); }
VertexId SmallerEnd(const Edge& edge) { return std::min(edge.source, edge.target); }

Uint128 SubmatricesBefore(Uint128 strip) { return strip * (strip - 1) / 2; }

// The inverse of SubmatricesBefore(). The root is only a first guess, so its rounding is harmless.
uint64_t StripAt(Uint128 position) {
  const long double root = std::sqrt(2 * static_cast<long double>(position));
  auto strip = static_cast<Uint128>(root);
  while (SubmatricesBefore(strip) > position) --strip;
  while (SubmatricesBefore(strip + 1) <= position) ++strip;
  return static_cast<uint64_t>(strip);
}

class UgcDecoder {
 public:
  UgcDecoder(const UgcOptions& options, const PartShape& shape, std::string_view body,
             std::vector<Edge>* edges)
      : options_(options), shape_(shape), body_(body), edges_(edges) {}

  bool Decode() {
    return DecodeHalf(false) && (!shape_.directed || DecodeHalf(true)) && DecodeDiagonal() &&
           DecodeLoops() && DecodeLeftovers();
  }

 private:
  Uint128 vertices() const { return Uint128{shape_.last_vertex} + 1; }
  Uint128 strips() const { return vertices() / options_.k; }

  // Passes each symbol to `take`, which adds its edges.
  template <typename Take>
  bool DecodeSequence(unsigned k, Uint128 length, Take take) {
    SparseDecoder sequence(SubmatrixAlphabet(k), options_.laplace, length, &body_);
    for (SparseSymbol next; edges_->size() <= shape_.edges && sequence.Next(&next);) take(next);
    return sequence.Finished();
  }

  template <typename Take>
  void ForEachCell(uint64_t row, uint64_t column, uint32_t symbol, Take take) const {
    const unsigned k = options_.k;
    for (; symbol != 0; symbol &= symbol - 1) {
      const auto cell = static_cast<unsigned>(std::countr_zero(symbol));
      take(row * k + cell / k, column * k + cell % k);
    }
  }

  bool DecodeHalf(bool transposed) {
    return DecodeSequence(options_.k, SubmatricesBefore(strips()), [&](const SparseSymbol& next) {
      const uint64_t strip = StripAt(next.position);
      const auto row = static_cast<uint64_t>(next.position - SubmatricesBefore(strip));
      ForEachCell(row, strip, next.symbol, [&](VertexId u, VertexId v) {
        edges_->push_back(transposed ? Edge{v, u} : Edge{u, v});
      });
    });
  }

  bool DecodeDiagonal() {
    return DecodeSequence(options_.k, strips(), [&](const SparseSymbol& next) {
      const auto strip = static_cast<uint64_t>(next.position);
      ForEachCell(strip, strip, next.symbol, [&](VertexId u, VertexId v) {
        if (shape_.directed || u < v) edges_->push_back({u, v});
      });
    });
  }

  bool DecodeLoops() {
    return DecodeSequence(1, vertices(), [&](const SparseSymbol& next) {
      const auto vertex = static_cast<VertexId>(next.position);
      edges_->push_back({vertex, vertex});
    });
  }

  bool DecodeLeftovers() {
    RangeDecoder decoder(body_);
    while (edges_->size() < shape_.edges && !decoder.Overran()) {
      const VertexId source = decoder.DecodeRaw(BitLength(shape_.last_vertex));
      edges_->push_back({source, decoder.DecodeRaw(BitLength(shape_.last_vertex))});
    }
    return decoder.AtEnd();
  }

  UgcOptions options_;
  PartShape shape_;
  std::string_view body_;
  std::vector<Edge>* edges_;
};

}  // namespace

UgcEncoder::UgcEncoder(const UgcOptions& options, bool directed)
    : options_(options),
      directed_(directed),
      above_(SubmatrixAlphabet(options.k), options.laplace),
      below_(SubmatrixAlphabet(options.k), options.laplace),
      diagonal_(SubmatrixAlphabet(options.k), options.laplace),
      loops_(SubmatrixAlphabet(1), options.laplace) {}

void UgcEncoder::Add(const Edge& edge) {
  if (const uint64_t strip = LargerEnd(edge) / options_.k; strip != strip_) {
    assert(strip > strip_);
    CodeStrip();
    strip_ = strip;
  }
  if (edge.source == edge.target) {
    loops_.Add({edge.source, 1});
  } else {
    strip_edges_.push_back(edge);
  }
}

void UgcEncoder::CodeStrip() {
  const unsigned k = options_.k;
  const auto cell = [k](VertexId u, VertexId v) { return uint32_t{1} << (u % k * k + v % k); };
  std::ranges::sort(strip_edges_, {}, SmallerEnd);
  for (auto edge = strip_edges_.begin(); edge != strip_edges_.end();) {
    const uint64_t row = SmallerEnd(*edge) / k;
    uint32_t upper = 0;
    uint32_t lower = 0;
    for (; edge != strip_edges_.end() && SmallerEnd(*edge) / k == row; ++edge) {
      const auto [u, v] = *edge;
      if (row == strip_) {
        upper |= cell(u, v) | (directed_ ? 0 : cell(v, u));
      } else {
        (u < v ? upper : lower) |= cell(std::min(u, v), std::max(u, v));
      }
    }
    if (row == strip_) {
      diagonal_.Add({strip_, upper});
      continue;
    }
    if (upper != 0) above_.Add({SubmatricesBefore(strip_) + row, upper});
    if (lower != 0) below_.Add({SubmatricesBefore(strip_) + row, lower});
  }
  strip_edges_.clear();
}

void UgcEncoder::Finish(VertexId last_vertex, std::string* out) {
  const Uint128 vertices = Uint128{last_vertex} + 1;
  const Uint128 strips = vertices / options_.k;
  if (strip_ < strips) CodeStrip();
  PutFixed(static_cast<uint8_t>(options_.k | (options_.laplace ? kUgcLaplaceFlag : 0U)), out);
  above_.Finish(SubmatricesBefore(strips), out);
  if (directed_) below_.Finish(SubmatricesBefore(strips), out);
  diagonal_.Finish(strips, out);
  loops_.Finish(vertices, out);

  std::ranges::sort(strip_edges_);
  RangeEncoder leftovers(out);
  for (const Edge& edge : strip_edges_) {
    leftovers.EncodeRaw(edge.source, BitLength(last_vertex));
    leftovers.EncodeRaw(edge.target, BitLength(last_vertex));
  }
  leftovers.Finish();
}

Result EncodeUgc(const PackOptions& options, const PartShape& shape, std::span<const Edge> edges,
                 std::string* out) {
  std::vector<Edge> arriving(edges.begin(), edges.end());
  const Cancellation cancellation(options);
  cancellation.Sort(&arriving, [](const Edge& edge) { return LargerEnd(edge); });
  std::string best;
  for (unsigned k = 1; k <= kMaxUgcSide; ++k) {
    if (options.ugc.k != 0 && options.ugc.k != k) continue;
    UgcEncoder encoder({k, options.ugc.laplace}, shape.directed);
    for (const Edge& edge : arriving) {
      cancellation.ThrowIfCancelled();
      encoder.Add(edge);
    }
    std::string body;
    encoder.Finish(shape.last_vertex, &body);
    if (best.empty() || body.size() < best.size()) best = std::move(body);
  }
  out->append(best);
  return {};
}

Result DecodeUgc(const PartShape& shape, std::string_view body, std::vector<Edge>* edges) {
  uint8_t flags = 0;
  if (!GetFixed(&body, &flags)) return Result::Corrupt("the ugc stream is empty");
  const UgcOptions options{flags & ~unsigned{kUgcLaplaceFlag}, (flags & kUgcLaplaceFlag) != 0};
  if (options.k == 0 || options.k > kMaxUgcSide) {
    return Result::Unsupported("these ugc options need a newer tilegraph");
  }
  edges->reserve(shape.edges + kMaxUgcSide * kMaxUgcSide);
  if (UgcDecoder(options, shape, body, edges).Decode()) return {};
  return Result::Corrupt("the ugc stream is damaged");
}

}  // namespace tilegraph::codec
