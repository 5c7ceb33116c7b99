// Reads the table files of a column family as a full compaction would write them. It goes around
// the database, so that it needs no merge operator, and sees blobs and operands as they are stored.

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <rocksdb/metadata.h>
#include <rocksdb/sst_file_reader.h>

#include "adapters/blocks/live_keys.h"

namespace tilegraph {

// Files in ascending order that do not overlap.
using SortedRun = std::vector<rocksdb::SstFileMetaData>;

std::string PathOf(const rocksdb::SstFileMetaData& file);

class TableScan {
 public:
  // Merges the runs by `order`, from the key `start` on. With no order it takes one run after the
  // other. If `live_keys` is not null, it skips the keys that are not in it. The arguments must
  // outlive the scan.
  TableScan(const rocksdb::Options& options, const std::vector<SortedRun>& runs,
            const rocksdb::Comparator* order, const std::optional<std::string>& start,
            LiveKeys* live_keys = nullptr);

  // Moves to the next entry that is neither overwritten nor deleted. False at the end or an error.
  bool Next();

  // With RocksDB's trailer.
  rocksdb::Slice key() const { return heap_[0]->entry->key(); }
  rocksdb::Slice value() const { return heap_[0]->entry->value(); }

  // Of the keys and values passed so far, the dropped ones too.
  uint64_t passed_bytes() const { return passed_bytes_; }
  const rocksdb::Status& status() const { return status_; }

 private:
  struct Cursor {
    const SortedRun* run;
    size_t next_file;
    std::unique_ptr<rocksdb::SstFileReader> reader;
    std::unique_ptr<rocksdb::Iterator> entry;
  };

  bool Settle(Cursor* cursor, const std::optional<std::string>& start);
  bool IsAfter(const Cursor* a, const Cursor* b) const;
  void Advance();

  const rocksdb::Options& options_;
  const rocksdb::Comparator* const order_;
  LiveKeys* const live_keys_;
  std::vector<Cursor> cursors_;
  std::vector<Cursor*> heap_;
  bool has_started_ = false;
  std::optional<std::string> settled_key_;  // Older entries of this key are dropped.
  uint64_t passed_bytes_ = 0;
  rocksdb::Status status_;
};

}  // namespace tilegraph
