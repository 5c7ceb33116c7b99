// A memtable's entry, in the form that RocksDB's memtablerep.h calls frozen.

#pragma once

#include <cassert>
#include <cstdint>
#include <string_view>
#include <utility>

#include "codec/bytes.h"

namespace tilegraph {

struct InternalKey {
  static InternalKey Parse(std::string_view bytes) {
    assert(bytes.size() >= sizeof trailer);
    bytes.remove_suffix(sizeof trailer);
    return {bytes, codec::LoadFixed<uint64_t>(bytes.data() + bytes.size())};
  }

  uint64_t sequence() const { return trailer >> 8; }
  bool is_merge() const { return static_cast<uint8_t>(trailer) == 2; }  // A stored type number.

  std::string_view key;
  uint64_t trailer;  // The sequence number above a byte for the type.
};

// Takes a varint32 and that many bytes off the front of an entry, whose end is not known.
inline std::string_view TakeEntryField(const char** bytes) {
  size_t size = 0;
  for (int shift = 0;; shift += 7) {
    const auto byte = static_cast<uint8_t>(*(*bytes)++);
    size |= size_t{byte & 0x7fU} << shift;
    if (byte < 0x80) break;
  }
  return {std::exchange(*bytes, *bytes + size), size};
}

inline InternalKey GetEntryKey(const char* entry) {
  return InternalKey::Parse(TakeEntryField(&entry));
}

struct MemtableEntry {
  explicit MemtableEntry(const char* start)
      : bytes(start),
        name(InternalKey::Parse(TakeEntryField(&start))),
        value(TakeEntryField(&start)) {}

  const char* bytes;
  InternalKey name;
  std::string_view value;
};

}  // namespace tilegraph
