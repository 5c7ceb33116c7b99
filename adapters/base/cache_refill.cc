#include "adapters/base/cache_refill.h"

#include "adapters/graph/base_rows.h"

namespace tilegraph {

void RefillTileCache(const Store& store, const Base& old_base, const Base& new_base,
                     const ThrottledWriter& writer) {
  if (!old_base.has_read_tiles() || !new_base.has_tiles()) return;
  const ViewReader reader(store, {});
  for (const Direction side : StoredDirections(new_base.descriptor().kind)) {
    BaseRows rows(new_base, reader, side, /*verify_checksums=*/false);
    const size_t old_count = old_base.tiles(side).bounds.ranges();
    const size_t new_count = new_base.tiles(side).bounds.ranges();
    for (size_t old_index = 0; old_index < old_count; ++old_index) {
      const GraphCache::Key key =
          old_base.GetCacheKey(static_cast<GraphCache::Kind>(side), old_index);
      if (old_base.cache().Lookup(key).get<GraphCache::Value>() == nullptr) continue;
      old_base.cache().Erase(key);
      // A load may multiply the tiles, and must not push the host's blocks out of the cache.
      constexpr size_t kMaxTilesPerOldTile = 2;
      const size_t begin = old_index * new_count / old_count;
      const size_t end =
          std::min((old_index + 1) * new_count / old_count, begin + kMaxTilesPerOldTile);
      for (size_t index = begin; index < end; ++index) {
        if (!writer.CheckCancelled().ok() || !rows.PrefetchTile(index).ok()) return;
      }
    }
  }
}

}  // namespace tilegraph
