// What the blocks of one table file have in common. RocksDB keeps it as the file's compression
// dictionary.
//
//   dictionary := byte   version
//                 sized  a zstd dictionary, or nothing
//                 byte   tables;  table*
//                 byte   shapes;  shape*
//                 code*  one for each column, if there are shapes
//                 0x00 * kSlack
//                 fixed32 checksum of all the above

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/block/id_table.h"
#include "codec/block/number_code.h"
#include "codec/block/shape.h"
#include "codec/block/zstd_frames.h"
#include "codec/result.h"

namespace tilegraph::codec::block {

inline constexpr uint8_t kDictionaryVersion = 1;

// Sets each shape's first column, and returns how many columns there are.
size_t NumberColumns(std::span<Shape> shapes);

// `tables` are from PutIdTable().
std::string WriteDictionary(std::string_view zstd_dictionary, std::span<const std::string> tables,
                            std::span<const Shape> shapes, std::span<const LearnedCode> codes);

// Points into the bytes that it was parsed from. A file without a dictionary has an empty one.
struct Dictionary {
  Result Parse(std::string_view bytes);

  // The memory that it takes beside those bytes.
  size_t OwnedBytes() const;

  ZstdDecoder zstd;
  std::vector<IdTable> tables;
  std::vector<Shape> shapes;
  std::vector<NumberCode> codes;
};

}  // namespace tilegraph::codec::block
