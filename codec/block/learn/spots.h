// The places in a region at which a field might end.

#pragma once

#include <vector>

#include "codec/block/learn/anchors.h"

namespace tilegraph::codec::block {

// A place at a fixed distance from an anchor.
struct Spot {
  auto operator<=>(const Spot&) const = default;

  uint8_t anchor;
  int32_t offset;
};

// The region's start and end, and those between where the bytes change their nature: where
// constants begin or end, and where a byte no longer follows from its neighbours as it does
// inside an id that recurs.
std::vector<Spot> ProposeSpots(const Region& region);

}  // namespace tilegraph::codec::block
