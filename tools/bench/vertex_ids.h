// The kinds of vertex id that hosts use.

#pragma once

#include <cstdint>
#include <span>

#include "tilegraph/types.h"

namespace tilegraph::bench {

enum class IdScheme {
  kPublished,  // Those of the input file; dense from 0 in a generated graph.
  kHashed,     // Uniform over 64 bits.
  kTagged,     // One of 8 types in the top byte, above a counter with a stride of 1,024.
  kSnowflake,  // Milliseconds, worker and sequence number, at one vertex a minute.
};

// The id of the vertex with the given index. Different indexes below 2^26 get different ids.
VertexId MakeVertexId(IdScheme scheme, uint64_t index);

// Replaces each id by MakeVertexId() of its rank, unless `scheme` is kPublished.
void RelabelEdges(IdScheme scheme, std::span<Edge> edges);

}  // namespace tilegraph::bench
