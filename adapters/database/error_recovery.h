// Resumes a database after a full disk. RocksDB's own recovery runs on a thread that Close() can
// deadlock with, so it is turned off, and this one is stopped before the database closes.

#pragma once

#include <atomic>

#include <rocksdb/db.h>
#include <rocksdb/listener.h>

#include "adapters/base/background_task.h"

namespace tilegraph {

// It has no name, so it stays out of the OPTIONS file.
class ErrorRecovery final : public rocksdb::EventListener {
 public:
  // Without this call, the database is never resumed.
  void Start(rocksdb::DB* db) { db_ = db; }
  void Stop() { task_.Stop(); }

  void OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason reason, rocksdb::Status error,
                            bool* auto_recovery) override;

 private:
  std::optional<BackgroundTask::Clock::time_point> TryResume();

  std::atomic<rocksdb::DB*> db_ = nullptr;
  BackgroundTask task_{[this] { return TryResume(); }};
};

}  // namespace tilegraph
