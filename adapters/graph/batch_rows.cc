#include "adapters/graph/batch_rows.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "adapters/graph/legacy/format1_rows.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// RocksDB looks up this many keys of a MultiGet together.
constexpr size_t kTilesPerFetch = 32;

// Reads the tiles that the cache lacks with one MultiGet.
class TileFetch {
 public:
  TileFetch(const Query& query, Direction side, std::span<const TileSpan> tiles, bool enabled) {
    if (!enabled || tiles.size() < 2) return;
    const Base& base = query.base();
    std::vector<std::string> keys;
    for (const TileSpan& tile : tiles) {
      const auto key = base.GetCacheKey(static_cast<GraphCache::Kind>(side), tile.range);
      if (base.cache().Lookup(key).get<GraphCache::Value>() != nullptr) continue;
      ranges_.push_back(tile.range);
      keys.push_back(base.tiles(side).KeyOf(tile));
    }
    if (keys.empty()) return;
    const std::vector<rocksdb::Slice> slices(keys.begin(), keys.end());
    rocksdb::ReadOptions options = *query.reader().view().options;
    if (base.cache().replaces_blocks() && base.AdmitsAllTiles()) options.fill_cache = false;
    values_ = std::vector<rocksdb::PinnableSlice>(keys.size());
    statuses_.resize(keys.size());
    const Store& store = query.reader().store();
    store.db->MultiGet(options, store.column_family, keys.size(), slices.data(), values_.data(),
                       statuses_.data());
  }

  // Null if it was not read. After an error, BaseRows reads the tile again and reports the cause.
  const rocksdb::Slice* FindValue(const TileSpan& tile) const {
    const auto index =
        static_cast<size_t>(std::ranges::find(ranges_, tile.range) - ranges_.begin());
    return index < ranges_.size() && statuses_[index].ok() ? &values_[index] : nullptr;
  }

 private:
  std::vector<size_t> ranges_;
  std::vector<rocksdb::PinnableSlice> values_;
  std::vector<Status> statuses_;
};

}  // namespace

void BatchRows::PreparePins(const Base& base, size_t row_count) {
  // Clearing this many entries of the table costs less than one lookup in the cache.
  constexpr size_t kTableEntriesPerRow = 256;
  const uint64_t base_id = base.GetCacheKey(GraphCache::Kind::kOutTile, 0).id;
  if (pinned_tiles_.empty() || base_id != pinned_base_) {
    pinned_base_ = base_id;
    pinned_tiles_.clear();
    pins_.clear();
    pins_.reserve(kGroupSize);
    const bool has_two_sides = graph_.kind() == GraphKind::kDirected;
    pin_budget_ = base.cache().GetCapacity() / (has_two_sides ? 8 : 4);
  }
  row_count_ += row_count;
  const size_t tile_count = base.tiles(side_).bounds.ranges();
  pins_.reserve(std::min(row_count, tile_count));
  if (row_count_ * kTableEntriesPerRow >= tile_count) pinned_tiles_.resize(tile_count);
}

const codec::PackedRows* BatchRows::PinTile(const Base& base, size_t tile,
                                            GraphCache::Handle handle) {
  const codec::PackedRows* const packed = BaseRows::GetPackedRows(handle);
  if (packed == nullptr || pin_budget_ == 0) return nullptr;
  base.cache().CountLookup(/*is_hit=*/true);
  pin_budget_ -= std::min(pin_budget_, packed->GetMemoryBytes());
  pins_.push_back(std::move(handle));
  if (!pinned_tiles_.empty()) pinned_tiles_[tile] = packed;
  return packed;
}

// Gives null for kNoTile, and for a tile that is not packed or cannot be pinned.
void BatchRows::FindPackedTiles(const Base& base, std::span<const size_t> tiles,
                                const codec::PackedRows** packed) {
  const auto find_pinned = [this](size_t tile) {
    return tile == kNoTile || pinned_tiles_.empty() ? nullptr : pinned_tiles_[tile];
  };
  uint64_t unpinned = 0;  // A bit for each of `tiles`.
  for (size_t i = 0; i < tiles.size(); ++i) {
    packed[i] = find_pinned(tiles[i]);
    __builtin_prefetch(packed[i]);
    unpinned |= uint64_t{packed[i] == nullptr && tiles[i] != kNoTile} << i;
  }
  if (unpinned == 0 || pin_budget_ == 0) return;
  std::array<GraphCache::Handle, kGroupSize> handles;
  uint64_t looked_up = 0;  // A hashed set of tiles, which spares most comparisons.
  std::array<size_t, kGroupSize> first_indexes;  // Of the first row in the same tile.
  for (uint64_t rest = unpinned; rest != 0; rest &= rest - 1) {
    const auto i = static_cast<size_t>(std::countr_zero(rest));
    const uint64_t bit = uint64_t{1} << tiles[i] % 64;
    first_indexes[i] =
        (looked_up & bit) == 0
            ? i
            : static_cast<size_t>(std::ranges::find(tiles, tiles[i]) - tiles.begin());
    if (first_indexes[i] != i) continue;
    looked_up |= bit;
    handles[i] =
        base.cache().Lookup(base.GetCacheKey(static_cast<GraphCache::Kind>(side_), tiles[i]));
    const auto* const entry = reinterpret_cast<const char*>(handles[i].get<GraphCache::Value>());
    for (size_t line = 0; entry != nullptr && line < 3; ++line)
      __builtin_prefetch(entry + 64 * line);
  }
  for (uint64_t rest = unpinned; rest != 0; rest &= rest - 1) {
    const auto i = static_cast<size_t>(std::countr_zero(rest));
    packed[i] = first_indexes[i] != i ? packed[first_indexes[i]]
                                      : PinTile(base, tiles[i], std::move(handles[i]));
  }
}

