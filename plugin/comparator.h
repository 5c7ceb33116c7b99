#pragma once

#include <rocksdb/comparator.h>

namespace tilegraph {

// Bytewise order under a name of its own. Opened without its merge operator, RocksDB silently drops
// the WAL from the first Merge on; a comparator that it does not know makes it refuse instead.
const rocksdb::Comparator* TileComparator();

}  // namespace tilegraph
