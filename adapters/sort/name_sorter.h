// Sorts any number of names bytewise within a memory budget, each with a number.

#pragma once

#include <optional>

#include "adapters/sort/name_runs.h"

namespace tilegraph {

class NameSorter {
 public:
  NameSorter(size_t memory_bytes, ScratchDirectory* scratch)
      : memory_bytes_(memory_bytes), scratch_(scratch) {}

  // `name` is not empty.
  rocksdb::Status Add(std::string_view name, uint64_t number);

  // Ends the input.
  rocksdb::Status Sort();

  // `name` is valid until the next call, and empty at the end.
  rocksdb::Status Next(std::string_view* name, uint64_t* number);

 private:
  struct Entry {
    size_t offset;  // In `names_`.
    size_t size;
    uint64_t number;
  };

  std::string_view GetName(const Entry& entry) const {
    return {names_.data() + entry.offset, entry.size};
  }
  void SortEntries();
  rocksdb::Status SpillEntries();

  const size_t memory_bytes_;
  ScratchDirectory* const scratch_;
  std::string names_;
  std::vector<Entry> entries_;
  size_t next_entry_ = 0;
  std::vector<std::string> run_paths_;
  std::optional<NameRunMerger> merger_;  // Unset if all names fit in memory.
};

}  // namespace tilegraph
