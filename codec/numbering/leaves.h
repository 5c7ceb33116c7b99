// A vertex's exact place in an order costs bits to store, and the last few of them may save less in
// the tiles than they cost. So an order is cut into leaves, inside which vertices go by rank.

#pragma once

#include <cstdint>
#include <vector>

#include "codec/numbering/bisection_work.h"
#include "codec/numbering/rank_graph.h"

namespace tilegraph::codec {

// The leaf of each rank, for the leaf size with which samples of the kt tiles and of the classes
// are smallest together. `order` has each rank once.
std::vector<uint32_t> CutIntoLeaves(const RankGraph& graph, std::vector<uint32_t> order,
                                    const BisectionWork& work);

}  // namespace tilegraph::codec
