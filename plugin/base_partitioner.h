// Ends a table file at the end of each large base. A fold inserts its new base there, so RocksDB
// can move those files down the levels, and later drop the old base, without rewriting them.

#pragma once

#include <rocksdb/sst_partitioner.h>

namespace tilegraph {

class BasePartitionerFactory final : public rocksdb::SstPartitionerFactory {
 public:
  static const char* kClassName() { return "tilegraph.BasePartitioner"; }
  const char* Name() const override { return kClassName(); }

  std::unique_ptr<rocksdb::SstPartitioner> CreatePartitioner(
      const rocksdb::SstPartitioner::Context& context) const override;
};

}  // namespace tilegraph
