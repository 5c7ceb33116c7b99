// Numbers distinct names in the order in which they come, within a memory budget.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tilegraph {

class NameTable {
 public:
  explicit NameTable(size_t max_bytes);

  uint32_t size() const { return static_cast<uint32_t>(starts_.size() - 1); }

  // A full table still takes names, so that both ends of an edge land in the same one.
  bool full() const;

  uint32_t FindOrAdd(std::string_view name);

  std::string_view name(uint32_t number) const {
    return {bytes_.data() + starts_[number], starts_[number + 1] - starts_[number]};
  }

  // All numbers, in the bytewise order of their names.
  std::vector<uint32_t> SortedNumbers() const;

 private:
  struct Slot {
    uint32_t hash = 0;
    uint32_t number = UINT32_MAX;
  };

  void Grow();

  size_t max_bytes_;
  std::string bytes_;
  std::vector<uint32_t> starts_{0};
  std::vector<Slot> slots_;  // Open addressing, at most half full.
};

}  // namespace tilegraph
