// Sorts any number of record changes within a memory budget.

#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "adapters/sort/scratch_directory.h"
#include "codec/records/record_changes.h"

namespace tilegraph {

// Gives net changes in their order.
class ChangeCursor {
 public:
  virtual ~ChangeCursor() = default;

  // Gives the next changes, valid until the next call, or none at the end.
  virtual rocksdb::Status Next(std::span<const codec::RecordChange>* changes) = 0;
};

using ChangeRun = std::unique_ptr<ChangeCursor>;

// Of two changes with the same identity the later one stays, unless it is a kAddArc. No other
// change overrides another, so an arc with a remove must have net changes.
class RecordSorter {
 public:
  // It sorts for the stored directions of `kind`. `threads` is as in LoadOptions.
  RecordSorter(GraphKind kind, size_t memory_bytes, unsigned threads, ScratchDirectory* scratch)
      : kind_(kind), memory_bytes_(memory_bytes), threads_(threads), scratch_(scratch) {}

  // Allocates for that many more calls of Add(), as far as the memory allows.
  void Reserve(size_t change_count);

  rocksdb::Status Add(const codec::RecordChange& change);

  // The first call ends the input. The sorter outlives the run, which is destroyed before the next
  // call.
  rocksdb::Status Scan(Direction side, ChangeRun* run, bool needs_values = true);

  // In one direction, repeats included.
  uint64_t change_count() const { return change_count_; }
  size_t GetMemoryBytes() const;

 private:
  class MemoryRun;

  struct Entry {
    bool removes_arc() const {
      return static_cast<codec::RecordOperation>(operation) == codec::RecordOperation::kRemoveArc;
    }

    Edge edge;
    int64_t key;
    uint64_t offset : 56;  // Of its sized values. A later change has a greater one.
    uint64_t operation : 8;
  };

  static void SortEntries(std::span<Entry> entries);
  rocksdb::Status SortFor(Direction side);
  rocksdb::Status Spill();
  rocksdb::Status SpillRun(ChangeCursor* run, std::vector<std::string>* paths) const;
  ChangeRun OpenRuns(std::span<const std::string> paths) const;

  const GraphKind kind_;
  const size_t memory_bytes_;
  const unsigned threads_;
  ScratchDirectory* const scratch_;
  uint64_t change_count_ = 0;
  std::vector<Entry> entries_;
  std::string values_;
  Direction orientation_ = Direction::kOut;  // Of `entries_`.
  bool is_sorted_ = false;
  std::array<std::vector<std::string>, 2> spilled_;  // By Direction, oldest first.
};

}  // namespace tilegraph
