// A bisection says which vertices belong together, but not which half should come first.

#pragma once

#include <cstdint>
#include <vector>

#include "codec/numbering/bisection_work.h"
#include "codec/numbering/rank_graph.h"

namespace tilegraph::codec {

// The vertices in order, and the cuts that put them so.
struct CutOrder {
  std::vector<uint32_t> ranks;
  // How deep in the recursion each place was parted from the one before it, or kNeverCut.
  std::vector<uint8_t> depths;

  static constexpr uint8_t kNeverCut = UINT8_MAX;
};

// From the whole down, reverses each half whose lines then have shorter gaps to their members
// outside it. The gaps inside it stay the same.
void MirrorHalves(const RankGraph& graph, CutOrder* order, BisectionWork* work);

}  // namespace tilegraph::codec
