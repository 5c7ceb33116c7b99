// Records which copy of a database wrote to its graphs last. Checkpoints and the WAL carry the
// record to a replica, which can thus tell that its leader may be folding.

#pragma once

#include "tilegraph/store.h"

namespace tilegraph {

// Writes only if the record names another copy, and never waits. After an error it stays as it is.
void RecordAsLastWriter(const Store& store);

// True for a replica, and for a restored backup until its first write. False without a record.
bool HasOtherLastWriter(const Store& store);

}  // namespace tilegraph
