// message := "TGH"  version:u8  flags:u8  edges:varint  ends:varint  last_vertex:varint
//            least_ends:varint  most_ends:varint  body  checksum:u64
//
// Bit 0 of `flags` says that the hypergraph is directed, and the others are reserved. The body is
// laid out in rec.cc. The checksum is Checksum() of all before it.

#include "codec/archive/hypergraph_message.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "codec/archive/frame.h"
#include "codec/archive/rec.h"
#include "codec/bytes.h"
#include "codec/checksum.h"

namespace tilegraph::codec {
namespace {

constexpr std::string_view kHypergraphMagic = "TGH";
constexpr uint8_t kHypergraphVersion = 1;
constexpr uint64_t kBytesPerHyperedge = 160;
constexpr uint64_t kBytesPerHyperedgeEnd = 112;

std::array<uint64_t*, 5> FieldsOf(HypergraphShape* shape) {
  return {&shape->edges, &shape->ends, &shape->last_vertex, &shape->least_ends, &shape->most_ends};
}

bool IsCodable(const HypergraphShape& shape) {
  return std::max(shape.edges, shape.ends) <= kMaxHypergraphEnds &&
         shape.least_ends <= shape.most_ends && shape.most_ends <= shape.ends;
}

}  // namespace

Result EncodeHypergraphMessage(bool directed, std::span<const Hyperedge> edges,
                               std::string* bytes) {
  HypergraphShape shape = ShapeOfHypergraph(directed, edges);
  if (!IsCodable(shape)) {
    return Result::InvalidArgument(
        fmt::format("there may be at most {} edges, and as many ends in all", kMaxHypergraphEnds));
  }
  *bytes = kHypergraphMagic;
  PutFixed(kHypergraphVersion, bytes);
  PutFixed<uint8_t>(directed ? 1 : 0, bytes);
  for (const uint64_t* field : FieldsOf(&shape)) PutVarint(*field, bytes);
  EncodeHypergraph(shape, edges, bytes);
  PutFixed(Checksum(*bytes), bytes);
  return {};
}

Result DecodeHypergraphMessage(std::string_view bytes, const UnpackLimits& limits, bool* directed,
                               std::vector<Hyperedge>* edges) {
  if (!bytes.starts_with(kHypergraphMagic)) return Result::Corrupt("the magic number is wrong");
  std::string_view input = bytes.substr(0, bytes.size() - std::min<size_t>(bytes.size(), 8));
  if (input.size() < kHypergraphMagic.size() + 2 ||
      Checksum(input) != LoadFixed<uint64_t>(&bytes[input.size()])) {
    return Result::Corrupt("the checksum does not match: the data is truncated or damaged");
  }
  input.remove_prefix(kHypergraphMagic.size());
  uint8_t version = 0;
  uint8_t flags = 0;
  if (!GetFixed(&input, &version) || !GetFixed(&input, &flags) || version != kHypergraphVersion ||
      flags > 1) {
    return Result::Unsupported("the version or the flags need a newer tilegraph");
  }
  HypergraphShape shape{.directed = flags == 1};
  const auto get = [&](uint64_t* field) { return GetVarint(&input, field); };
  if (!std::ranges::all_of(FieldsOf(&shape), get) || !IsCodable(shape)) {
    return Result::Corrupt("the header is malformed");
  }
  if (shape.edges > limits.edges) {
    return Result::InvalidArgument(
        fmt::format("there are {} edges, but the limit is {}", shape.edges, limits.edges));
  }
  const uint64_t needed = kBytesPerHyperedge * shape.edges + kBytesPerHyperedgeEnd * shape.ends;
  if (needed > limits.memory_bytes) return NeedsMemory("decoding", needed, limits.memory_bytes);
  *directed = shape.directed;
  return DecodeHypergraph(shape, input, edges);
}

}  // namespace tilegraph::codec
