#include "adapters/base/flushing.h"

#include <cstdlib>

#include "adapters/base/throttled_writer.h"
#include "adapters/graph/last_writer.h"
#include "codec/result.h"
#include "plugin/rocksdb_versions.h"

namespace tilegraph {
namespace {

using rocksdb::Status;
using Properties = rocksdb::DB::Properties;

constexpr int kPollMicros = 1000;

Status StartFlush(const Store& store) {
  rocksdb::FlushOptions flush;
  flush.wait = false;
  flush.allow_write_stall = true;  // Means: do not wait here for a stall to pass.
  return store.db->Flush(flush, store.column_family);
}

// A purge can take a memtable from a flush that was asked for, and RocksDB then waits for ever. So
// we do the waiting, and ask again.
Status FlushPastPurges(const Store& store) {
  do {
    TILEGRAPH_RETURN_IF_ERROR(StartFlush(store));
    do {
      store.db->GetEnv()->SleepForMicroseconds(kPollMicros);
    } while (GetIntProperty(store, Properties::kNumRunningFlushes) > 0);
  } while (GetIntProperty(store, Properties::kNumImmutableMemTable) > 0);
  return Status::OK();
}

// Returns once a memtable has been flushed, or none is about to be. An atomic flush involves all
// column families.
Status AwaitNextFlush(const Store& store, bool is_atomic, const std::atomic<bool>& cancelled) {
  constexpr int kMaxIdlePolls = 10'000;
  const auto get_count = [&](const std::string& property) {
    uint64_t sum = 0;
    return is_atomic && store.db->GetAggregatedIntProperty(property, &sum)
               ? sum
               : GetIntProperty(store, property);
  };
  const uint64_t errors = GetIntProperty(store, Properties::kBackgroundErrors);
  uint64_t waited_before = 0;
  for (int idle = 0; idle < kMaxIdlePolls; ++idle) {
    // A flush goes from pending to running, so asking in this order misses none.
    const bool pending = get_count(Properties::kMemTableFlushPending) > 0;
    const bool running = GetIntProperty(store, Properties::kNumRunningFlushes) > 0;
    const uint64_t waiting = get_count(Properties::kNumImmutableMemTable);
    if (waiting == 0 || waiting < waited_before || !(pending || running) ||
        GetIntProperty(store, Properties::kBackgroundErrors) != errors) {
      return Status::OK();
    }
    if (cancelled) return Status::Aborted("the wait for a flush was cancelled");
    waited_before = waiting;
    if (running) idle = 0;
    store.db->GetEnv()->SleepForMicroseconds(kPollMicros);
  }
  return Status::TimedOut("RocksDB starts no flush; its background work may be paused");
}

Status FlushAndWait(const Store& store, bool is_atomic) {
  return is_atomic ? FlushAllColumnFamilies(store.db) : store.db->Flush({}, store.column_family);
}

// RocksDB's own wait cannot be cancelled, and has no end while the host has paused background work.
// So it comes last, when flushes are seen to work, and only if ours is not known to be done.
Status FlushUnlessCancelled(const Store& store, bool is_atomic,
                            const std::atomic<bool>& cancelled) {
  rocksdb::FlushOptions start;
  start.wait = false;
  // Otherwise it would wait for the compactions of the host's column families.
  start.allow_write_stall = is_atomic;
  std::vector<rocksdb::ColumnFamilyHandle*> families;
  if (!is_atomic) families.push_back(store.column_family);
  TILEGRAPH_RETURN_IF_ERROR(AwaitNextFlush(store, is_atomic, cancelled));
  TILEGRAPH_RETURN_IF_ERROR(store.db->Flush(start, families));
  TILEGRAPH_RETURN_IF_ERROR(AwaitNextFlush(store, is_atomic, cancelled));
  if (GetIntProperty(store, Properties::kNumImmutableMemTable) == 0) return Status::OK();
  return FlushAndWait(store, is_atomic);
}

// A secondary instance discards its copy of a flushed memtable only once it reads a write from a
// newer WAL, which SecondaryReader needs where the table files do not record the flush. So this
// makes a write, of which the next flush leaves nothing.
void NotifySecondaries(const Store& store) {
  // A replica must write nothing, or its sequence numbers diverge.
  const std::shared_ptr<WriteTracker> tracker = FindWriteTracker(store);
  if (tracker == nullptr ? HasOtherLastWriter(store) : !tracker->has_local_writes()) return;
  const std::string key = SectionPrefix(kDefaultGraphName, Section::kLocks);
  rocksdb::WriteBatch batch;
  if (batch.Put(store.column_family, key, {}).ok() &&
      batch.SingleDelete(store.column_family, key).ok()) {
    ThrottledWriter(store).TryWrite(&batch).PermitUncheckedError();
  }
}

}  // namespace

Status RunFlushingCall(const Store& store, const std::function<Status()>& call) {
  TILEGRAPH_RETURN_IF_ERROR(call());
  NotifySecondaries(store);
  return Status::OK();
}

bool PurgesMemtables(const Store& store) {
  const rocksdb::Options host = store.db->GetOptions(store.column_family);
  return host.experimental_mempurge_threshold > 0 && !host.atomic_flush;
}

Status FlushAllColumnFamilies(rocksdb::DB* db) {
  // The one call that flushes them all without their handles.
  std::vector<std::string> files;
  uint64_t manifest_bytes = 0;
  return db->GetLiveFiles(files, &manifest_bytes, /*flush_memtable=*/true);
}

Status FlushColumnFamily(const Store& store, const std::atomic<bool>* cancelled) {
  if (PurgesMemtables(store)) return FlushPastPurges(store);
  const bool is_atomic = store.db->GetDBOptions().atomic_flush;
  return cancelled != nullptr && (!is_atomic || TILEGRAPH_ROCKSDB_CAN_START_FLUSH_OF_ALL)
             ? FlushUnlessCancelled(store, is_atomic, *cancelled)
             : FlushAndWait(store, is_atomic);
}

Status FlushStore(const Store& store) {
  return RunFlushingCall(store, [&] { return FlushColumnFamily(store); });
}

bool IsFlushNear(const Store& store) {
  return GetIntProperty(store, Properties::kCurSizeActiveMemTable) >=
         store.db->GetOptions(store.column_family).write_buffer_size / 8 * 5;
}

bool IsLevel0Crowded(const Store& store, int slowdown_trigger) {
  std::string files;
  store.db->GetProperty(store.column_family, Properties::kNumFilesAtLevelPrefix + "0", &files);
  return std::atoi(files.c_str()) >= slowdown_trigger / 2;
}

bool TryStartFlush(const Store& store) {
  const rocksdb::Options host = store.db->GetOptions(store.column_family);
  if (host.atomic_flush || GetIntProperty(store, Properties::kNumEntriesActiveMemTable) == 0) {
    return true;
  }
  if (GetIntProperty(store, Properties::kNumImmutableMemTable) > 0 ||
      GetIntProperty(store, Properties::kIsWriteStopped) > 0 ||
      IsLevel0Crowded(store, host.level0_slowdown_writes_trigger)) {
    return false;
  }
  // After an error, RocksDB flushes as it recovers.
  RunFlushingCall(store, [&] { return StartFlush(store); }).PermitUncheckedError();
  return true;
}

}  // namespace tilegraph
