#include "adapters/base/vertex_table.h"

#include <algorithm>
#include <bit>
#include <utility>

#include <boost/sort/spreadsort/integer_sort.hpp>

namespace tilegraph {

uint32_t* VertexTable::FindOrAddSlowly(VertexId id) {
  if (id < small_ids_) {
    const size_t size = std::min<uint64_t>(std::bit_ceil(id + 1), small_ids_);
    if (bytes() + size * sizeof(uint32_t) > max_bytes_) return nullptr;
    small_.resize(size);
    return &small_[id];
  }
  if (4 * used_slots_ >= 3 * slots_.size() && Find(id) == 0 && !GrowSlots()) return nullptr;
  Slot& slot = slots_[SlotOf(id)];
  used_slots_ += slot.number == 0 ? 1 : 0;
  slot.id = id;
  return &slot.number;
}

bool VertexTable::GrowSlots() {
  const size_t size = std::max<size_t>(2 * slots_.size(), 256);
  if (bytes() + size * sizeof(Slot) > max_bytes_) return false;
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(size));
  hash_shift_ = 64 - std::countr_zero(size);
  for (const Slot& slot : old) {
    if (slot.number != 0) slots_[SlotOf(slot.id)] = slot;
  }
  return true;
}

size_t VertexTable::CountIds() const {
  return used_slots_ + small_.size() - static_cast<size_t>(std::ranges::count(small_, 0U));
}

std::vector<VertexId> VertexTable::SortedIds() const {
  std::vector<VertexId> ids;
  ids.reserve(CountIds());
  for (VertexId id = 0; id < small_.size(); ++id) {
    if (small_[id] != 0) ids.push_back(id);
  }
  const auto small = static_cast<ptrdiff_t>(ids.size());
  for (const Slot& slot : slots_) {
    if (slot.number != 0) ids.push_back(VertexId{slot.id});
  }
  boost::sort::spreadsort::integer_sort(ids.begin() + small, ids.end());
  return ids;
}

}  // namespace tilegraph
