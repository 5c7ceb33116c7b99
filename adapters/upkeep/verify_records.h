#pragma once

#include "adapters/base/graph_snapshot.h"
#include "tilegraph/verify.h"

namespace tilegraph {

// Adds a problem for each property page that cannot be read. If the report then has none, it also
// checks that the records match the tiles, and that the two directions agree.
rocksdb::Status VerifyRecords(const GraphSnapshot& snapshot, const ProgressCallback& progress,
                              VerifyReport* report);

}  // namespace tilegraph
