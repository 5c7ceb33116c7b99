// RocksDB compacts by bytes, and the cuts and deletes with which a fold ends have few, though they
// free many. So a file that holds one is marked for compaction, which RocksDB does when it has
// nothing more urgent. The collector also stores the property of flushed_sequence.h.

#pragma once

#include <rocksdb/options.h>
#include <rocksdb/table_properties.h>

namespace tilegraph {

class DeltaWatchFactory final : public rocksdb::TablePropertiesCollectorFactory {
 public:
  static const char* kClassName() { return "tilegraph.DeltaWatch"; }

  // Adds one to the host's own collectors, unless it is there.
  static void Install(rocksdb::ColumnFamilyOptions* options);

  const char* Name() const override { return kClassName(); }
  rocksdb::TablePropertiesCollector* CreateTablePropertiesCollector(Context context) override;
};

}  // namespace tilegraph
