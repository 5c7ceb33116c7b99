#include "adapters/database/database_folder.h"

#include <algorithm>

#include "codec/result.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// What RocksDB writes before CURRENT, and so what a crash during creation leaves.
bool IsLeftOverFromCreation(const std::string& name) {
  return name == "LOCK" || name == "LOG" || name == "IDENTITY" || name == "MANIFEST-000001" ||
         name.starts_with("LOG.old.") || name.ends_with(".dbtmp") || name == "lost+found";
}

}  // namespace

Status FindDatabase(rocksdb::Env* env, const std::string& path, bool* exists) {
  *exists = false;
  if (path.empty()) return Status::InvalidArgument("the database's path is empty");
  std::vector<std::string> names;
  const Status listed = env->GetChildren(path, &names);
  if (listed.IsNotFound() || listed.IsPathNotFound()) {
    return env->FileExists(path).ok() ? Status::InvalidArgument(path, "a file, not a database")
                                      : Status::OK();
  }
  TILEGRAPH_RETURN_IF_ERROR(listed);
  // A listing can miss a name that a writer is replacing.
  *exists = std::ranges::count(names, "CURRENT") > 0 || env->FileExists(path + "/CURRENT").ok();
  if (*exists || std::ranges::all_of(names, IsLeftOverFromCreation)) return Status::OK();
  const auto is_manifest = [](const std::string& name) { return name.starts_with("MANIFEST-"); };
  if (std::ranges::any_of(names, is_manifest)) {
    return Status::Corruption(path, "the database has lost its file CURRENT");
  }
  return Status::InvalidArgument(path, "not a database: the folder holds other files");
}

Status CheckNotLocked(rocksdb::Env* env, const std::string& path) {
  rocksdb::FileLock* lock = nullptr;
  Status status = env->LockFile(path + "/LOCK", &lock);
  if (status.ok()) return env->UnlockFile(lock);
  if (status.ToString().find("While open a file") != std::string::npos) return status;
  return Status::IOError(path, "the database is locked: it is open for writing elsewhere");
}

std::vector<std::string> ListFiles(rocksdb::Env* env, const std::string& folder,
                                   std::string_view suffix) {
  std::vector<std::string> names;
  env->GetChildren(folder, &names).PermitUncheckedError();
  std::erase_if(names, [&](const std::string& name) { return !name.ends_with(suffix); });
  std::ranges::sort(names);
  return names;
}

}  // namespace tilegraph
