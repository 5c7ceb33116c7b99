// Reads and changes what ConfigureColumnFamily() installed.

#pragma once

#include "plugin/write_tracker.h"
#include "tilegraph/plugin.h"
#include "tilegraph/store.h"

namespace tilegraph {

bool HasTileComparator(const rocksdb::ColumnFamilyOptions& options);
bool HasTileMemtable(const rocksdb::ColumnFamilyOptions& options);

// An integer property of the store's column family, or 0 if RocksDB does not have it.
uint64_t GetIntProperty(const Store& store, const std::string& property);

// Null if the column family has another memtable than ours.
std::shared_ptr<WriteTracker> FindWriteTracker(const Store& store);

// Puts ours in the place of RocksDB's skip list. Any other memtable is the host's choice, and
// stays.
void UseTileMemtable(rocksdb::ColumnFamilyOptions* options);

// Null if the merge operator is not ours.
std::shared_ptr<CompressionPolicy> GetPolicy(const rocksdb::ColumnFamilyOptions& options);

// The first of the host's cf_paths or db_paths, as its OPTIONS file has it. Empty if there is none.
std::string RecordedTableFolder(const rocksdb::ColumnFamilyOptions& options);

// Installs a merge operator and a compaction filter that follow `policy`.
void SetPolicy(const std::shared_ptr<CompressionPolicy>& policy,
               rocksdb::ColumnFamilyOptions* options);

std::shared_ptr<rocksdb::Cache> NewTileCache(size_t bytes);

}  // namespace tilegraph
