// The plain values that the rest of the API speaks in.

#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string_view>

#include "tilegraph/export.h"

namespace tilegraph {

// Any 64-bit number; ids need not be dense.
using VertexId = uint64_t;

// Ordered by source, then target.
struct Edge {
  VertexId source;
  VertexId target;

  friend bool operator==(const Edge&, const Edge&) = default;
  friend std::strong_ordering operator<=>(const Edge&, const Edge&) = default;
};

enum class ChangeType : uint8_t { kAdd = 0, kRemove = 1 };

struct EdgeChange {
  Edge edge;
  ChangeType type;

  friend bool operator==(const EdgeChange&, const EdgeChange&) = default;
};

// The vertices that an imported file declared: `count` ids from `first` on, with or without edges.
struct DeclaredVertices {
  VertexId first = 0;
  uint64_t count = 0;

  friend bool operator==(const DeclaredVertices&, const DeclaredVertices&) = default;
};

// Which neighbours a query wants. Both are the same in an undirected graph.
enum class Direction : uint8_t { kOut = 0, kIn = 1 };

// The numbers of the enums below are stored in databases and never change.

enum class GraphKind : uint8_t {
  kDirected = 0,
  kDirectedOutOnly = 1,  // Half the size, but cannot answer Direction::kIn.
  kUndirected = 2,
};

enum class IdKind : uint8_t {
  kNumber = 0,
  kName = 1,  // Ids come from the graph's dictionary; see names.h.
};

// How a tile's arcs are coded. Tiles of any codecs mix in one graph.
enum class Codec : uint8_t {
  kRaw = 0,     // Byte-coded gaps: the cheapest to write.
  kSnappy = 1,  // kRaw under Snappy.
  kLz4 = 2,     // kRaw under LZ4.
  kKt = 3,      // Submatrix KT coding with restarts: small and fast to query.
  kKtSeq = 4,   // Sequential KT counts: the smallest, but a query decodes its whole tile.
};

// "raw", "snappy", "lz4", "kt" or "kt-seq".
TILEGRAPH_API std::string_view CodecName(Codec codec);
TILEGRAPH_API std::optional<Codec> CodecFromName(std::string_view name);

}  // namespace tilegraph
