// The keys of the column family. All keys of a graph share a prefix, so that a graph is one key
// range and can be dropped or moved as such.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "tilegraph/types.h"

namespace tilegraph {

inline constexpr std::string_view kDefaultGraphName = "default";

// What follows a graph's prefix, in key order.
enum class Section : char {
  kLastWriter = 0,  // Only under the default name, for all graphs.
  kBase = 1,
  kIdByName = 2,  // Only formats 1 and 2 write it.
  kNameById = 3,
  kDescriptor = 4,
  kEdgeKeyFormat = 5,
  kKeptKeys = 6,
  kLocks = 7,
  kFormat2Live = 8,
  kFoldError = 9,
  kLive = 10,
  kErasedNames = 11,
  kNameBuckets = 12,
};

inline bool IsLiveSection(Section section) {
  return section == Section::kLive || section == Section::kFormat2Live;
}

// What follows the prefix of a base, in key order. Its tiles come first, under their Direction.
enum class BasePart : char {
  kBounds = 2,
  // Format 1 used 3 for locks.
  kNumbering = 4,
  kNumberingPiece = 5,
  kNamePage = 6,
  kNameIndexPiece = 7,
  kNameDirectory = 8,
  kRecordDirectory = 9,
  kRecordPage = 10,
};

// The directions in which a graph of this kind stores tiles.
std::span<const Direction> StoredDirections(GraphKind kind);

// From `begin` up to, but not including, `end`.
struct KeyRange {
  std::string begin;
  std::string end;
};

// The keys that start with `prefix`, which holds a byte other than 0xff.
KeyRange PrefixRange(std::string prefix);

std::string GraphPrefix(std::string_view graph);
std::string SectionPrefix(std::string_view graph, Section section);

// A base's keys hold its epoch. Those of locks and live tiles hold the graph's creation epoch.
std::string EpochPrefix(std::string_view graph, Section section, uint64_t epoch);
std::string TilePrefix(std::string_view graph, Section section, uint64_t epoch, Direction side);

std::string BaseKey(std::string_view graph, uint64_t epoch, BasePart part);
std::string BaseKey(std::string_view graph, uint64_t epoch, BasePart part, uint64_t number);

// Completes a TilePrefix() with the first cell of the tile.
void AppendTileStart(Edge start, std::string* key);

// Numbers whose bytes sort as they do.
void PutOrdered(uint64_t value, std::string* key);
[[nodiscard]] bool GetOrdered(std::string_view* key, uint64_t* value);

// Takes the graph's prefix off the front of `key`.
[[nodiscard]] bool GetGraphName(std::string_view* key, std::string_view* graph);

struct TileKey {
  std::string_view graph;
  Section section = Section::kBase;  // Or a live one.
  uint64_t epoch = 0;
  Direction direction = Direction::kOut;
  Edge start{};
};

// False for any key that is not a tile's.
[[nodiscard]] bool ParseTileKey(std::string_view key, TileKey* tile);

}  // namespace tilegraph
