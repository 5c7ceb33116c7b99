// A stretch of a column family, as the start of one new table file, and what follows from it for
// the files of a longer range.

#pragma once

#include <memory>
#include <string>
#include <vector>

#include <rocksdb/table.h>

#include "adapters/blocks/table_scan.h"
#include "codec/block/block_encoder.h"

namespace tilegraph {

class Stretch {
 public:
  // RocksDB cuts files at `file_bytes`, and lets a compressor learn from as many plain bytes.
  Stretch(const rocksdb::BlockBasedTableOptions& table, uint64_t file_bytes);

  // What is learned from, and as much again.
  static uint64_t MostBytes(uint64_t file_bytes);

  // Reads up to MostBytes() of plain blocks. Returns whether the scan has ended.
  bool Read(TableScan* scan);

  uint64_t plain_bytes() const { return learned_bytes_ + later_bytes_; }
  uint64_t entries() const { return entries_; }
  std::vector<std::string_view> learned_blocks() const {
    return {learned_.begin(), learned_.end()};
  }

  struct Files {
    double bytes;  // Without filters.
    double count;
  };

  // The table files for `plain_bytes` of such blocks.
  Files Predict(const codec::block::BlockEncoder& encoder, double plain_bytes) const;

 private:
  void EndBlock();
  double IndexBytesOfBlock() const;

  const rocksdb::BlockBasedTableOptions& table_;
  const uint64_t file_bytes_;

  std::vector<std::string> learned_;
  std::vector<std::string> later_;  // Only some of them.
  uint64_t learned_bytes_ = 0, later_bytes_ = 0, blocks_ = 0, entries_ = 0;
  std::string separators_;

  // The block that is being filled.
  std::vector<codec::block::Record> records_;
  std::string bytes_;
};

}  // namespace tilegraph
