// Manual compactions, which run in RocksDB's own threads while the caller waits.

#pragma once

#include <span>

#include "adapters/graph/descriptor.h"
#include "tilegraph/store.h"

namespace tilegraph {

// Flushes, then leaves the tiles among `keys`, or all of them if that is null, as the policy wants
// them. Chooses `bottommost_level_compaction` itself.
rocksdb::Status MergeAndRecode(const Store& store, rocksdb::CompactRangeOptions options,
                               const KeyRange* keys);

// Flushes, then frees the space of what was deleted or cut in each of `ranges`.
rocksdb::Status Reclaim(const Store& store, std::span<const KeyRange> ranges);

// After Reclaim(), drops the empty live tiles that the cuts have left among `keys`.
rocksdb::Status RemoveEmptyTiles(const Store& store, std::string_view graph, const KeyRange& keys);

// Whether a graph's empty live tiles can add a quarter to its size.
bool AreEmptyTilesSignificant(const Descriptor& descriptor);

}  // namespace tilegraph
