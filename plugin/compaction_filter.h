#pragma once

#include <atomic>

#include <rocksdb/compaction_filter.h>
#include <rocksdb/options.h>

#include "plugin/tile_merger.h"

namespace tilegraph {

// Its filters recode a base's tiles as the policy wants them at their level, and drop empty tiles
// of either kind. Whatever they cannot read, they keep.
class TileFilterFactory final : public rocksdb::CompactionFilterFactory {
 public:
  static const char* kClassName() { return "tilegraph.CompactionFilterFactory"; }

  explicit TileFilterFactory(std::shared_ptr<CompressionPolicy> policy);

  const char* Name() const override { return kClassName(); }
  std::unique_ptr<rocksdb::CompactionFilter> CreateCompactionFilter(
      const rocksdb::CompactionFilter::Context& context) override;

 private:
  friend class FilterPause;

  TileMerger merger_;
  std::atomic<int> pauses_ = 0;
};

// Compactions of the column family that start while this lives recode nothing.
class FilterPause {
 public:
  explicit FilterPause(const rocksdb::ColumnFamilyOptions& options);
  FilterPause(const FilterPause&) = delete;
  FilterPause& operator=(const FilterPause&) = delete;
  ~FilterPause();

 private:
  std::shared_ptr<TileFilterFactory> factory_;
};

}  // namespace tilegraph
