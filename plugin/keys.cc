//   key     := name 0x00 section      the name "default" is left out
//   section := 0x00                                   the last writer; see last_writer.cc
//            | 0x01 epoch:ordered part                a base; see BasePart
//            | 0x02 name                              formats 1 and 2: the id of a plain name
//            | 0x03 id:ordered                        a plain name: one that the base lacks
//            | 0x04                                   the descriptor
//            | 0x05                                   the format of a host's edge keys
//            | 0x06 key                               a host's key that tiles cannot hold
//            | 0x07 creation:ordered ...              what transactions lock; see row_locks.cc
//            | 0x08 creation:ordered side start       a live tile of format 2
//            | 0x09                                   why the last fold failed
//            | 0x0a creation:ordered side number      a live tile; see live_layout.h
//            | 0x0b [id:ordered]                      the purge marker, or a name's tombstone
//            | 0x0c hash:fixed64                      the plain names with that hash, and their ids
//   start   := source:ordered [target:ordered]        a target of 0 is left out
//   ordered := a count of bytes, then that many big-endian bytes, the first not zero

#include "plugin/keys.h"

#include <bit>
#include <cassert>

namespace tilegraph {

std::span<const Direction> StoredDirections(GraphKind kind) {
  static constexpr Direction kBoth[] = {Direction::kOut, Direction::kIn};
  return {kBoth, kind == GraphKind::kDirected ? size_t{2} : size_t{1}};
}

KeyRange PrefixRange(std::string prefix) {
  assert(prefix.find_first_not_of('\xff') != std::string::npos);
  std::string end = prefix;
  while (end.back() == '\xff') end.pop_back();
  end.back() = static_cast<char>(static_cast<uint8_t>(end.back()) + 1);
  return {std::move(prefix), std::move(end)};
}

std::string GraphPrefix(std::string_view graph) {
  return std::string(graph == kDefaultGraphName ? "" : graph) + '\0';
}

std::string SectionPrefix(std::string_view graph, Section section) {
  return GraphPrefix(graph) + static_cast<char>(section);
}

std::string EpochPrefix(std::string_view graph, Section section, uint64_t epoch) {
  std::string key = SectionPrefix(graph, section);
  PutOrdered(epoch, &key);
  return key;
}

std::string TilePrefix(std::string_view graph, Section section, uint64_t epoch, Direction side) {
  return EpochPrefix(graph, section, epoch) + static_cast<char>(side);
}

std::string BaseKey(std::string_view graph, uint64_t epoch, BasePart part) {
  return EpochPrefix(graph, Section::kBase, epoch) + static_cast<char>(part);
}

std::string BaseKey(std::string_view graph, uint64_t epoch, BasePart part, uint64_t number) {
  std::string key = BaseKey(graph, epoch, part);
  PutOrdered(number, &key);
  return key;
}

void AppendTileStart(Edge start, std::string* key) {
  PutOrdered(start.source, key);
  if (start.target != 0) PutOrdered(start.target, key);
}

void PutOrdered(uint64_t value, std::string* key) {
  const int bytes = (64 - std::countl_zero(value) + 7) / 8;
  key->push_back(static_cast<char>(bytes));
  for (int byte = bytes - 1; byte >= 0; --byte) {
    key->push_back(static_cast<char>(value >> (8 * byte)));
  }
}

bool GetOrdered(std::string_view* key, uint64_t* value) {
  if (key->empty()) return false;
  const size_t bytes = static_cast<uint8_t>(key->front());
  if (bytes > sizeof *value || bytes >= key->size() || (bytes > 0 && (*key)[1] == 0)) return false;
  *value = 0;
  for (size_t i = 1; i <= bytes; ++i) *value = *value << 8 | static_cast<uint8_t>((*key)[i]);
  key->remove_prefix(bytes + 1);
  return true;
}

bool GetGraphName(std::string_view* key, std::string_view* graph) {
  const size_t size = key->find('\0');
  if (size == std::string_view::npos) return false;
  *graph = size == 0 ? kDefaultGraphName : key->substr(0, size);
  key->remove_prefix(size + 1);
  return true;
}

bool ParseTileKey(std::string_view key, TileKey* tile) {
  if (!GetGraphName(&key, &tile->graph) || key.empty()) return false;
  tile->section = static_cast<Section>(key.front());
  if (tile->section != Section::kBase && !IsLiveSection(tile->section)) return false;
  key.remove_prefix(1);
  if (!GetOrdered(&key, &tile->epoch) || key.empty()) return false;
  tile->direction = static_cast<Direction>(key.front());
  if (tile->direction != Direction::kOut && tile->direction != Direction::kIn) return false;
  key.remove_prefix(1);
  tile->start.target = 0;
  return GetOrdered(&key, &tile->start.source) &&
         (key.empty() || (GetOrdered(&key, &tile->start.target) && key.empty()));
}

}  // namespace tilegraph
