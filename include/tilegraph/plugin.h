// Sets up a column family to hold graphs.

#pragma once

#include <memory>

#include <rocksdb/cache.h>
#include <rocksdb/options.h>

#include "tilegraph/export.h"
#include "tilegraph/policy.h"

namespace tilegraph {

struct PluginOptions {
  // Null means the default PolicyOptions.
  std::shared_ptr<CompressionPolicy> policy;

  // Holds tiles, still compressed, and pages of names. Null means one of 256 MiB.
  std::shared_ptr<rocksdb::Cache> block_cache;
};

// Installs the comparator, merge operator and compaction filter, which must stay, and table,
// memtable and level settings that suit tiles, which the host may change afterwards. RocksDB will
// refuse to open the column family without the plugin.
TILEGRAPH_API void ConfigureColumnFamily(const PluginOptions& plugin,
                                         rocksdb::ColumnFamilyOptions* options);

// Adds a listener that cancels background folds when the host destroys the column family's handle
// or closes the database. A Graph may then be destroyed after either.
TILEGRAPH_API void ConfigureDatabase(rocksdb::DBOptions* options);

// Both of the above, for options that describe the database as well as the column family.
inline void ConfigureColumnFamily(const PluginOptions& plugin, rocksdb::Options* options) {
  ConfigureColumnFamily(plugin, static_cast<rocksdb::ColumnFamilyOptions*>(options));
  ConfigureDatabase(options);
}

// Lets RocksDB create the plugin's parts from an OPTIONS file. Loading the library does this, so
// only code that runs before main() needs to call it.
TILEGRAPH_API void RegisterPlugin();

}  // namespace tilegraph
