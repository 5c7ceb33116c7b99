// Walks the live tiles of one layout, in the order of their keys.

#pragma once

#include "adapters/graph/live_layout.h"
#include "adapters/graph/tile_scanner.h"
#include "codec/tile/live_tile.h"
#include "plugin/status.h"

namespace tilegraph {

class LiveScanner {
 public:
  LiveScanner(const LiveLayout& layout, rocksdb::Iterator* iterator)
      : layout_(layout), tiles_(iterator, layout.tiles()) {}

  TileScanner& tiles() { return tiles_; }

  // As TileScanner::Next(), and calls `read(const codec::LiveTile&)` with the tile.
  template <typename Read>
  rocksdb::Status Next(bool* found, Read read) {
    rocksdb::Status status = tiles_.Next(found);
    codec::Result result;
    if (*found) {
      const std::string_view value = tiles_.value();
      result = layout_.CheckTileNumber(tiles_.span().first.source);
      if (result.ok()) result = tile_.Open({&value, 1}, /*verify_checksums=*/true);
      if (result.ok()) result = read(tile_);
    }
    if (status.ok() && result.ok()) return status;
    *found = false;
    const std::string context = layout_.DescribeTiles(tiles_.span());
    return status.ok() ? ToStatus(result, context) : WithContext(status, context);
  }

 private:
  const LiveLayout& layout_;
  TileScanner tiles_;
  codec::LiveTile tile_;
};

// Calls `read(const TileScanner&, const codec::LiveTile&)` with every tile, until it fails.
template <typename Read>
rocksdb::Status ForEachLiveTile(const LiveLayout& layout, rocksdb::Iterator* iterator, Read read) {
  LiveScanner scanner(layout, iterator);
  for (bool found = true; found;) {
    TILEGRAPH_RETURN_IF_ERROR(scanner.Next(
        &found, [&](const codec::LiveTile& tile) { return read(scanner.tiles(), tile); }));
  }
  return rocksdb::Status::OK();
}

}  // namespace tilegraph
