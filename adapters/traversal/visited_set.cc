#include "adapters/traversal/visited_set.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace tilegraph {
namespace {

// Fibonacci hashing, after a shift that spreads ids which differ only in their high bits.
size_t GetHomeSlot(VertexId vertex, unsigned shift) {
  return (vertex ^ vertex >> 32) * 0x9e3779b97f4a7c15 >> shift;
}

// The slot that has `vertex`, or the empty one where it belongs.
size_t FindSlot(const VertexId* slots, VertexId empty_slot, unsigned shift, VertexId vertex) {
  size_t slot = GetHomeSlot(vertex, shift);
  while (std::min(slots[slot] ^ empty_slot, slots[slot] ^ vertex) != 0) {
    slot = (slot + 1) & SIZE_MAX >> shift;
  }
  return slot;
}

uint64_t GetFlag(std::span<const uint64_t> flags, VertexId vertex) {
  if (vertex / 64 >= flags.size()) [[unlikely]]
    return 0;
  return flags[vertex / 64] >> vertex % 64 & 1;
}

// Bit i of the result is get_bit(block[i]).
template <typename GetBit>
uint64_t CollectBits(std::span<const VertexId> block, GetBit get_bit) {
  uint64_t bits = 0;
  size_t i = block.size();
  for (; i >= 4; i -= 4) {
    bits = 16 * bits + 4 * (2 * get_bit(block[i - 1]) + get_bit(block[i - 2])) +
           (2 * get_bit(block[i - 3]) + get_bit(block[i - 4]));
  }
  for (; i > 0; --i) bits = 2 * bits + get_bit(block[i - 1]);
  return bits;
}

}  // namespace

size_t VisitedSet::FindFirstMember(std::span<const VertexId> candidates) const {
  const auto is_in_table = [&](VertexId vertex) {
    return slots_[FindSlot(slots_.data(), empty_slot_, hash_shift_, vertex)] == vertex;
  };
  const auto is_flagged = [flags = std::span(flags_)](VertexId vertex) {
    return GetFlag(flags, vertex) != 0;
  };
  const auto found = is_hashed() ? std::find_if(candidates.begin(), candidates.end(), is_in_table)
                                 : std::find_if(candidates.begin(), candidates.end(), is_flagged);
  return static_cast<size_t>(found - candidates.begin());
}

// Most candidates of a large search are members, but which ones cannot be predicted. So a pass
// without branches or stores discards those, and only the others are inserted.
void VisitedSet::Insert(std::span<const VertexId> candidates) {
  while (!candidates.empty()) {
    if (vertices_.size() < size_ + kBlockSize) vertices_.resize(size_ + 16 * kBlockSize);
    if (records_origins_ && origins_.size() < vertices_.size()) origins_.resize(vertices_.size());
    const auto block = candidates.first(std::min(candidates.size(), kBlockSize));
    constexpr size_t kMaxExpectedGrowth = 8192;
    const size_t expected_size = size_ + std::min(candidates.size() / 2, kMaxExpectedGrowth);
    if (is_hashed() && size_ > max_hashed_size_) Grow(block.front(), expected_size);
    uint64_t mask = FindLikelyNew(block);
    while (!is_hashed() && (mask = InsertFlagged(block.data(), mask)) != 0) {
      Grow(block[static_cast<size_t>(std::countr_zero(mask))], expected_size);
    }
    if (is_hashed()) InsertHashed(block.data(), mask);
    candidate_count_ += block.size();
    candidates = candidates.subspan(block.size());
  }
}

uint64_t VisitedSet::FindLikelyNew(std::span<const VertexId> block) const {
  const auto is_near_home_slot = [slots = slots_.data(), shift = hash_shift_](VertexId vertex) {
    const VertexId* const home = slots + GetHomeSlot(vertex, shift);
    return uint64_t{home[0] == vertex} | uint64_t{home[1] == vertex};
  };
  const auto get_flag = [flags = std::span(flags_)](VertexId vertex) {
    return GetFlag(flags, vertex);
  };
  const uint64_t members =
      is_hashed() ? CollectBits(block, is_near_home_slot) : CollectBits(block, get_flag);
  return ~members & UINT64_MAX >> (kBlockSize - block.size());
}

// Here and below, the members are copied because a store could alias them.
uint64_t VisitedSet::InsertFlagged(const VertexId* block, uint64_t mask) {
  uint64_t* const flags = flags_.data();
  const size_t flag_count = 64 * flags_.size();
  VertexId* const vertices = vertices_.data();
  uint64_t* const origins = records_origins_ ? origins_.data() : nullptr;
  size_t size = size_;
  for (; mask != 0; mask &= mask - 1) {
    const auto index = static_cast<size_t>(std::countr_zero(mask));
    const VertexId vertex = block[index];
    if (vertex >= flag_count) break;
    vertices[size] = vertex;
    if (origins != nullptr) origins[size] = candidate_count_ + index;
    const uint64_t word = flags[vertex / 64];
    flags[vertex / 64] = word | uint64_t{1} << vertex % 64;
    size += ~word >> vertex % 64 & 1;
  }
  size_ = size;
  return mask;
}

