// Writes a fold's many keys in order, in small batches, and no faster than RocksDB can take them
// without slowing the host's writes down. All go through the WAL: backups, read-only opens and
// replicas depend on it, and a single write without it changes the host's own reads and shutdown.

#pragma once

#include <atomic>

#include <rocksdb/write_batch.h>

#include "adapters/graph/host_kind.h"
#include "plugin/keys.h"

namespace tilegraph {

// For one thread at a time. What it holds back when it is destroyed is not written.
class ThrottledWriter {
 public:
  // `cancelled` is set for a fold in the background, which then gives way to the host's writes.
  explicit ThrottledWriter(const Store& store, const std::atomic<bool>* cancelled = nullptr);

  rocksdb::Status Put(std::string_view key, std::string_view value);
  rocksdb::Status Merge(std::string_view key, std::string_view operand);
  rocksdb::Status Delete(std::string_view key);

  // Key by key: range deletions are not for every host, and DeleteFilesInRange() ignores snapshots.
  rocksdb::Status DeleteAll(const KeyRange& keys);

  // Writes what it has held back.
  rocksdb::Status Drain();
  void Discard() { batch_.Clear(); }

  // Drains, and then writes `batch` whole. A `durable` one is synced.
  rocksdb::Status WriteAtomically(rocksdb::WriteBatch* batch, bool durable);

  // Writes `batch` at once, or returns Incomplete during a write stall.
  rocksdb::Status TryWrite(rocksdb::WriteBatch* batch);

  // Aborted once the fold is cancelled.
  rocksdb::Status CheckCancelled() const;

 private:
  rocksdb::Status DrainIfFull();
  rocksdb::Status Write(rocksdb::WriteOptions options, rocksdb::WriteBatch* batch);
  rocksdb::Status WriteWithoutLocks(const rocksdb::WriteOptions& options,
                                    rocksdb::WriteBatch* batch);
  bool IsBehind() const;

  const Store store_;
  const HostKind host_;
  rocksdb::DB* const unlocked_db_;  // Null if writes have to go through `host_.pessimistic`.
  const std::atomic<bool>* const cancelled_;
  const int level0_limit_;
  rocksdb::WriteBatch batch_;
  size_t unflushed_bytes_ = 0;
};

}  // namespace tilegraph
