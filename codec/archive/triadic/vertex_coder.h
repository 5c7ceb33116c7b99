// Codes what comes before the rows: each vertex's id, degree and self-loop.

#pragma once

#include "codec/archive/triadic/skeleton.h"
#include "codec/entropy/bit_channel.h"

namespace tilegraph::codec::triadic {

// A decoder starts from an empty skeleton, and ends with room for the links. False on damage.
bool CodeVertices(BitChannel channel, const PartShape& shape, Skeleton* skeleton);

}  // namespace tilegraph::codec::triadic
