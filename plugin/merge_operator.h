// The merge operator, which joins the changes of a live tile, or a tile of format 1 and its deltas,
// and the way in which queries step round it.

#pragma once

#include <span>
#include <string>
#include <string_view>

#include <rocksdb/merge_operator.h>

#include "plugin/table_folder_note.h"
#include "plugin/tile_merger.h"

namespace tilegraph {

// A failed full merge stops compaction for the whole database, so this fails one only if memory
// runs out. A tile that cannot be read is kept with its operands in a bundle, and only its readers
// get the error.
class TileMergeOperator final : public rocksdb::MergeOperator {
 public:
  static const char* kClassName() { return "tilegraph.MergeOperator"; }

  explicit TileMergeOperator(std::shared_ptr<CompressionPolicy> policy);

  const char* Name() const override { return kClassName(); }
  bool FullMergeV2(const MergeOperationInput& in, MergeOperationOutput* out) const override;
  bool PartialMergeMulti(const rocksdb::Slice& key, const std::deque<rocksdb::Slice>& operands,
                         std::string* joined, rocksdb::Logger* logger) const override;

 private:
  TileMerger merger_;
  TableFolderNote table_folder_;
};

// RocksDB runs a full merge for every read of a tile that has operands, and does not say that it is
// a read. While a MergeBypass lives, the merges on its thread come to it instead, so that a query
// neither recodes nor copies the tile. A read that it misses still gets a correct merged value.
class MergeBypass {
 public:
  MergeBypass();
  MergeBypass(const MergeBypass&) = delete;
  MergeBypass& operator=(const MergeBypass&) = delete;
  virtual ~MergeBypass();

  // `values` are oldest first and valid during the call. By default the read returns their bundle.
  virtual void Merge(std::span<const std::string_view> values, std::string* result);

 private:
  MergeBypass* const outer_;
};

}  // namespace tilegraph
