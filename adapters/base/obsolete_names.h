// Removes the plain names and the tombstones that a base has made obsolete.

#pragma once

#include "adapters/base/throttled_writer.h"
#include "adapters/graph/graph_state.h"

namespace tilegraph {

// The caller holds the fold lock, and has removed all other bases. The tombstones go last, so once
// a name's tombstone is gone, no key has that name.
rocksdb::Status RemoveObsoleteNames(const Store& store, GraphState* state, ThrottledWriter* writer);

}  // namespace tilegraph
