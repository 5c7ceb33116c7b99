// Walks one direction of a base in the host's ids and order.

#pragma once

#include <memory>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "adapters/graph/piece_reader.h"
#include "adapters/graph/tile_scanner.h"

namespace tilegraph {

struct LiveDamage;

// All arcs of a range of cells.
struct Band {
  // After a Corruption, the cells that could not be read. It is then unset if the damage is in the
  // numbering or in live tiles, and so costs some arcs of many bands.
  std::optional<TileSpan> span;

  std::span<Edge> arcs;  // Valid until the next move. The caller may overwrite them.

  // What is stored for them.
  uint64_t tiles = 0;
  uint64_t bytes = 0;

  const LiveDamage* live_damage = nullptr;  // Valid until the next move.
};

class BaseScanner {
 public:
  // The base and the iterator outlive the scanner, which starts at the first row.
  static std::unique_ptr<BaseScanner> New(const Base& base, Direction side,
                                          rocksdb::Iterator* iterator);

  virtual ~BaseScanner() = default;

  // The next band will be the first that may have arcs of `row` or a later one.
  virtual rocksdb::Status Seek(VertexId row) = 0;

  // Clears `found` at the end. The call after a Corruption goes on behind it.
  virtual rocksdb::Status Next(Band* band, bool* found) = 0;

 protected:
  BaseScanner(const Base& base, Direction side, rocksdb::Iterator* iterator)
      : base_(base),
        numbering_(base.numbering()),
        side_(side),
        keys_(iterator),
        pieces_(base, keys_),
        tiles_(iterator, base.tiles(side)) {}

  // Replaces `arcs` with those of the tile that `tiles_` is on, as they are stored.
  codec::Result DecodeTile(std::vector<Edge>* arcs) const;

  // Turns the arcs of whole rows into the host's, each row in its place.
  codec::Result ToHostIds(std::span<Edge> arcs) {
    return numbering_->ArcsToIds(arcs, /*sources=*/true, &pieces_);
  }

  const Base& base_;
  const codec::Numbering* const numbering_;
  const Direction side_;
  const IteratorReader keys_;
  PieceReader pieces_;
  TileScanner tiles_;
};

// For a base whose rows are not in the order of their ids.
std::unique_ptr<BaseScanner> NewReorderedScanner(const Base& base, Direction side,
                                                 rocksdb::Iterator* iterator);

}  // namespace tilegraph
