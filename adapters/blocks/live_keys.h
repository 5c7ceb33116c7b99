// The keys that a read of the database returns. RocksDB's public API does not list range deletions,
// so this is how to tell which keys of the table files they cover.

#pragma once

#include <memory>
#include <string>

#include <rocksdb/db.h>

namespace tilegraph {

// Iterates over all keys of `family`, whatever its prefix extractor and timestamps.
class LiveKeys {
 public:
  LiveKeys(rocksdb::DB* db, rocksdb::ColumnFamilyHandle* family);
  LiveKeys(const LiveKeys&) = delete;
  LiveKeys& operator=(const LiveKeys&) = delete;

  // `user_key` includes its timestamp, if any, and does not precede that of the previous call.
  bool Contains(const rocksdb::Slice& user_key);

  rocksdb::Iterator* iterator() const { return iterator_.get(); }

 private:
  const rocksdb::Comparator* const comparator_;
  const std::string max_timestamp_;
  const rocksdb::Slice timestamp_slice_;
  std::unique_ptr<rocksdb::Iterator> iterator_;
  bool is_positioned_ = false;
};

}  // namespace tilegraph
