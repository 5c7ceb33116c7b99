// Knows which of a host's RocksDB settings a call cannot work with. docs/settings.md lists them.

#pragma once

#include <rocksdb/options.h>

#include "tilegraph/store.h"

namespace tilegraph {

// What a call is about to do with a store.
enum class StoreUse {
  kRead,
  kWrite,  // Attach a handle, change edges or drop a graph.
  kFold,   // Load, repack or fold: write a base from a snapshot.
  kCompact,
};

// InvalidArgument unless the column family was opened with the plugin. NotSupported, with the name
// of the setting, if the host has one that rules out `use`. Call it before anything is written.
// Before a write, it also turns RocksDB's purging of the column family's memtables off.
rocksdb::Status CheckStore(const Store& store, StoreUse use);

// The same for a graph whose ids are names.
rocksdb::Status CheckCanHoldNames(const rocksdb::ColumnFamilyOptions& family);

}  // namespace tilegraph
