// The options of a column family that decide how its blocks are compressed.

#pragma once

#include <rocksdb/options.h>
#include <rocksdb/table.h>

namespace tilegraph {

// Null unless the column family has RocksDB's own block-based tables.
const rocksdb::BlockBasedTableOptions* FindTableOptions(
    const rocksdb::ColumnFamilyOptions& options);

// Installs the manager, with no more changes than it needs.
rocksdb::Status EnableBlockManager(std::string_view description,
                                   rocksdb::ColumnFamilyOptions* options);

// Gives `type` to each level that has no compression. Sparing the upper ones would not do, since
// RocksDB often moves a file down without rewriting it.
void CompressAllLevels(rocksdb::CompressionType type, rocksdb::ColumnFamilyOptions* options);

}  // namespace tilegraph
