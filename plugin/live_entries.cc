#include "plugin/live_entries.h"

#include <algorithm>
#include <bit>
#include <memory>

#include "codec/hash.h"

namespace tilegraph {
namespace {

// Each slot of a tile has an entry and 16 bits of the hash of one row that this changes. A search
// for a row reads only these tags, which are contiguous.
using RowTag = uint16_t;
constexpr RowTag kAnyRowTag = 0;
constexpr size_t kTagsPerBlock = 32;

constexpr size_t kFirstSegmentSlots = 4;
constexpr size_t kFirstTableSlots = 64;

RowTag GetRowTag(uint64_t row_hash) {
  return std::max<RowTag>(1, static_cast<RowTag>(row_hash >> 48));
}

uint64_t HashTileKey(std::string_view key) { return std::hash<std::string_view>()(key); }

// Without branches, so that the compiler vectorizes it.
bool HasMatchInBlock(const RowTag* tags, RowTag tag) {
  RowTag matches = 0;
  for (size_t i = 0; i < kTagsPerBlock; ++i) {
    matches |= static_cast<RowTag>(tags[i] == tag) | static_cast<RowTag>(tags[i] == kAnyRowTag);
  }
  return matches != 0;
}

}  // namespace

// The arena frees nothing, so the entries are in segments that stay, each as long as all before it.
struct LiveEntries::Tile {
  static size_t GetSegmentIndex(size_t slot) { return std::bit_width(slot / kFirstSegmentSlots); }

  const char*& GetEntry(size_t slot) const {
    const size_t index = GetSegmentIndex(slot);
    return segments[index][index == 0 ? slot : slot - std::bit_floor(slot)];
  }
  uint64_t GetSequence(size_t slot) const { return GetEntryKey(GetEntry(slot)).sequence(); }

  const char* const first_entry;
  const std::string_view
      key;  // A copy beside this object, since the entry is in another cache line.

  // Guarded by GetMutex().
  uint64_t max_sequence = 0;
  RowTag* tags = nullptr;
  const char*** segments = nullptr;
  uint32_t size = 0;
  uint32_t capacity = 0;
};

// Open addressing, and at most half full.
struct LiveEntries::Table {
  struct Slot {
    std::atomic<Tile*> tile = nullptr;
    uint64_t key_hash = 0;  // Valid once `tile` is set.
  };

  Slot& GetSlot(uint64_t index) const { return slots[index & (size - 1)]; }
  void Insert(Tile* tile, uint64_t key_hash) const {
    uint64_t index = key_hash;
    while (GetSlot(index).tile.load(std::memory_order_relaxed) != nullptr) ++index;
    GetSlot(index).key_hash = key_hash;
    GetSlot(index).tile.store(tile, std::memory_order_release);
  }

