#pragma once

#include <memory>

#include "tools/bench/stores/graph_store.h"

namespace tilegraph::bench {

// tilegraph, through its public API.
std::unique_ptr<GraphStore> NewTileStore(const StoreSettings& settings);

}  // namespace tilegraph::bench
