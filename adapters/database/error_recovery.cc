#include "adapters/database/error_recovery.h"

namespace tilegraph {
namespace {

constexpr std::chrono::seconds kResumeInterval(1);

// Resume() flushes all memtables, and RocksDB takes some failures during it for fatal.
bool HasSpaceToResume(rocksdb::DB* db) {
  constexpr uint64_t kMetadataBytes = 1 << 20;
  uint64_t free_bytes = 0;
  uint64_t memtable_bytes = 0;
  db->GetAggregatedIntProperty(rocksdb::DB::Properties::kCurSizeAllMemTables, &memtable_bytes);
  return !db->GetEnv()->GetFreeSpace(db->GetName(), &free_bytes).ok() ||
         free_bytes >= memtable_bytes + kMetadataBytes;
}

}  // namespace

void ErrorRecovery::OnErrorRecoveryBegin(rocksdb::BackgroundErrorReason /*reason*/,
                                         rocksdb::Status /*error*/, bool* auto_recovery) {
  *auto_recovery = false;
  if (db_ != nullptr) task_.Schedule(BackgroundTask::Clock::now() + kResumeInterval);
}

std::optional<BackgroundTask::Clock::time_point> ErrorRecovery::TryResume() {
  if (HasSpaceToResume(db_)) {
    const rocksdb::Status status = db_.load()->Resume();
    if (status.ok() || status.severity() >= rocksdb::Status::kFatalError) return std::nullopt;
  }
  return BackgroundTask::Clock::now() + kResumeInterval;
}

}  // namespace tilegraph