  size_t size;
  Slot* slots;
};

template <typename T>
T* LiveEntries::AllocateArray(size_t count, size_t extra_bytes) {
  const size_t bytes = sizeof(T[1]) * count + extra_bytes;
  size_t capacity = bytes + alignof(T) - 1;
  char* unaligned = nullptr;
  memtable_->MemTableRep::Allocate(capacity, &unaligned);  // The override adds a skip list node.
  void* memory = unaligned;
  return static_cast<T*>(std::align(alignof(T), bytes, memory, capacity));
}

Mutex* LiveEntries::GetMutex(const Tile& tile) const {
  return &tile_mutexes_[codec::MixBits(std::bit_cast<uintptr_t>(&tile)) % tile_mutexes_.size()]
              .mutex;
}

LiveEntries::Tile* LiveEntries::FindTile(std::string_view key) const {
  return FindTile(key, HashTileKey(key));
}

LiveEntries::Tile* LiveEntries::FindTile(std::string_view key, uint64_t hash) const {
  const Table* const table = table_.load(std::memory_order_acquire);
  if (table == nullptr) return nullptr;
  for (uint64_t index = hash;; ++index) {
    const Table::Slot& slot = table->GetSlot(index);
    Tile* const tile = slot.tile.load(std::memory_order_acquire);
    if (tile == nullptr) return nullptr;
    if (slot.key_hash == hash && tile->key == key) return tile;
  }
}

void LiveEntries::PublishTile(Tile* tile, uint64_t key_hash) {
  const Table* const table = table_.load(std::memory_order_relaxed);
  const size_t old_size = table == nullptr ? 0 : table->size;
  if (2 * ++tile_count_ <= old_size) return table->Insert(tile, key_hash);
  const size_t size = std::max(kFirstTableSlots, 2 * old_size);
  const Table* const grown =
      new (AllocateArray<Table>(1)) Table{size, AllocateArray<Table::Slot>(size)};
  std::uninitialized_value_construct_n(grown->slots, size);
  for (size_t i = 0; i < old_size; ++i) {
    const Table::Slot& slot = table->slots[i];
    if (Tile* const other = slot.tile.load(std::memory_order_relaxed))
      grown->Insert(other, slot.key_hash);
  }
  grown->Insert(tile, key_hash);
  table_.store(grown, std::memory_order_release);
}

void LiveEntries::GrowTile(Tile* tile) {
  const size_t capacity = std::max<size_t>(kFirstSegmentSlots, size_t{2} * tile->capacity);
  const size_t index = Tile::GetSegmentIndex(tile->capacity);
  auto* const segments = AllocateArray<const char**>(index + 1);
  auto* const tags = AllocateArray<RowTag>(capacity);
  std::copy_n(tile->segments, index, segments);
  segments[index] = AllocateArray<const char*>(capacity - tile->capacity);
  std::copy_n(tile->tags, tile->size, tags);
  tile->segments = segments;
  tile->tags = tags;
  tile->capacity = static_cast<uint32_t>(capacity);
}

bool LiveEntries::InsertInTile(const MemtableEntry& entry, std::span<const uint64_t> row_hashes,
                               Tile* tile) {
  const uint64_t sequence = entry.name.sequence();
  const size_t count = std::max<size_t>(row_hashes.size(), 1);
  size_t slot = tile->size;
  // RocksDB inserts merges out of order only under unordered_write.
  if (sequence <= tile->max_sequence) {
    while (slot > 0 && tile->GetSequence(slot - 1) > sequence) --slot;
    if (slot > 0 && tile->GetSequence(slot - 1) == sequence) return false;
  }
  while (tile->size + count > tile->capacity) GrowTile(tile);
  for (size_t moved = tile->size; moved-- > slot;) {
    tile->tags[moved + count] = tile->tags[moved];
    tile->GetEntry(moved + count) = tile->GetEntry(moved);
  }
  for (size_t i = 0; i < count; ++i) {
    tile->tags[slot + i] = row_hashes.empty() ? kAnyRowTag : GetRowTag(row_hashes[i]);
    tile->GetEntry(slot + i) = entry.bytes;
  }
  tile->size += static_cast<uint32_t>(count);
  tile->max_sequence = std::max(tile->max_sequence, sequence);
  return true;
}

bool LiveEntries::Insert(const MemtableEntry& entry, std::span<const uint64_t> row_hashes,
                         const std::function<void()>& insert_first) {
  const uint64_t hash = HashTileKey(entry.name.key);
  Tile* tile = FindTile(entry.name.key, hash);
  if (tile == nullptr) {
    const MutexLock lock(&table_mutex_);
    tile = FindTile(entry.name.key, hash);
    if (tile == nullptr) {
      const std::string_view key = entry.name.key;
      Tile* const memory = AllocateArray<Tile>(1, /*extra_bytes=*/key.size());
      auto* const key_copy = reinterpret_cast<char*>(memory + 1);
      tile = new (memory) Tile{entry.bytes, {key_copy, key.copy(key_copy, key.size())}};
      InsertInTile(entry, row_hashes, tile);
      insert_first();
      PublishTile(tile, hash);
      return true;
    }
  }
  const MutexLock lock(GetMutex(*tile));
  return InsertInTile(entry, row_hashes, tile);
}

void LiveEntries::ReadAll(const Tile& tile, Entries* entries) const {
  entries->clear();
  const MutexLock lock(GetMutex(tile));
  for (size_t slot = tile.size; slot-- > 0;) {
    const char* const entry = tile.GetEntry(slot);
    if (entries->empty() || entries->back() != entry) entries->push_back(entry);
  }
}

void LiveEntries::ReadRow(const Tile& tile, uint64_t row_hash, uint64_t min_sequence,
                          uint64_t max_sequence, Entries* entries) const {
  const RowTag tag = GetRowTag(row_hash);
  const char* previous = nullptr;  // An entry may list a tag twice.
  const MutexLock lock(GetMutex(tile));
  if (tile.max_sequence < min_sequence) return;
  for (size_t begin = tile.size; begin > 0;) {
    const size_t end = std::exchange(begin, begin - std::min(begin, kTagsPerBlock));
    if (end - begin == kTagsPerBlock && !HasMatchInBlock(tile.tags + begin, tag)) continue;
    for (size_t slot = end; slot-- > begin;) {
      if (tile.tags[slot] != tag && tile.tags[slot] != kAnyRowTag) continue;
      const char* const entry = tile.GetEntry(slot);
      if (std::exchange(previous, entry) == entry) continue;
      // The usual query reads no entry here, so that their misses in the cache overlap.
      __builtin_prefetch(entry);
      if (min_sequence > 0 && tile.GetSequence(slot) < min_sequence) return;
      if (tile.max_sequence <= max_sequence || tile.GetSequence(slot) <= max_sequence) {
        entries->push_back(entry);
      }
    }
  }
}

const char* LiveEntries::GetFirstEntry(const Tile& tile) { return tile.first_entry; }

}  // namespace tilegraph
