// A folder inside the database for what one load or fold cannot keep in memory.

#pragma once

#include <atomic>
#include <string>

#include <rocksdb/db.h>

namespace tilegraph {

class ScratchDirectory {
 public:
  // One outside the database is in the system's temporary directory.
  explicit ScratchDirectory(rocksdb::DB* db, bool outside_database = false);
  ScratchDirectory(rocksdb::Env* env, std::string path) : env_(env), path_(std::move(path)) {}

  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;

  // Removes the folder with all that it holds.
  ~ScratchDirectory();

  // Call it before writing a file. Safe to call from many threads, as is NewPath().
  rocksdb::Status CreateIfMissing();

  rocksdb::Env* env() const { return env_; }

  // A path that no file has yet.
  std::string NewPath();

 private:
  rocksdb::Env* const env_;
  const std::string path_;
  std::atomic<bool> created_ = false;
  std::atomic<uint64_t> files_ = 0;
};

// Removes the scratch folders of programs that were killed. `db` is open for writing.
void ClearStaleScratch(rocksdb::DB* db);

// Removes a folder of plain files, as far as it can.
void RemoveDirectory(rocksdb::Env* env, const std::string& path);

}  // namespace tilegraph
