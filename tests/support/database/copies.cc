#include "tests/support/database/copies.h"

#include <rocksdb/utilities/backup_engine.h>
#include <rocksdb/utilities/checkpoint.h>

#include "tests/support/database/graph_checks.h"

namespace tilegraph::test {
namespace {

void BackUpAndRestore(rocksdb::DB* db, const std::string& backup_path, const std::string& path) {
  rocksdb::BackupEngineOptions options(backup_path);
  options.sync = false;
  rocksdb::BackupEngine* opened = nullptr;
  Require(rocksdb::BackupEngine::Open(options, rocksdb::Env::Default(), &opened));
  const std::unique_ptr<rocksdb::BackupEngine> engine(opened);
  Require(engine->CreateNewBackup(db));
  Require(engine->RestoreDBFromLatestBackup(path, path));
}

void CreateCheckpoint(rocksdb::DB* db, bool flush, const std::string& path) {
  rocksdb::Checkpoint* created = nullptr;
  Require(rocksdb::Checkpoint::Create(db, &created));
  const std::unique_ptr<rocksdb::Checkpoint> checkpoint(created);
  Require(checkpoint->CreateCheckpoint(path, /*log_size_for_flush=*/flush ? 0 : UINT64_MAX));
}

}  // namespace

std::string GetCopyKindName(CopyKind kind) {
  constexpr const char* kNames[] = {"backups", "checkpoints", "checkpoints with a flush",
                                    "read-only opens"};
  return kNames[static_cast<size_t>(kind)];
}

DatabaseCopy::DatabaseCopy(const Host& host, CopyKind kind) {
  const std::string path = kind == CopyKind::kReadOnly ? host.path() : directory_ / "db";
  if (kind == CopyKind::kBackup) {
    BackUpAndRestore(host.db(), directory_ / "backup", path);
  } else if (kind != CopyKind::kReadOnly) {
    CreateCheckpoint(host.db(), kind == CopyKind::kFlushedCheckpoint, path);
  }
  DatabaseOptions options;
  options.read_only = true;
  Require(Database::Open(options, path, &database_));
}

}  // namespace tilegraph::test
