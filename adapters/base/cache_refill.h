// Keeps the block cache warm across a fold.

#pragma once

#include "adapters/base/throttled_writer.h"
#include "adapters/graph/base.h"

namespace tilegraph {

// Replaces the cached tiles of `old_base` with those at the same relative positions in `new_base`,
// which hold about the same rows. It stops at an error, or when `writer` is cancelled.
void RefillTileCache(const Store& store, const Base& old_base, const Base& new_base,
                     const ThrottledWriter& writer);

}  // namespace tilegraph
