// Reads keys as a ReadView sees them.

#pragma once

#include <memory>
#include <optional>
#include <string>

#include <rocksdb/db.h>
#include <rocksdb/snapshot.h>

#include "adapters/graph/secondary_reader.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// Reads a graph's records from some state of the column family.
class KeySource {
 public:
  virtual rocksdb::Status Get(const std::string& key, std::string* value) const = 0;

 protected:
  ~KeySource() = default;
};

// Points to the view's options until Pin().
class ViewReader final : public KeySource {
 public:
  // `secondary` is set on a secondary instance.
  ViewReader(const Store& store, const ReadView& view, SecondaryReader* secondary = nullptr)
      : store_(store), view_(view), secondary_(secondary) {
    if (view_.options == nullptr) view_.options = &DefaultOptions();
  }

  // Makes all later reads see one state, by taking a snapshot if the view has none. A secondary
  // instance has no snapshots, so there it holds only for Get().
  void Pin();

  const Store& store() const { return store_; }
  const ReadView& view() const { return view_; }
  bool for_update() const { return view_.for_update && view_.transaction != nullptr; }

  // Only the first of these sees a transaction's own writes. Neither locks.
  rocksdb::Status Get(const std::string& key, rocksdb::PinnableSlice* value) const;
  rocksdb::Status Get(const std::string& key, std::string* value) const override;

  // As the second, with other options for the same state.
  rocksdb::Status GetCommitted(const rocksdb::ReadOptions& options, const std::string& key,
                               rocksdb::PinnableSlice* value) const;

  // The iterator sees one state. It may pass `upper_bound`, which must outlive it.
  std::unique_ptr<rocksdb::Iterator> NewIterator(const rocksdb::Slice* upper_bound) const;

 private:
  struct Pinned {
    rocksdb::ReadOptions options;
    std::optional<rocksdb::ManagedSnapshot> snapshot;
    std::unique_ptr<rocksdb::Iterator> iterator;  // Replaces the snapshot on a secondary instance.
  };

  static const rocksdb::ReadOptions& DefaultOptions();

  const Store store_;
  ReadView view_;
  SecondaryReader* const secondary_;
  std::unique_ptr<Pinned> pinned_;
};

// Reads the state that an iterator sees, and moves the iterator in doing so.
class IteratorReader final : public KeySource {
 public:
  explicit IteratorReader(rocksdb::Iterator* iterator) : iterator_(iterator) {}

  rocksdb::Status Get(const std::string& key, std::string* value) const override;

 private:
  rocksdb::Iterator* const iterator_;
};

// Seeks without recoding what it lands on, and also after an error.
void SeekAfresh(rocksdb::Iterator* iterator, const std::string& key);

// Options for a scan that should not push other data out of the cache.
const rocksdb::ReadOptions& UncachedRead();

}  // namespace tilegraph
