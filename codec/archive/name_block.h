// Codes a run of vertex names.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/result.h"

namespace tilegraph::codec {

inline constexpr size_t kMaxArchiveNameBytes = size_t{64} << 10;

// What a name takes in memory beside its bytes: its string, and its share of a list that grows.
inline constexpr uint64_t kNameOverheadBytes = 96;

struct NameBlockShape {
  void Add(std::string_view name) {
    ++names;
    bytes += name.size();
  }

  uint64_t memory() const { return bytes + names * kNameOverheadBytes; }

  uint64_t names = 0;
  uint64_t bytes = 0;  // Of all names together.
};

bool HasRepeatedName(std::span<const std::string> names);

// Takes the names of one block, about a megabyte of them, off the front of `names`.
void EncodeNameBlock(std::span<const std::string>* names, std::string* out);

// Takes the shape off the front of a block.
Result GetNameBlockShape(std::string_view* block, NameBlockShape* shape);

// Appends to `names`.
Result DecodeNameBlock(const NameBlockShape& shape, std::string_view body,
                       std::vector<std::string>* names);

}  // namespace tilegraph::codec
