#include "adapters/base/throttled_writer.h"

#include "adapters/base/flushing.h"
#include "adapters/graph/view_reader.h"
#include "plugin/merge_operator.h"

namespace tilegraph {
namespace {

using rocksdb::Status;
using Properties = rocksdb::DB::Properties;

// A write of the host's may have to wait for one batch, which takes some 0.2 ms.
constexpr size_t kBatchBytes = size_t{256} << 10;
constexpr uint32_t kBatchKeys = 512;

// A memtable is large for the sake of live tiles. A base that filled it would only take memory.
constexpr size_t kBytesPerFlush = size_t{8} << 20;

constexpr int kPauseMicros = 1000;

// RocksDB may turn writes of low priority away for ever, and may never catch up with the host's.
constexpr int kMaxPauses = 100;

// A background fold gives up after a minute of a write stop, since other stores share its thread.
constexpr int kMaxBackgroundPauses = 60'000;

rocksdb::DB* FindUnlockedDb(const Store& store, const HostKind& host) {
  if (host.pessimistic == nullptr) return store.db;
  return host.writes_before_commit ? nullptr : host.pessimistic->GetBaseDB();
}

}  // namespace

ThrottledWriter::ThrottledWriter(const Store& store, const std::atomic<bool>* cancelled)
    : store_(store),
      host_(HostKind::Of(store)),
      unlocked_db_(FindUnlockedDb(store, host_)),
      cancelled_(cancelled),
      level0_limit_(store.db->GetOptions(store.column_family).level0_slowdown_writes_trigger) {}

Status ThrottledWriter::Put(std::string_view key, std::string_view value) {
  TILEGRAPH_RETURN_IF_ERROR(batch_.Put(store_.column_family, key, value));
  return DrainIfFull();
}

Status ThrottledWriter::Merge(std::string_view key, std::string_view operand) {
  TILEGRAPH_RETURN_IF_ERROR(batch_.Merge(store_.column_family, key, operand));
  return DrainIfFull();
}

Status ThrottledWriter::Delete(std::string_view key) {
  TILEGRAPH_RETURN_IF_ERROR(batch_.Delete(store_.column_family, key));
  return DrainIfFull();
}

Status ThrottledWriter::DeleteAll(const KeyRange& keys) {
  const rocksdb::Slice end(keys.end);
  const auto key = ViewReader(store_, UncachedRead()).NewIterator(&end);
  for (SeekAfresh(key.get(), keys.begin); key->Valid();) {
    TILEGRAPH_RETURN_IF_ERROR(Delete(key->key().ToStringView()));
    const MergeBypass bundle;
    key->Next();
  }
  return key->status();
}

Status ThrottledWriter::DrainIfFull() {
  return batch_.GetDataSize() < kBatchBytes && batch_.Count() < kBatchKeys ? Status::OK() : Drain();
}

Status ThrottledWriter::Drain() {
  if (batch_.Count() == 0) return Status::OK();
  Status status = Write({}, &batch_);
  unflushed_bytes_ += batch_.GetDataSize();
  batch_.Clear();
  if (status.ok() && unflushed_bytes_ >= kBytesPerFlush) {
    unflushed_bytes_ = 0;
    TryStartFlush(store_);
  }
  return status;
}

Status ThrottledWriter::WriteAtomically(rocksdb::WriteBatch* batch, bool durable) {
  TILEGRAPH_RETURN_IF_ERROR(Drain());
  rocksdb::WriteOptions options;
  options.sync = durable;
  return Write(options, batch);
}

Status ThrottledWriter::TryWrite(rocksdb::WriteBatch* batch) {
  rocksdb::WriteOptions options;
  options.no_slowdown = true;
  return WriteWithoutLocks(options, batch);
}

Status ThrottledWriter::WriteWithoutLocks(const rocksdb::WriteOptions& options,
                                          rocksdb::WriteBatch* batch) {
  if (unlocked_db_ != nullptr) return unlocked_db_->Write(options, batch);
  rocksdb::TransactionDBWriteOptimizations no_locks;
  no_locks.skip_concurrency_control = true;
  return host_.pessimistic->Write(options, no_locks, batch);
}

Status ThrottledWriter::CheckCancelled() const {
  return cancelled_ != nullptr && *cancelled_ ? Status::Aborted("the fold was cancelled")
                                              : Status::OK();
}

// Whether more writes now would bring a stall closer, which would be the host's too.
bool ThrottledWriter::IsBehind() const {
  return GetIntProperty(store_, Properties::kNumImmutableMemTable) > 1 ||
         (IsLevel0Crowded(store_, level0_limit_) &&
          GetIntProperty(store_, Properties::kNumRunningCompactions) > 0);
}

Status ThrottledWriter::Write(rocksdb::WriteOptions options, rocksdb::WriteBatch* batch) {
  // We wait outside RocksDB's queue of writers, where we can be cancelled and are in nobody's way.
  options.no_slowdown = true;
  for (int pauses = 0;; ++pauses) {
    const bool yields = pauses < kMaxPauses;
    if (!yields || !IsBehind()) {
      options.low_pri = yields && cancelled_ != nullptr;
      Status status = WriteWithoutLocks(options, batch);
      if (!status.IsIncomplete()) return status;
      // While writes are only delayed, one that will not wait is never let in.
      if (!yields && GetIntProperty(store_, Properties::kIsWriteStopped) == 0)
        options.no_slowdown = false;
    }
    TILEGRAPH_RETURN_IF_ERROR(CheckCancelled());
    if (cancelled_ != nullptr && pauses >= kMaxBackgroundPauses) {
      return Status::TimedOut("RocksDB has stopped writes for a minute");
    }
    store_.db->GetEnv()->SleepForMicroseconds(kPauseMicros);
  }
}

}  // namespace tilegraph
