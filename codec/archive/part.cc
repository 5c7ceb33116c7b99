// part := method:u8  edges:varint  last_vertex:varint  fingerprint:u64  body

#include "codec/archive/part.h"

#include <algorithm>
#include <array>
#include <cassert>

#include <fmt/core.h>

#include "codec/archive/bernoulli_graph.h"
#include "codec/archive/cancellation.h"
#include "codec/archive/rec.h"
#include "codec/archive/triadic/triadic.h"
#include "codec/archive/ugc/ugc.h"
#include "codec/bytes.h"
#include "codec/checksum.h"

namespace tilegraph {
namespace {

struct MethodTraits {
  std::string_view name;
  uint64_t bytes_per_edge;
  uint64_t bytes_per_vertex;
  codec::Result (*encode)(const PackOptions&, const codec::PartShape&, std::span<const Edge>,
                          std::string*);
  codec::Result (*decode)(const codec::PartShape&, std::string_view, std::vector<Edge>*);
};

// By ArchiveMethod.
constexpr std::array<MethodTraits, 4> kMethodTraits = {{
    {"triadic", 64, 112, codec::EncodeTriadic, codec::DecodeTriadic},
    {"ugc", 112, 0, codec::EncodeUgc, codec::DecodeUgc},
    {"rec", 96, 40, codec::EncodeRec, codec::DecodeRec},
    {"bernoulli", 48, 0, codec::EncodeBernoulliGraph, codec::DecodeBernoulliGraph},
}};

const MethodTraits& TraitsOf(ArchiveMethod method) {
  assert(static_cast<size_t>(method) < kMethodTraits.size());
  return kMethodTraits[static_cast<size_t>(method)];
}

}  // namespace

std::string_view ArchiveMethodName(ArchiveMethod method) {
  return static_cast<size_t>(method) < kMethodTraits.size() ? TraitsOf(method).name : "unknown";
}

std::optional<ArchiveMethod> ArchiveMethodFromName(std::string_view name) {
  for (size_t i = 0; i < kMethodTraits.size(); ++i) {
    if (kMethodTraits[i].name == name) return static_cast<ArchiveMethod>(i);
  }
  return std::nullopt;
}

namespace codec {
namespace {

uint64_t FingerprintOfAll(std::span<const Edge> edges) {
  uint64_t sum = 0;
  for (const Edge& edge : edges) sum += EdgeFingerprint(edge);
  return sum;
}

}  // namespace

uint64_t EdgeFingerprint(const Edge& edge) {
  return Checksum({reinterpret_cast<const char*>(&edge), sizeof edge});
}

uint64_t PartMemory(ArchiveMethod method, const PartShape& shape) {
  const MethodTraits& traits = TraitsOf(method);
  const uint64_t vertices = std::min(2 * shape.edges, shape.last_vertex) + 1;
  return kFixedPartBytes + traits.bytes_per_edge * shape.edges + traits.bytes_per_vertex * vertices;
}

void PutPartHeader(const PartHeader& header, std::string* out) {
  PutFixed(header.method, out);
  PutVarint(header.shape.edges, out);
  PutVarint(header.shape.last_vertex, out);
  PutFixed(header.fingerprint, out);
}

Result GetPartHeader(bool directed, std::string_view* input, PartHeader* header) {
  PartShape& shape = header->shape;
  shape.directed = directed;
  if (!GetFixed(input, &header->method) || !GetVarint(input, &shape.edges) ||
      !GetVarint(input, &shape.last_vertex) || !GetFixed(input, &header->fingerprint)) {
    return Result::Corrupt("the part's header is malformed");
  }
  if (const auto method = static_cast<size_t>(header->method); method >= kMethodTraits.size()) {
    return Result::Unsupported(fmt::format("method {} needs a newer tilegraph", method));
  }
  if (shape.edges == 0 || shape.edges > kMaxPartEdges) {
    return Result::Corrupt(fmt::format("a part cannot hold {} edges", shape.edges));
  }
  return {};
}

Result EncodePart(const PackOptions& options, const PartShape& shape, std::span<const Edge> edges,
                  std::string* out) {
  assert(!edges.empty() && edges.size() == shape.edges && std::ranges::is_sorted(edges));
  PutPartHeader({options.method, shape, FingerprintOfAll(edges)}, out);
  try {
    return TraitsOf(options.method).encode(options, shape, edges, out);
  } catch (const Cancellation::Exception&) {
    return Result::InvalidArgument("packing was cancelled");
  }
}

Result DecodePart(const PartHeader& header, std::string_view body, std::vector<Edge>* edges) {
  const PartShape& shape = header.shape;
  *edges = std::vector<Edge>();
  TILEGRAPH_RETURN_IF_ERROR(TraitsOf(header.method).decode(shape, body, edges));
  if (!std::ranges::is_sorted(*edges)) std::ranges::sort(*edges);
  const auto misplaced = [&](const Edge& edge) {
    return std::max(edge.source, edge.target) > shape.last_vertex ||
           (!shape.directed && edge.source > edge.target);
  };
  if (edges->size() != shape.edges || FingerprintOfAll(*edges) != header.fingerprint ||
      std::ranges::adjacent_find(*edges) != edges->end() ||
      std::ranges::any_of(*edges, misplaced)) {
    return Result::Corrupt("the decoded edges are not the ones that were packed");
  }
  return {};
}

}  // namespace codec
}  // namespace tilegraph
