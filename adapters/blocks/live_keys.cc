#include "adapters/blocks/live_keys.h"

namespace tilegraph {

LiveKeys::LiveKeys(rocksdb::DB* db, rocksdb::ColumnFamilyHandle* family)
    : comparator_(family->GetComparator()),
      max_timestamp_(comparator_->timestamp_size(), '\xff'),
      timestamp_slice_(max_timestamp_) {
  rocksdb::ReadOptions read;
  read.total_order_seek = true;
  read.fill_cache = false;
  if (!max_timestamp_.empty()) read.timestamp = &timestamp_slice_;
  iterator_.reset(db->NewIterator(read, family));
}

bool LiveKeys::Contains(const rocksdb::Slice& user_key) {
  if (!is_positioned_) {
    iterator_->Seek({user_key.data(), user_key.size() - max_timestamp_.size()});
    is_positioned_ = true;
  }
  for (; iterator_->Valid(); iterator_->Next()) {
    const int order = comparator_->CompareWithoutTimestamp(iterator_->key(), false, user_key, true);
    if (order >= 0) return order == 0;
  }
  return false;
}

}  // namespace tilegraph
