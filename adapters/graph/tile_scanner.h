// Walks the stored tiles of one map in order, and goes on behind those that cannot be read.

#pragma once

#include <optional>

#include <rocksdb/iterator.h>

#include "adapters/graph/tile_map.h"

namespace tilegraph {

// Others may move the iterator between calls. Errors do not name their place.
class TileScanner {
 public:
  TileScanner(rocksdb::Iterator* iterator, const TileMap& tiles)
      : iterator_(iterator), tiles_(tiles) {}

  // Makes the tile that holds `cell` the next one. A new scanner is at the first.
  void Seek(Edge cell);

  // Moves to the next tile that has a key, or clears `found` at the end. After a Corruption, span()
  // is what could not be read and the next call goes on behind it. Any other error ends the scan.
  rocksdb::Status Next(bool* found);

  const TileSpan& span() const { return span_; }

  // One value or a bundle, until the iterator moves.
  std::string_view value() const { return value_; }

 private:
  rocksdb::Status Advance(bool* found);
  rocksdb::Status FindDamage();
  bool IsOnTile() const {
    return iterator_->Valid() && iterator_->key().starts_with(tiles_.prefix);
  }

  rocksdb::Iterator* const iterator_;
  const TileMap& tiles_;
  std::optional<Edge> next_cell_ = kAllCells.first;  // The first not yet passed; unset at the end.
  std::string last_key_;                             // From which one step leads on. May be empty.
  TileSpan span_{};
  std::string_view value_;
};

}  // namespace tilegraph
