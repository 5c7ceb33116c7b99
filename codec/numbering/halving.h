// One step of a bisection.

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/numbering/bisection_work.h"
#include "codec/numbering/vertex_set.h"

namespace tilegraph::codec {

// What a line's members save by being on the same side, in the units of FixedLog().
struct MemberSavings {
  explicit MemberSavings(uint32_t most_members);

  std::vector<int16_t> each;  // At d, for the dth member.
  std::vector<int64_t> sums;  // At d, for the first d.
};

// Cuts a set of two or more vertices so that its lines become cheap. The halves follow the graph's
// communities, so they differ in size, but each has an eighth of the vertices or more, and at least
// one. They keep the vertices in order, and only the lines with two or more members.
std::array<VertexSet, 2> Halve(const VertexSet& set, const MemberSavings& savings,
                               const BisectionWork& work);

}  // namespace tilegraph::codec
