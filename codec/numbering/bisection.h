// Numbers a graph so that its tiles get small, by recursive graph bisection (Dhulipala et al.,
// arXiv:1602.08820). There are three stages:
//
//   1. Cut the vertices in two so that few rows have targets on both sides, and so on in each
//      half (halving.h). That puts them in an order.
//   2. Mirror each stretch of that order which fits its surroundings better so (mirroring.h).
//   3. Cut the order into leaves, of the size at which tiles and numbering together are smallest
//      (leaves.h).

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "codec/numbering/rank_graph.h"

namespace tilegraph::codec {

// A bound on the memory of Bisect(), its graph and its result included. SIZE_MAX if there are too
// many vertices for a RankGraph.
size_t BisectionBytes(uint64_t vertices, uint64_t arcs, bool symmetric, unsigned threads);

// Sets (*numbers)[rank] to the vertex's leaf, which is a class as in classes.h: vertices are to be
// numbered by leaf, and inside a leaf by rank. Leaves count from 0, and all but the last have the
// same size. That is often 1, so there may be as many leaves as vertices.
//
// The result depends on the graph alone, not on the machine or on `threads`, of which 0 means one
// for each core. `progress` is called at once and then many times a second, on the calling thread.
// If it returns false, so does Bisect(). A std::bad_alloc reaches the caller from any thread.
bool Bisect(const RankGraph& graph, unsigned threads,
            const std::function<bool(uint64_t done, uint64_t total)>& progress,
            std::vector<uint32_t>* numbers);

}  // namespace tilegraph::codec
