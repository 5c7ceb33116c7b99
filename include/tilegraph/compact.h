// A compaction that another thread can cancel. See docs/operations.md.

#pragma once

#include <atomic>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/store.h"

namespace tilegraph {

// As Compact() in store.h, but returns Aborted soon after `cancelled` is set. The graphs stay
// intact, and a later call does the remaining work. A flush that has started is finished.
TILEGRAPH_API rocksdb::Status Compact(const Store& store, std::atomic<bool>* cancelled);

}  // namespace tilegraph
