// Temporary files of checksummed blocks, written once and read from front to back.

#pragma once

#include <memory>
#include <string>
#include <string_view>

#include <rocksdb/env.h>

#include "adapters/sort/scratch_directory.h"

namespace tilegraph {

class SpillWriter {
 public:
  explicit SpillWriter(ScratchDirectory* scratch) : scratch_(scratch), path_(scratch->NewPath()) {}

  const std::string& path() const { return path_; }

  // Append whole records to block(), and call MaybeEndBlock() between them.
  std::string* block() { return &block_; }
  rocksdb::Status MaybeEndBlock() {
    return block_.size() < kBlockBytes ? rocksdb::Status::OK() : EndBlock();
  }
  rocksdb::Status EndBlock() { return block_.empty() ? rocksdb::Status::OK() : WriteBlock(); }

  rocksdb::Status Close();

 private:
  static constexpr size_t kBlockBytes = size_t{16} << 10;

  rocksdb::Status WriteBlock();

  ScratchDirectory* const scratch_;
  const std::string path_;
  std::unique_ptr<rocksdb::WritableFile> file_;
  std::string block_;
  std::string unwritten_;
};

class SpillReader {
 public:
  SpillReader(rocksdb::Env* env, std::string path) : env_(env), path_(std::move(path)) {}

  // Gives the next block, valid until the next call, or an empty one at the end.
  rocksdb::Status Next(std::string_view* block);

  // Gives the space back, once the file is not needed again.
  void Remove() const { env_->DeleteFile(path_).PermitUncheckedError(); }

  rocksdb::Status Damaged() const;

 private:
  rocksdb::Status Read(size_t bytes);

  rocksdb::Env* const env_;
  const std::string path_;
  std::unique_ptr<rocksdb::SequentialFile> file_;
  std::string buffer_;
  bool at_end_ = false;
};

// How many spill files one merge may read at once within `memory_bytes`.
size_t MergeFanIn(size_t memory_bytes);

}  // namespace tilegraph
