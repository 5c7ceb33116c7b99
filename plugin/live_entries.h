// The entries of the live tiles in one memtable. Each tile has an array of them in the order of
// time, so an insert is an append, and a hash table finds the array by the tile's key.

#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <span>

#include <boost/container/small_vector.hpp>
#include <rocksdb/memtablerep.h>

#include "codec/mutex.h"
#include "plugin/memtable_entry.h"

namespace tilegraph {

// Thread-safe. Its memory is in the memtable's arena, so RocksDB counts and frees it.
class LiveEntries {
 public:
  struct Tile;
  using Entries = boost::container::small_vector<const char*, 32>;

  explicit LiveEntries(rocksdb::MemTableRep* memtable) : memtable_(memtable) {}

  // Null if the memtable has no entry of a live tile at `key`.
  Tile* FindTile(std::string_view key) const;

  // Adds an entry that changes the rows with `row_hashes`, or any row if there are none. For the
  // first entry of a tile, it calls `insert_first` before any reader can find the tile. Returns
  // false if the tile has an entry with that sequence number.
  bool Insert(const MemtableEntry& entry, std::span<const uint64_t> row_hashes,
              const std::function<void()>& insert_first);

  // Replaces `entries` with all of the tile's, newest first.
  void ReadAll(const Tile& tile, Entries* entries) const;

  // Appends, newest first, those that may change the row and have a sequence number from
  // `min_sequence` to `max_sequence`.
  void ReadRow(const Tile& tile, uint64_t row_hash, uint64_t min_sequence, uint64_t max_sequence,
               Entries* entries) const;

  static const char* GetFirstEntry(const Tile& tile);

 private:
  struct Table;
  struct alignas(64) PaddedMutex {
    Mutex mutex;
  };

  Tile* FindTile(std::string_view key, uint64_t hash) const;
  void PublishTile(Tile* tile, uint64_t key_hash) REQUIRES(table_mutex_);
  bool InsertInTile(const MemtableEntry& entry, std::span<const uint64_t> row_hashes, Tile* tile);
  void GrowTile(Tile* tile);
  Mutex* GetMutex(const Tile& tile) const;

  template <typename T>
  T* AllocateArray(size_t count, size_t extra_bytes = 0);

  rocksdb::MemTableRep* const memtable_;
  std::atomic<const Table*> table_ = nullptr;  // Readers take no lock for it.
  Mutex table_mutex_;
  size_t tile_count_ GUARDED_BY(table_mutex_) = 0;
  mutable std::array<PaddedMutex, 32> tile_mutexes_;
};

}  // namespace tilegraph
