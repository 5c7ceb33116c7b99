#include "adapters/graph/view_reader.h"

#include <rocksdb/utilities/transaction.h>

#include "plugin/merge_operator.h"
#include "plugin/rocksdb_versions.h"

namespace tilegraph {
namespace {

// No graph's name is as long as this.
std::string GetKeyAfterAllGraphs() { return std::string(256, '\xff'); }

}  // namespace

const rocksdb::ReadOptions& ViewReader::DefaultOptions() {
  static const auto* const defaults = new rocksdb::ReadOptions;
  return *defaults;
}

void ViewReader::Pin() {
  if (pinned_ != nullptr) return;
  pinned_ = std::make_unique<Pinned>();
  pinned_->options = *view_.options;
  if (secondary_ != nullptr) {
    pinned_->iterator = NewIterator(nullptr);
  } else if (pinned_->options.snapshot == nullptr && !for_update()) {
    // A read for update holds its rows by lock, and must see what the last holder wrote.
    pinned_->options.snapshot = pinned_->snapshot.emplace(store_.db).snapshot();
  }
  view_.options = &pinned_->options;
}

rocksdb::Status ViewReader::Get(const std::string& key, rocksdb::PinnableSlice* value) const {
  if (view_.transaction != nullptr) {
    return view_.transaction->Get(*view_.options, store_.column_family, key, value);
  }
  return GetCommitted(*view_.options, key, value);
}

rocksdb::Status ViewReader::Get(const std::string& key, std::string* value) const {
  rocksdb::PinnableSlice slice(value);
  rocksdb::Status status = GetCommitted(*view_.options, key, &slice);
  if (status.ok() && slice.IsPinned()) value->assign(slice.data(), slice.size());
  return status;
}

rocksdb::Status ViewReader::GetCommitted(const rocksdb::ReadOptions& options,
                                         const std::string& key,
                                         rocksdb::PinnableSlice* value) const {
  if (secondary_ == nullptr) return store_.db->Get(options, store_.column_family, key, value);
  const MergeBypass bundle;  // The caller's must not see a read that is repeated.
  std::string* const bytes = value->GetSelf();
  rocksdb::Status status = pinned_ != nullptr
                               ? IteratorReader(pinned_->iterator.get()).Get(key, bytes)
                               : secondary_->Run(store_, [&] {
                                   return store_.db->Get(options, store_.column_family, key, bytes);
                                 });
  if (status.ok()) value->PinSelf();
  return status;
}

std::unique_ptr<rocksdb::Iterator> ViewReader::NewIterator(
    const rocksdb::Slice* upper_bound) const {
  // The host's bounds and prefixes are meant for its own keys.
  rocksdb::ReadOptions options = *view_.options;
  options.iterate_lower_bound = nullptr;
  options.iterate_upper_bound = upper_bound;
  options.total_order_seek = true;
  options.prefix_same_as_start = false;
  options.tailing = false;
  WantValuesAtOnce(&options);
  const auto create = [&] {
    return std::unique_ptr<rocksdb::Iterator>(
        view_.transaction == nullptr
            ? store_.db->NewIterator(options, store_.column_family)
            : view_.transaction->GetIterator(options, store_.column_family));
  };
  if (secondary_ == nullptr) return create();
  return secondary_->Run(store_, [&] {
    auto iterator = create();
    iterator->Seek(GetKeyAfterAllGraphs());  // Newer RocksDB opens the memtables at the first seek.
    return iterator;
  });
}

rocksdb::Status IteratorReader::Get(const std::string& key, std::string* value) const {
  SeekAfresh(iterator_, key);
  TILEGRAPH_RETURN_IF_ERROR(iterator_->status());
  if (!iterator_->Valid() || iterator_->key() != key) return rocksdb::Status::NotFound();
  *value = iterator_->value().ToString();
  return rocksdb::Status::OK();
}

void SeekAfresh(rocksdb::Iterator* iterator, const std::string& key) {
  const MergeBypass bundle;
  // After a bad block, RocksDB 7.8 gives its error for the block that it read before as well, until
  // the iterator has left the file.
  if (!iterator->status().ok()) iterator->Seek(GetKeyAfterAllGraphs());
  iterator->Seek(key);
}

const rocksdb::ReadOptions& UncachedRead() {
  static const auto* const options = new rocksdb::ReadOptions(/*cksum=*/true, /*cache=*/false);
  return *options;
}

}  // namespace tilegraph
