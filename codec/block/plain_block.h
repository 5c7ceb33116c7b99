// RocksDB's data block, taken apart into whole records and put together again.
//
//   block  := prefix  entry*  [value*]  fixed32 restart*  [bucket*  fixed16 buckets]
//             [fixed32]  fixed32
//   entry  := varint shared  varint unshared  varint value_size  [varint value_offset]
//             the key's unshared bytes  [value]
//
// The last word holds the number of restarts, and flags for the parts in brackets: bit 31 for the
// hash index, and bit 28 for values that are apart from their keys. The prefix is empty before
// format_version 8. All keys start with it, the restart entries omit it, and its size is the offset
// of the first restart.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/block/wide_bytes.h"

namespace tilegraph::codec::block {

// RocksDB ends each key with the entry's type and its sequence number.
inline constexpr uint32_t kTrailerBytes = 8;

// Larger blocks are not taken apart. These limits bound a decoder's memory.
inline constexpr size_t kMaxBlockBytes = size_t{1} << 20;
inline constexpr size_t kMaxRecordBytes = size_t{4} << 20;  // Of all records of a block.
inline constexpr size_t kLeastEntryBytes = 3;

// A key, its trailer and its value, one after the other in some buffer.
struct Record {
  uint32_t offset;
  uint32_t key_size;  // With the trailer.
  uint32_t size;
};

// All that decides a block's bytes, beside its records.
struct BlockStyle {
  uint32_t restart_interval = 16;
  uint32_t hash_buckets = 0;  // 0 without a hash index.
  bool shares_prefixes = true;
  bool values_apart = false;
  uint32_t common_prefix_size = 0;

  bool operator==(const BlockStyle&) const = default;
};

class PlainBlock {
 public:
  // False if `bytes` are no data block, or are past the limits. True does not promise that
  // BuildBlock() gives the same bytes back.
  [[nodiscard]] bool Parse(std::string_view bytes);

  const BlockStyle& style() const { return style_; }
  std::span<const Record> records() const { return records_; }

  // What the records' offsets count from. Each record is followed by kSlack readable bytes.
  const char* bytes() const { return bytes_.data(); }

 private:
  bool ParseEntries(std::string_view prefix, std::string_view entries, std::string_view values,
                    uint32_t second_restart);

  BlockStyle style_;
  std::vector<Record> records_;
  Scratch<char> bytes_;
};

// Writes the block into `out`, and returns its size, or 0 if it does not fit. `records` are not
// empty, each has a trailer, and each is followed by kSlack readable bytes.
size_t BuildBlock(const BlockStyle& style, std::span<const Record> records, const char* bytes,
                  std::span<char> out);

// Whether BuildBlock() reproduces `bytes` from what PlainBlock parses.
bool IsSupportedBlock(std::string_view bytes);

}  // namespace tilegraph::codec::block
