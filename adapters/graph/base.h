// A base is the graph as of its last fold. This is all that a reader keeps of one in memory: its
// descriptor, its tile bounds, its numbering, and the directories of its names and records.

#pragma once

#include <array>
#include <memory>
#include <string>

#include "adapters/graph/clean_rows.h"
#include "adapters/graph/graph_cache.h"
#include "adapters/graph/live_layout.h"
#include "adapters/graph/stored_layouts.h"
#include "adapters/graph/view_reader.h"
#include "codec/mutex.h"
#include "codec/names/name_pages.h"
#include "codec/numbering/numbering.h"
#include "codec/records/record_directory.h"

namespace tilegraph {

// Safe to use from many threads. Directions here are those of the stored tiles, and tiles are in
// the base's own rows and columns.
class Base {
 public:
  // NotFound if a record that the descriptor names is not in `keys`. If `same_arcs` is not null, it
  // is this base under an earlier descriptor, and shares the numbering that it has decoded.
  static rocksdb::Status Open(std::shared_ptr<const GraphCache> cache, std::string graph,
                              const Descriptor& descriptor, const KeySource& keys,
                              std::shared_ptr<const Base>* base, const Base* same_arcs = nullptr);

  // A base that has no tiles, whatever the descriptor says.
  Base(std::shared_ptr<const GraphCache> cache, std::string graph, const Descriptor& descriptor);
  ~Base();

  const std::string& graph() const { return graph_; }
  const Descriptor& descriptor() const { return descriptor_; }
  uint64_t epoch() const { return descriptor_.epoch; }

  const Schema& schema() const { return descriptor_.schema; }
  std::optional<size_t> key_index() const { return key_index_; }

  bool has_tiles() const { return has_tiles_; }
  const TileMap& tiles(Direction side) const { return tiles_[static_cast<size_t>(side)]; }

  // The live tiles that lie over it, oldest first: those of format 2, if stored_layouts() has
  // them, and the graph's own.
  std::span<const LiveLayout> live_layouts(Direction side) const {
    const std::span<const LiveLayout> all = live_layouts_[static_cast<size_t>(side)];
    return all.empty() || stored_layouts_.has_format2() ? all : all.last(1);
  }
  StoredLayouts& stored_layouts() const { return stored_layouts_; }

  // Null if rows and columns are the host's ids.
  const codec::Numbering* numbering() const { return numbering_.get(); }

  // Needs a base that has names.
  rocksdb::Status ReadNameDirectory(const KeySource& keys,
                                    const codec::NameDirectory** directory) const;

  // Needs a base that has records.
  rocksdb::Status ReadRecordDirectory(const KeySource& keys, Direction side,
                                      const codec::RecordDirectory** directory) const;

  const GraphCache& cache() const { return *cache_; }
  GraphCache::Key GetCacheKey(GraphCache::Kind kind, uint64_t number) const {
    return {cache_owner_, kind, number};
  }

  GraphCache::Key GetRecordCacheKey(GraphCache::Kind kind, Direction side, size_t column,
                                    uint64_t number) const {
    constexpr int kOwnerBits = 52;
    return {cache_owner_ ^ (2 * column + static_cast<uint64_t>(side)) << kOwnerBits, kind, number};
  }
  void SetHasCachedRecords() const { has_cached_records_.store(true, std::memory_order_relaxed); }

  // Counts a cache miss of a tile, and says whether to insert that. An insert takes two more copies
  // than a read through RocksDB's own blocks, which only pays if the tile stays.
  bool AdmitTile() const;
  bool AdmitsAllTiles() const {
    return tile_miss_count_ < tiles_[0].bounds.ranges() + tiles_[1].bounds.ranges();
  }
  bool has_read_tiles() const { return tile_miss_count_ != 0; }
  void EraseCachedTiles() const;

  // That of the last tile that was packed, as an estimate for the next.
  size_t packed_bytes_per_arc() const { return packed_bytes_per_arc_; }
  void set_packed_bytes_per_arc(size_t bytes) const { packed_bytes_per_arc_ = bytes; }

  CleanRows& clean_rows() const { return clean_rows_; }

 private:
  struct LoadedDirectory {
    codec::RecordDirectory directory;
    std::optional<GraphCache::Reservation> charge;
  };

  codec::Result DecodeBounds(std::string_view bytes);
  void EraseCachedRecords() const;

  const std::string graph_;
  const Descriptor descriptor_;
  const std::optional<size_t> key_index_;
  bool has_tiles_ = false;
  std::array<TileMap, 2> tiles_;
  std::array<std::vector<LiveLayout>, 2> live_layouts_;
  mutable StoredLayouts stored_layouts_{graph_, descriptor_};
  const std::shared_ptr<const GraphCache> cache_;
  const uint64_t cache_owner_;
  std::shared_ptr<const codec::Numbering> numbering_;
  std::shared_ptr<const GraphCache::Reservation> numbering_charge_;
  mutable CleanRows clean_rows_;

  mutable Mutex names_mutex_;
  mutable std::atomic<bool> has_name_directory_ = false;
  // Once that flag is set, it never changes, and is read through a pointer without the mutex.
  mutable codec::NameDirectory name_directory_ GUARDED_BY(names_mutex_);

  // By Direction. Each is set once, and then owned.
  mutable std::array<std::atomic<const LoadedDirectory*>, 2> record_directories_{};
  mutable std::atomic<bool> has_cached_records_ = false;

  alignas(64) mutable std::atomic<uint64_t> tile_miss_count_ = 0;
  mutable std::atomic<size_t> packed_bytes_per_arc_ = 1;
};

// The value under BasePart::kBounds. Its Checksum() goes into the descriptor.
std::string EncodeBounds(const TileBounds& out, const TileBounds& in);

std::string GetRecordDirectoryKey(std::string_view graph, uint64_t epoch, Direction side);

// Reads a value of a base, none of which may be missing.
rocksdb::Status ReadBaseValue(const KeySource& keys, const std::string& key, std::string* value);

}  // namespace tilegraph
