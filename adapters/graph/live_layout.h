// Which live tile holds the changes of a row.

#pragma once

#include <algorithm>
#include <array>
#include <string>

#include "adapters/graph/legacy/format2_layout.h"
#include "codec/hash.h"

namespace tilegraph {

// No graph is created with fewer.
inline constexpr uint8_t kMinBucketBits = 8;

inline uint64_t GetHashedTileNumber(VertexId row, unsigned bucket_bits) {
  return uint64_t{1} << bucket_bits | codec::MixBits(row) >> (64 - bucket_bits);
}

// The live tiles of one direction. A hash of the row chooses among 2^bucket_bits tiles, whatever
// the ids look like. The tiles are numbered from 2^bucket_bits on, so the key of a tile from a
// graph with another bucket count is never mistaken for one of these.
class LiveLayout {
 public:
  LiveLayout(std::string_view graph, const Descriptor& descriptor, Direction side);

  // Tiles that are not hashed, from format2::GetTileMap().
  LiveLayout(std::string_view graph, TileMap tiles, Direction side)
      : graph_(graph), side_(side), bucket_bits_(0), tiles_(std::move(tiles)) {}

  // In tiles(), a tile's number takes the place of a row.
  const TileMap& tiles() const { return tiles_; }
  bool is_hashed() const { return bucket_bits_ != 0; }
  uint64_t bucket_count() const { return uint64_t{1} << bucket_bits_; }

  // Needs hashed tiles.
  uint64_t GetTileNumber(VertexId row) const { return GetHashedTileNumber(row, bucket_bits_); }

  // The tiles that may hold the row, ascending. They are the same if tiles are hashed.
  std::array<uint64_t, 2> GetTileNumbers(VertexId row) const {
    if (!is_hashed()) return format2::GetTileNumbers(row);
    return {GetTileNumber(row), GetTileNumber(row)};
  }

  // Whether one of them is in a span of tiles().
  bool MayHold(const TileSpan& numbers, VertexId row) const {
    return std::ranges::any_of(GetTileNumbers(row), [&](uint64_t number) {
      return numbers.first.source <= number && number <= numbers.last.source;
    });
  }

  // Fails for a tile of another bucket count.
  codec::Result CheckTileNumber(uint64_t number) const;

  // Replaces `key`.
  void GetTileKey(uint64_t number, std::string* key) const {
    key->assign(tiles_.prefix);
    PutOrdered(number, key);
  }

  // For messages. `numbers` is a span of tiles().
  std::string DescribeTiles(const TileSpan& numbers) const;

 private:
  std::string graph_;
  Direction side_;
  unsigned bucket_bits_;
  TileMap tiles_;
};

// The bucket bits of a new graph that is expected to have so many arcs in each direction.
uint8_t ChooseBucketBits(uint64_t expected_arcs);

}  // namespace tilegraph
