#include "adapters/database/database_paths.h"

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "adapters/database/database_folder.h"
#include "plugin/column_family.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// The way from `folder` to `path`, with links resolved.
std::filesystem::path WayFrom(const std::string& folder, const std::string& path) {
  std::error_code ignored;
  const auto resolved = [&](const std::string& name) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(name, ignored), ignored);
  };
  return resolved(path).lexically_relative(resolved(folder));
}

bool IsWithin(const std::string& folder, const std::string& path) {
  const std::filesystem::path way = WayFrom(folder, path);
  return !way.empty() && *way.begin() != "..";
}

bool IsSameFolder(const std::string& a, const std::string& b) { return WayFrom(a, b) == "."; }

// A checkpoint or a restored backup that nobody has opened yet. Opening leaves both of these files.
bool IsFreshCopy(rocksdb::Env* env, const std::string& path) {
  return env->FileExists(path + "/LOCK").IsNotFound() &&
         env->FileExists(path + "/IDENTITY").IsNotFound();
}

bool KeepsTablesElsewhere(const OpenPlan& plan, const std::string& path) {
  const auto is_elsewhere = [&](const rocksdb::ColumnFamilyDescriptor& family) {
    const std::string folder = RecordedTableFolder(family.options);
    return !folder.empty() && !IsSameFolder(path, folder);
  };
  if (std::ranges::any_of(plan.families, is_elsewhere)) return true;
  // RocksDB writes the database's own folder as wal_dir only if db_paths starts with another one.
  return !plan.db.wal_dir.empty() && IsSameFolder(path, plan.db.wal_dir) &&
         ListFiles(plan.db.env, path, ".sst").empty();
}

}  // namespace

Status ConfinePlan(const DatabaseOptions& options, const std::string& path, OpenPlan* plan) {
  rocksdb::DBOptions& db = plan->db;
  if (IsFreshCopy(db.env, path)) {
    db.wal_dir.clear();
    db.db_log_dir.clear();
  } else if (!options.read_only && KeepsTablesElsewhere(*plan, path)) {
    return Status::NotSupported(path,
                                "its host keeps table files in another folder (db_paths or "
                                "cf_paths), so only the host can change it");
  }
  if (!options.wal_dir.empty()) {
    db.wal_dir = options.wal_dir;
    if (db.env->FileExists(db.wal_dir).ok()) return Status::OK();
    return Status::InvalidArgument(db.wal_dir, "no such folder for the WAL");
  }
  if (options.read_only || db.wal_dir.empty() || IsWithin(path, db.wal_dir)) return Status::OK();
  return Status::NotSupported(
      path,
      fmt::format("its OPTIONS file has wal_dir={}, outside its folder. If that WAL is this "
                  "database's, name it with --wal-dir or DatabaseOptions::wal_dir; if this is "
                  "a copy, name the folder that holds the copy's WAL",
                  db.wal_dir));
}

Status KeepLogInside(const std::string& path, OpenPlan* plan) {
  rocksdb::DBOptions& db = plan->db;
  if (db.db_log_dir.empty() || IsWithin(path, db.db_log_dir)) return Status::OK();
  // The setting itself stays, because opening writes it to the OPTIONS file again.
  rocksdb::DBOptions inside = db;
  inside.db_log_dir.clear();
  return rocksdb::CreateLoggerFromOptions(path, inside, &db.info_log);
}

Status ExplainMissingTable(const Status& status) {
  const std::string text = status.ok() ? "" : status.ToString();
  // RocksDB tries the old ending last.
  const auto has = [&text](const char* words) { return text.find(words) != std::string::npos; };
  if (!has("No such file") || !(has(".sst") || has(".ldb"))) return status;
  return WithContext(
      status, "a table file is missing, or is in a folder of the host's db_paths or cf_paths");
}

}  // namespace tilegraph
