// Flushes the graphs' column family in ways that are safe for the host.

#pragma once

#include <atomic>
#include <functional>

#include "plugin/column_family.h"

namespace tilegraph {

// Whether level 0 is half way to slowing writes down.
bool IsLevel0Crowded(const Store& store, int slowdown_trigger);

// Whether the active memtable is five eighths full.
bool IsFlushNear(const Store& store);

rocksdb::Status FlushAllColumnFamilies(rocksdb::DB* db);

// Makes all that was written to the column family durable. Under `atomic_flush` that takes every
// column family, since flushing one would tear the host's batches that bypass the WAL. Setting
// `cancelled` ends the wait, if RocksDB can start that flush without waiting.
rocksdb::Status FlushColumnFamily(const Store& store, const std::atomic<bool>* cancelled = nullptr);

// The same for a column family of graphs, before it is compacted.
rocksdb::Status FlushStore(const Store& store);

// Makes a call that flushes the column family, and then lets secondary instances know.
rocksdb::Status RunFlushingCall(const Store& store, const std::function<rocksdb::Status()>& call);

// Starts a flush without waiting. Returns false, and does nothing, while that could delay the
// host's writes. Does nothing under `atomic_flush`.
bool TryStartFlush(const Store& store);

// Only a column family of the host's own may. RocksDB's Flush() can then wait for ever, and
// FlushColumnFamily() cannot.
bool PurgesMemtables(const Store& store);

}  // namespace tilegraph
