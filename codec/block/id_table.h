// The distinct ids of a table file in ascending order, so that a block can name each by its rank.
//
//   table  := varint count, at least 1;  byte width, or 0 if it varies;  byte form;  packed |
//   listed packed := byte head size;  byte bits of a rise
//             fixed64*  the head of every kGroupIds-th id
//             bits      for each id, how far its head is above that one
//             bytes     for each id, what follows its head
//   listed := varint bytes of all ids
//             3 * (varint size;  sized zstd frame): for each id the bytes that it shares with the
//             one before; for each how many follow; those bytes
//
// A head is an id's first bytes, as a big-endian number. Random ids are packed, and read where they
// lie. Ids that zstd shrinks much further, such as text, are listed, and unpacked on loading.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/block/wide_bytes.h"

namespace tilegraph::codec::block {

inline constexpr size_t kMaxIdBytes = 255;

// For all tables of a file together. A listed id is charged its bytes and kIdOverhead.
inline constexpr size_t kMaxTableBytes = size_t{64} << 20;
inline constexpr size_t kIdOverhead = 4;

// `ids` ascend, and are not empty.
void PutIdTable(std::span<const std::string_view> ids, std::string* out);

// Points into the bytes that it was parsed from, which are followed by kSlack readable ones.
class IdTable {
 public:
  // Takes what it unpacks off `budget`.
  [[nodiscard]] bool Parse(std::string_view* input, size_t* budget);

  size_t size() const { return size_; }
  size_t width() const { return width_; }
  size_t owned_bytes() const { return listed_.capacity() + 4 * offsets_.capacity(); }

  // Writes the id of `ranks[i]` at `bytes + places[i]`, and may overwrite kChunk bytes after it.
  // The ranks are below size(), and the ids have one width.
  void Copy(std::span<const uint64_t> ranks, char* bytes, const uint32_t* places) const;

  // Where the width varies. The id is followed by kSlack readable bytes.
  std::string_view At(size_t rank) const {
    return {listed_.data() + offsets_[rank], offsets_[rank + 1] - offsets_[rank]};
  }

 private:
  bool ParsePacked(std::string_view* input);
  bool ParseListed(std::string_view* input, size_t* budget);

  size_t size_ = 0;
  size_t width_ = 0;

  uint8_t head_size_ = 0;  // 0 if listed.
  uint8_t rise_bits_ = 0;
  std::string_view heads_, rises_, tails_;

  std::vector<char> listed_;
  std::vector<uint32_t> offsets_;
};

}  // namespace tilegraph::codec::block
