// Maps vertex ids to numbers other than zero, within a memory budget. Small ids index an array, and
// the others are hashed.

#pragma once

#include <cstdint>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph {

// Find() is safe to call from many threads.
class VertexTable {
 public:
  // The ids below `small_ids` are the small ones.
  VertexTable(uint64_t small_ids, size_t max_bytes)
      : small_ids_(small_ids), max_bytes_(max_bytes) {}

  // The id's number, until the next call. That of a new id is 0, and the caller changes it. Null if
  // the table would outgrow its budget.
  uint32_t* FindOrAdd(VertexId id) {
    return id < small_.size() ? &small_[id] : FindOrAddSlowly(id);
  }

  // 0 for an id that was not added.
  uint32_t Find(VertexId id) const {
    if (id < small_.size()) return small_[id];
    return slots_.empty() ? 0 : slots_[SlotOf(id)].number;
  }

  void Prefetch(VertexId id) const {
    if (id < small_.size()) {
      __builtin_prefetch(&small_[id]);
    } else if (!slots_.empty()) {
      __builtin_prefetch(&slots_[GetFirstSlot(id)]);
    }
  }

  // How many lookups ahead to call Prefetch().
  static constexpr size_t kPrefetchDistance = 16;

  size_t bytes() const { return small_.size() * sizeof(uint32_t) + slots_.size() * sizeof(Slot); }
  size_t CountIds() const;
  std::vector<VertexId> SortedIds() const;

 private:
  struct __attribute__((packed, aligned(4))) Slot {
    VertexId id = 0;
    uint32_t number = 0;
  };

  size_t GetFirstSlot(VertexId id) const {
    constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
    const uint64_t mixed = id * kGoldenRatio;
    return (mixed ^ mixed >> 32) * kGoldenRatio >> hash_shift_;
  }

  // The slot that has the id, or the free one where it belongs.
  size_t SlotOf(VertexId id) const {
    size_t slot = GetFirstSlot(id);
    while (slots_[slot].number != 0 && slots_[slot].id != id)
      slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  uint32_t* FindOrAddSlowly(VertexId id);
  [[nodiscard]] bool GrowSlots();

  uint64_t small_ids_;
  size_t max_bytes_;
  std::vector<uint32_t> small_;
  std::vector<Slot> slots_;  // Open addressing, at most three quarters full.
  size_t used_slots_ = 0;
  int hash_shift_ = 64;
};

}  // namespace tilegraph
