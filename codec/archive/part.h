// A part is a run of a graph's edges that one method codes with no other knowledge.
//
// Each method has an Encode function, which takes the edges in ascending order (an undirected one
// with source <= target) and appends a body, and a Decode function, which gives them back in any
// order. Decode is safe on any bytes, and stays within PartMemory(). It need not notice damage:
// DecodePart() checks what it gives.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/result.h"
#include "tilegraph/archive_types.h"

namespace tilegraph::codec {

inline constexpr uint64_t kMaxPartEdges = uint64_t{1} << 30;

// The memory that a part of any size takes, for the tables of its models.
inline constexpr uint64_t kFixedPartBytes = uint64_t{8} << 20;

// What both sides know before the body.
struct PartShape {
  bool directed = true;
  uint64_t edges = 0;        // 1 to kMaxPartEdges.
  VertexId last_vertex = 0;  // No id is larger.
};

struct PartHeader {
  ArchiveMethod method = ArchiveMethod::kTriadic;
  PartShape shape;
  uint64_t fingerprint = 0;  // The sum of EdgeFingerprint() over the edges.
};

uint64_t EdgeFingerprint(const Edge& edge);

// The most bytes that packing or unpacking such a part takes, its edges and its body included.
uint64_t PartMemory(ArchiveMethod method, const PartShape& shape);

void PutPartHeader(const PartHeader& header, std::string* out);
Result GetPartHeader(bool directed, std::string_view* input, PartHeader* header);

// Appends the header and the body.
Result EncodePart(const PackOptions& options, const PartShape& shape, std::span<const Edge> edges,
                  std::string* out);

// Gives exactly the edges that the header describes, ascending, or an error.
Result DecodePart(const PartHeader& header, std::string_view body, std::vector<Edge>* edges);

}  // namespace tilegraph::codec
