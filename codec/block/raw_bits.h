// The bits that no model predicts. They count from the low end of the first byte.
//
//   free number := 4 bits   its width in bits, or 15
//                  6 bits   after 15 only: the width, less 15
//                  the bits below its highest

#pragma once

#include <cassert>
#include <string>
#include <string_view>

#include "codec/bytes.h"
#include "codec/kt/steps.h"

namespace tilegraph::codec::block {

// The most that one load from any bit position yields.
inline constexpr unsigned kMaxShortBits = 56;

class RawBitWriter {
 public:
  void Put(uint64_t value, unsigned count) {
    assert(count == 64 || value >> count == 0);
    pending_ |= value << used_;
    if (used_ + count >= 64) {
      PutFixed(pending_, &bytes_);
      pending_ = value >> 1 >> (63 - used_);
    }
    used_ = (used_ + count) % 64;
  }

  void PutFree(uint64_t number) {
    const unsigned width = BitWidth(number);
    Put(std::min(width, 15U), 4);
    if (width >= 15) Put(width - 15, 6);
    if (width > 1) Put(LowBits(number, width - 1), width - 1);
  }

  // Appends all bits, filled up with zeros, and starts anew.
  void MoveTo(std::string* out) {
    out->append(bytes_).append(reinterpret_cast<const char*>(&pending_), (used_ + 7) / 8);
    bytes_.clear();
    pending_ = used_ = 0;
  }

 private:
  std::string bytes_;
  uint64_t pending_ = 0;
  unsigned used_ = 0;
};

// The `count` bits from `position` on. The 8 bytes from there must be readable.
TILEGRAPH_ALWAYS_INLINE uint64_t LoadBits(const char* bytes, uint64_t position, unsigned count) {
  assert(count <= kMaxShortBits);
  return LowBits(LoadFixed<uint64_t>(bytes + position / 8) >> position % 8, count);
}

// Gives arbitrary bits once it has overrun.
class RawBitReader {
 public:
  // The 8 bytes after `bytes` must be readable.
  explicit RawBitReader(std::string_view bytes) : bytes_(bytes.data()), end_(8 * bytes.size()) {}

  TILEGRAPH_ALWAYS_INLINE uint64_t Get(unsigned count) {
    const uint64_t bits = LoadBits(bytes_, std::min(position_, end_), count);
    position_ += count;
    return bits;
  }

  // Up to 64 bits.
  TILEGRAPH_ALWAYS_INLINE uint64_t GetLong(unsigned count) {
    const uint64_t low = Get(count / 2);
    return Get(count - count / 2) << count / 2 | low;
  }

  TILEGRAPH_ALWAYS_INLINE uint64_t GetFree() {
    auto width = static_cast<unsigned>(Get(4));
    if (width == 15) width = std::min(width + static_cast<unsigned>(Get(6)), 64U);
    return width == 0 ? 0 : uint64_t{1} << (width - 1) | GetLong(width - 1);
  }

  bool IsInLastByte() const { return position_ <= end_ && end_ - position_ < 8; }

 private:
  const char* bytes_;
  uint64_t end_;
  uint64_t position_ = 0;
};

}  // namespace tilegraph::codec::block
