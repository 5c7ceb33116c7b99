#include "adapters/load/name_table.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "codec/checksum.h"

namespace tilegraph {

// The limit keeps offsets within 32 bits.
NameTable::NameTable(size_t max_bytes)
    : max_bytes_(std::min<size_t>(max_bytes, UINT32_MAX)), slots_(64) {}

bool NameTable::full() const {
  // At worst: every array just as it doubles, old and new side by side.
  constexpr size_t kBytesPerName = 6 * sizeof(Slot) + 2 * sizeof(uint32_t);
  return 2 * bytes_.size() + kBytesPerName * size() > max_bytes_;
}

uint32_t NameTable::FindOrAdd(std::string_view name) {
  const auto hash = static_cast<uint32_t>(codec::Checksum(name));
  const size_t mask = slots_.size() - 1;
  size_t index = hash & mask;
  for (; slots_[index].number != UINT32_MAX; index = (index + 1) & mask) {
    const Slot slot = slots_[index];
    if (slot.hash == hash && this->name(slot.number) == name) return slot.number;
  }
  slots_[index] = {hash, size()};
  bytes_ += name;
  starts_.push_back(static_cast<uint32_t>(bytes_.size()));
  if (2 * size_t{size()} > slots_.size()) Grow();
  return size() - 1;
}

void NameTable::Grow() {
  const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
  const size_t mask = slots_.size() - 1;
  for (const Slot slot : old) {
    if (slot.number == UINT32_MAX) continue;
    size_t index = slot.hash & mask;
    while (slots_[index].number != UINT32_MAX) index = (index + 1) & mask;
    slots_[index] = slot;
  }
}

std::vector<uint32_t> NameTable::SortedNumbers() const {
  std::vector<uint32_t> numbers(size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::stable_sort(numbers, {}, [this](uint32_t number) { return name(number); });
  return numbers;
}

}  // namespace tilegraph
