// Spill files of names in bytewise order, each with a number.

#pragma once

#include <deque>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "adapters/sort/spill_file.h"

namespace tilegraph {

using NameVisitor = std::function<rocksdb::Status(std::string_view name, uint64_t number)>;

rocksdb::Status SpillName(std::string_view name, uint64_t number, SpillWriter* run);

// Reads the entries of several runs in the order of their names.
class NameRunMerger {
 public:
  NameRunMerger(rocksdb::Env* env, std::span<const std::string> paths);

  // `name` is valid until the next call, and empty at the end.
  rocksdb::Status Next(std::string_view* name, uint64_t* number);

 private:
  struct Run {
    Run(rocksdb::Env* env, const std::string& path) : file(env, path) {}

    SpillReader file;
    std::string_view block;
    std::string_view name;
    uint64_t number = 0;
  };

  std::deque<Run> runs_;
  std::vector<Run*> heap_;
  std::vector<Run*> consumed_runs_;  // The next call advances these.
};

// Visits all entries of the runs in the order of their names, until `visit` fails.
rocksdb::Status MergeNameRuns(rocksdb::Env* env, std::span<const std::string> paths,
                              const NameVisitor& visit);

// Replaces the first `count` runs of `paths` with one merged run at its end.
rocksdb::Status MergeOldestNameRuns(size_t count, ScratchDirectory* scratch,
                                    std::vector<std::string>* paths);

}  // namespace tilegraph