// Each loop prefetches for the next, so that the cache misses of the group overlap.
Status BatchRows::FindGroup(const Query& query, std::span<const VertexId> vertices,
                            size_t first_position, codec::PackedRow* rows) {
  const Base& base = query.base();
  const codec::Numbering* const numbering = base.numbering();
  std::array<codec::Numbering::Place, kGroupSize> places;
  if (numbering != nullptr) {
    PieceReader pieces(base, query.reader());
    const codec::Result result = numbering->LocateAll(vertices, &pieces, places.data());
    if (!result.ok()) return pieces.Explain(result);
  }
  const TileBounds& bounds = base.tiles(side_).bounds;
  std::array<size_t, kGroupSize> tiles;  // kNoTile unless the row exists and is clean.
  std::array<uint64_t, kGroupSize> row_numbers;
  for (size_t i = 0; i < vertices.size(); ++i) {
    const bool exists = numbering != nullptr ? places[i].exact : base.has_tiles();
    row_numbers[i] =
        numbering != nullptr && exists ? numbering->RowOf(places[i].rank) : vertices[i];
    tiles[i] = exists ? bounds.FindRange({row_numbers[i], 0}) : kNoTile;
    if (query.IsRowClean(side_, vertices[i])) continue;
    deferred_.push_back({std::exchange(tiles[i], kNoTile), row_numbers[i], first_position + i});
  }
  std::array<const codec::PackedRows*, kGroupSize> packed;
  FindPackedTiles(base, {tiles.data(), vertices.size()}, packed.data());
  std::array<const char*, kGroupSize> records;
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (packed[i] == nullptr && tiles[i] != kNoTile) {
      deferred_.push_back({tiles[i], row_numbers[i], first_position + i});
    }
    records[i] = packed[i] == nullptr ? nullptr : packed[i]->FindRecord(row_numbers[i]);
    __builtin_prefetch(records[i]);
  }
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (records[i] != nullptr) rows[i] = codec::PackedRow(records[i]);
  }
  return Status::OK();
}

Status BatchRows::Find(Query* query, std::span<const VertexId> vertices, bool reads_whole_rows,
                       const RowCallback& read_row, std::vector<codec::PackedRow>* rows) {
  const Base& base = query->base();
  rows->reserve(std::bit_ceil(std::max(vertices.size(), kGroupSize / 2)));
  rows->assign(vertices.size(), {});
  if (base.descriptor().format1_grid) [[unlikely]] {
    Format1Rows base_rows(base, query->reader(), side_, graph_.paranoid_checks());
    Rows merged(query, side_, &base_rows);
    for (size_t i = 0; i < vertices.size(); ++i) TILEGRAPH_RETURN_IF_ERROR(read_row(i, &merged));
    return Status::OK();
  }
  query->AdvanceRowScan(vertices.size());
  PreparePins(base, vertices.size());
  deferred_.clear();
  for (size_t begin = 0; begin < vertices.size(); begin += kGroupSize) {
    const auto group = vertices.subspan(begin, std::min(kGroupSize, vertices.size() - begin));
    TILEGRAPH_RETURN_IF_ERROR(FindGroup(*query, group, begin, &(*rows)[begin]));
  }
  if (deferred_.empty()) return Status::OK();
  BaseRows base_rows(base, query->reader(), side_, graph_.paranoid_checks());
  return ReadDeferredRows(query, &base_rows, reads_whole_rows, read_row);
}

Status BatchRows::ReadDeferredRows(Query* query, BaseRows* base_rows, bool reads_whole_rows,
                                   const RowCallback& read_row) {
  std::sort(deferred_.begin(), deferred_.end(), [](const DeferredRow& a, const DeferredRow& b) {
    return a.tile != b.tile ? a.tile < b.tile : a.row < b.row;
  });
  Rows merged(query, side_, base_rows);
  const TileBounds& bounds = query->base().tiles(side_).bounds;
  size_t next = 0;
  std::vector<TileSpan> tiles;
  std::array<size_t, kTilesPerFetch> ends{};  // Of each tile's rows in `deferred_`.
  while (next < deferred_.size() && deferred_[next].tile != kNoTile) {
    tiles.clear();
    for (size_t i = next; i < deferred_.size() && deferred_[i].tile != kNoTile; ++i) {
      if (tiles.empty() || tiles.back().range != deferred_[i].tile) {
        if (tiles.size() == kTilesPerFetch) break;
        tiles.push_back(bounds.Find({deferred_[i].row, 0}));
      }
      ends[tiles.size() - 1] = i + 1;
    }
    // A secondary instance reads its pinned state through an iterator.
    const TileFetch fetch(*query, side_, tiles, /*enabled=*/!graph_.host().secondary);
    for (size_t i = 0; i < tiles.size(); ++i) {
      TILEGRAPH_RETURN_IF_ERROR(base_rows->PrepareTile(tiles[i], ends[i] - next, reads_whole_rows,
                                                       fetch.FindValue(tiles[i])));
      for (; next < ends[i]; ++next) {
        TILEGRAPH_RETURN_IF_ERROR(read_row(deferred_[next].position, &merged));
      }
    }
    base_rows->ReleaseTile();  // It may point into `fetch`.
  }
  for (; next < deferred_.size(); ++next) {
    TILEGRAPH_RETURN_IF_ERROR(read_row(deferred_[next].position, &merged));
  }
  return Status::OK();
}

}  // namespace tilegraph
