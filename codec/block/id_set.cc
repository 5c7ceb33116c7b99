#include "codec/block/id_set.h"

#include <array>
#include <cassert>

#include "codec/block/id_table.h"
#include "codec/entropy/integer_math.h"

namespace tilegraph::codec::block {
namespace {

constexpr uint64_t TagOf(uint64_t hash) { return hash >> 51; }

uint64_t Mix(uint64_t word) {
  const Uint128 product = Uint128{word} * 0x9e3779b97f4a7c15;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

// Compares as the id's first 8 bytes do.
uint64_t SortKey(std::string_view id) {
  const size_t size = std::min<size_t>(id.size(), 8);
  return size == 0 ? 0 : LoadNumber(id.data(), size, false) << (64 - 8 * size);
}

}  // namespace

uint64_t HashWide(std::string_view bytes) {
  uint64_t hash = 0x2545f4914f6cdd1d * (bytes.size() + 1);
  for (; bytes.size() > 8; bytes.remove_prefix(8)) {
    hash = Mix(hash ^ LoadFixed<uint64_t>(bytes.data()));
  }
  return Mix(Mix(hash ^ (bytes.empty() ? 0 : LoadNumber(bytes.data(), bytes.size(), true))));
}

size_t IdSet::charge() const { return used_ + (kIdOverhead - 1) * size_; }

TILEGRAPH_ALWAYS_INLINE size_t IdSet::SlotOf(std::string_view id, uint64_t hash) const {
  const size_t mask = slots_.size() - 1;
  for (size_t at = hash & mask;; at = (at + 1) & mask) {
    const Slot slot = slots_[at];
    if (slot.place == 0 || (slot.tag == TagOf(hash) && EqualWide(IdAt(slot.place), id))) return at;
  }
}

// A large set misses the cache twice for each id, so both are fetched for a batch at a time.
template <typename Visit>
void IdSet::ForEachSlot(std::span<const std::string_view> ids, Visit visit) const {
  std::array<uint64_t, 32> hashes;
  const size_t mask = slots_.size() - 1;
  for (size_t first = 0; first < ids.size(); first += hashes.size()) {
    const size_t count = std::min(hashes.size(), ids.size() - first);
    for (size_t i = 0; i < count; ++i) {
      hashes[i] = HashWide(ids[first + i]);
      __builtin_prefetch(&slots_[hashes[i] & mask]);
    }
    for (size_t i = 0; i < count; ++i) {
      __builtin_prefetch(bytes_.data() + slots_[hashes[i] & mask].place);
    }
    for (size_t i = 0; i < count; ++i) {
      visit(first + i, SlotOf(ids[first + i], hashes[i]), hashes[i]);
    }
  }
}

void IdSet::Grow(size_t ids) {
  assert(ids >= size_);
  slots_.assign(std::bit_ceil(2 * ids), Slot{});
  const std::vector<std::string_view> present = Ids();
  ForEachSlot(present, [&](size_t i, size_t slot, uint64_t hash) {
    const auto place = static_cast<uint64_t>(present[i].data() - bytes_.data());
    slots_[slot] = {place & 0x7ffffff, 0, TagOf(hash) & 0x1fff};
  });
}

void IdSet::Add(std::span<const std::string_view> ids) {
  if (3 * (size_ + ids.size()) > 2 * slots_.size()) Grow(size_ + ids.size());
  ForEachSlot(ids, [&](size_t i, size_t slot, uint64_t hash) {
    const std::string_view id = ids[i];
    if (slots_[slot].place != 0 || id.size() > kMaxIdBytes) return;
    char* const bytes = bytes_.Reserve(used_ + 1 + id.size());
    bytes[used_++] = static_cast<char>(id.size());
    assert(used_ >> 27 == 0);  // The place must fit its slot.
    CopyWide(bytes + used_, id.data(), id.size());
    slots_[slot] = {used_ & 0x7ffffff, 0, TagOf(hash) & 0x1fff};
    used_ += id.size();
    ++size_;
  });
}

std::vector<std::string_view> IdSet::Ids() const {
  std::vector<std::string_view> ids;
  ids.reserve(size_);
  for (size_t place = 1; ids.size() < size_; place += ids.back().size() + 1) {
    ids.push_back(IdAt(place));
  }
  return ids;
}

std::vector<std::string_view> IdSet::Rank() {
  assert(size_ >> 24 == 0);  // A rank must fit its slot.
  // The keys start after what all ids have in common.
  std::vector<std::string_view> ids = Ids();
  size_t common = ids.empty() ? 0 : ids[0].size();
  for (const std::string_view id : ids) {
    common = SharedBytes(id.data(), ids[0].data(), std::min(common, id.size()));
  }
  std::vector<std::pair<uint64_t, uint32_t>> order;
  order.reserve(size_);
  for (uint32_t slot = 0; slot < slots_.size(); ++slot) {
    if (slots_[slot].place == 0) continue;
    order.emplace_back(SortKey(IdAt(slots_[slot].place).substr(common)), slot);
  }
  std::ranges::sort(order, [&](const auto& a, const auto& b) {
    if (a.first != b.first) return a.first < b.first;
    return IdAt(slots_[a.second].place) < IdAt(slots_[b.second].place);
  });
  for (size_t rank = 0; rank < size_; ++rank) {
    Slot& slot = slots_[order[rank].second];
    slot.rank = rank & 0xffffff;
    ids[rank] = IdAt(slot.place);
  }
  return ids;
}

void IdSet::Find(std::span<const std::string_view> ids, uint64_t* ranks) const {
  ForEachSlot(ids, [&](size_t i, size_t slot, uint64_t) {
    ranks[i] = slots_[slot].place == 0 ? kAbsent : slots_[slot].rank;
  });
}

}  // namespace tilegraph::codec::block
