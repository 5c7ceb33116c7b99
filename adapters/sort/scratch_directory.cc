#include "adapters/sort/scratch_directory.h"

#include <filesystem>
#include <vector>

#include <fmt/core.h>

#include "codec/result.h"

namespace tilegraph {
namespace {

// Followed by the id of the database's session, which tells a live folder from a stale one.
constexpr std::string_view kScratchPrefix = "tilegraph-scratch-";

std::string NewScratchPath(rocksdb::DB* db, bool outside_database) {
  static std::atomic<uint64_t> folders = 0;
  std::string session;
  db->GetDbSessionId(session).PermitUncheckedError();
  std::error_code ignored;  // Creating the directory then fails with a message.
  const std::string parent =
      outside_database ? std::filesystem::temp_directory_path(ignored).string() : db->GetName();
  return fmt::format("{}/{}{}-{}", parent, kScratchPrefix, session, folders++);
}

}  // namespace

ScratchDirectory::ScratchDirectory(rocksdb::DB* db, bool outside_database)
    : ScratchDirectory(db->GetEnv(), NewScratchPath(db, outside_database)) {}

ScratchDirectory::~ScratchDirectory() {
  if (created_) RemoveDirectory(env(), path_);
}

rocksdb::Status ScratchDirectory::CreateIfMissing() {
  created_ = true;
  return env()->CreateDirIfMissing(path_);
}

std::string ScratchDirectory::NewPath() { return fmt::format("{}/{}", path_, files_++); }

void ClearStaleScratch(rocksdb::DB* db) {
  std::string session;
  std::vector<std::string> entries;
  if (!db->GetDbSessionId(session).ok()) return;
  db->GetEnv()->GetChildren(db->GetName(), &entries).PermitUncheckedError();
  for (const std::string& entry : entries) {
    if (entry.starts_with(kScratchPrefix) && entry.find(session) == std::string::npos) {
      RemoveDirectory(db->GetEnv(), db->GetName() + "/" + entry);
    }
  }
}

void RemoveDirectory(rocksdb::Env* env, const std::string& path) {
  std::vector<std::string> files;
  env->GetChildren(path, &files).PermitUncheckedError();
  for (const std::string& file : files) {
    env->DeleteFile(fmt::format("{}/{}", path, file)).PermitUncheckedError();
  }
  env->DeleteDir(path).PermitUncheckedError();
}

}  // namespace tilegraph
