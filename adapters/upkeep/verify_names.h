#pragma once

#include <optional>

#include "adapters/base/graph_snapshot.h"
#include "tilegraph/verify.h"

namespace tilegraph {

// Reads all keys of the graph other than its tiles. If its ids are names, checks that the ways from
// name to id and back agree, and that they reach `last_vertex`, the largest id of any edge. Adds to
// `report`; a key that cannot be read is an error.
rocksdb::Status VerifyNames(const GraphSnapshot& snapshot, std::optional<VertexId> last_vertex,
                            VerifyReport* report);

}  // namespace tilegraph
