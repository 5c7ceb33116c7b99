// The plain values that archive.h and coders.h speak in.

#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "tilegraph/export.h"
#include "tilegraph/types.h"

namespace tilegraph {

// The numbers are stored in archives and never change.
enum class ArchiveMethod : uint8_t {
  kTriadic = 0,    // The smallest on real graphs.
  kUgc = 1,        // Submatrix KT coding, as published.
  kRec = 2,        // Random Edge Coding under Polya's urn.
  kBernoulli = 3,  // BernoulliZip, for small graphs only.
};

// "triadic", "ugc", "rec" or "bernoulli".
TILEGRAPH_API std::string_view ArchiveMethodName(ArchiveMethod method);
TILEGRAPH_API std::optional<ArchiveMethod> ArchiveMethodFromName(std::string_view name);

// What an archive says about its graph, beside the edges and names.
struct ArchiveHeader {
  GraphKind kind = GraphKind::kDirected;
  IdKind ids = IdKind::kNumber;
  std::optional<DeclaredVertices> declared_vertices;

  friend bool operator==(const ArchiveHeader&, const ArchiveHeader&) = default;
};

struct UgcOptions {
  // The side of a submatrix, 1 to 4. 0 tries each and keeps the smallest.
  unsigned k = 0;

  // Laplace's estimator in place of KT.
  bool laplace = false;
};

inline constexpr uint32_t kMaxBernoulliBlockBits = 4096;

struct BernoulliOptions {
  // The length of a block. 0 is the direct method for up to 2^17 bits, and the longest blocks for
  // more.
  uint32_t block_bits = 0;
};

inline constexpr size_t kLeastPackMemory = size_t{16} << 20;

struct PackOptions {
  ArchiveMethod method = ArchiveMethod::kTriadic;
  UgcOptions ugc;
  BernoulliOptions bernoulli;

  // A graph that needs more is packed in independent parts. Unpacking then needs no more either.
  size_t memory_bytes = size_t{1} << 30;

  // An archive holds no properties or parallel edges. If false, a graph with a schema is refused.
  bool drop_properties = false;

  // If another thread sets it, packing returns Aborted, and the archive stays incomplete.
  const std::atomic<bool>* cancelled = nullptr;
};

// What an archive may ask of its reader. One that asks for more is refused, with the amount, before
// the work starts.
struct UnpackLimits {
  // For all names and the largest part.
  size_t memory_bytes = size_t{1} << 30;

  // In all parts together. Time follows edges, and a regular graph packs many into a byte.
  uint64_t edges = uint64_t{1} << 40;
};

// The rate of ones that a BernoulliZip coder expects: `ones` in every `bits`.
struct BernoulliRate {
  uint64_t ones = 1;
  uint64_t bits = 2;
};

// Any number of vertices, the same one more than once if need be.
using Hyperedge = std::vector<VertexId>;

}  // namespace tilegraph