void VisitedSet::InsertHashed(const VertexId* block, uint64_t mask) {
  VertexId* const slots = slots_.data();
  const VertexId empty_slot = empty_slot_;
  const unsigned shift = hash_shift_;
  VertexId* const vertices = vertices_.data();
  uint64_t* const origins = records_origins_ ? origins_.data() : nullptr;
  size_t size = size_;
  for (; mask != 0; mask &= mask - 1) {
    const auto index = static_cast<size_t>(std::countr_zero(mask));
    const VertexId vertex = block[index];
    const size_t slot = FindSlot(slots, empty_slot, shift, vertex);
    vertices[size] = vertex;
    if (origins != nullptr) origins[size] = candidate_count_ + index;
    // The first vertex is `empty_slot`, so the table seems to have it from the start.
    size += size_t{slots[slot] != vertex} | size_t{size == 0};
    slots[slot] = vertex;
  }
  size_ = size;
}

void VisitedSet::Grow(VertexId next, size_t expected_size) {
  // So many flags are reused by later searches. More must not take more memory than the table.
  constexpr size_t kMaxReusedFlagCount = size_t{16} << 20;
  constexpr size_t kMaxFlagsPerVertex = 128;
  // A table that fits the processor's cache is kept sparse, since collisions cost more than memory.
  constexpr size_t kMaxSparseSlotCount = 16384;

  const bool was_hashed = is_hashed();
  VertexId max_vertex = next;
  if (was_hashed) {
    for (const VertexId vertex : vertices()) max_vertex = std::max(max_vertex, vertex);
  }
  if (max_vertex < std::max(kMaxReusedFlagCount, kMaxFlagsPerVertex * size_)) {
    flags_.resize(std::max(flags_.size(), std::bit_ceil(max_vertex / 64 + 1)));
    hash_shift_ = 0;
    if (!was_hashed) return;
    slots_ = std::vector<VertexId>();
    for (const VertexId vertex : vertices()) flags_[vertex / 64] |= uint64_t{1} << vertex % 64;
    return;
  }
  ClearFlags();
  const size_t sparse_slot_count =
      std::clamp(8 * expected_size, 4 * kBlockSize, kMaxSparseSlotCount);
  const size_t slot_count = std::bit_ceil(std::max(sparse_slot_count, 3 * expected_size));
  empty_slot_ = size_ == 0 ? next : vertices_.front();
  if (slots_.size() <= slot_count) slots_ = std::vector<VertexId>(slot_count + 1);
  // Copies are several times faster than the scalar loop that std::fill() compiles to.
  slots_[0] = slots_[slot_count] = empty_slot_;
  for (size_t filled = 1; filled < slot_count; filled += std::min(filled, size_t{1024})) {
    std::copy_n(slots_.data(), std::min(filled, size_t{1024}), &slots_[filled]);
  }
  hash_shift_ = 64 - static_cast<unsigned>(std::countr_zero(slot_count));
  max_hashed_size_ = slot_count / (slot_count < kMaxSparseSlotCount ? 4 : 2);
  constexpr size_t kPrefetchDistance = 16;
  for (size_t i = 0; i < size_; ++i) {
    const VertexId ahead = vertices_[std::min(i + kPrefetchDistance, size_ - 1)];
    __builtin_prefetch(&slots_[GetHomeSlot(ahead, hash_shift_)]);
    slots_[FindSlot(slots_.data(), empty_slot_, hash_shift_, vertices_[i])] = vertices_[i];
  }
}

void VisitedSet::ClearFlags() {
  constexpr size_t kWordsPerStore = 4;
  if (is_hashed()) return;
  if (size_ * kWordsPerStore >= flags_.size())
    return void(std::memset(flags_.data(), 0, flags_.size() * sizeof(uint64_t)));
  uint64_t* const flags = flags_.data();
  for (const VertexId vertex : vertices()) flags[vertex / 64] = 0;
}

std::vector<VertexId> VisitedSet::TakeVertices() {
  constexpr size_t kMaxCopiedSize = size_t{1} << 16;
  const size_t size = size_;
  Clear();
  if (size <= kMaxCopiedSize) return {vertices_.data(), vertices_.data() + size};
  vertices_.resize(size);
  return std::move(vertices_);
}

void VisitedSet::Clear() {
  if (size_ > 0) ClearFlags();
  size_ = 0;
  hash_shift_ = 0;
  records_origins_ = false;
  candidate_count_ = 0;
}

size_t VisitedSet::GetMemoryBytes() const {
  return (flags_.capacity() + vertices_.capacity() + origins_.capacity() + slots_.capacity()) *
         sizeof(VertexId);
}

}  // namespace tilegraph
