// Writes and reads a series of table files outside the database's own.

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <rocksdb/sst_file_writer.h>

#include "adapters/base/name_packer.h"
#include "tilegraph/store.h"

namespace tilegraph {

// Writes ascending keys into as few files as the column family's file size allows.
class TableFileWriter {
 public:
  // A null `env` means the database's.
  TableFileWriter(const Store& store, std::function<std::string()> new_path,
                  rocksdb::Env* env = nullptr);

  rocksdb::Status Put(std::string_view key, std::string_view value);

  // Ends the last file. All files are synced.
  rocksdb::Status Finish();

  const std::vector<std::string>& paths() const { return paths_; }
  uint64_t finished_bytes() const { return finished_bytes_; }

 private:
  rocksdb::Status OpenIfNeeded();

  rocksdb::Options options_;
  const std::function<std::string()> new_path_;
  std::unique_ptr<rocksdb::SstFileWriter> file_;
  std::vector<std::string> paths_;
  uint64_t finished_bytes_ = 0;
};

// Visits the entries of the files in order, until `visit` fails.
rocksdb::Status ReadTableFiles(const Store& store, const std::vector<std::string>& paths,
                               const EntryVisitor& visit);

}  // namespace tilegraph
