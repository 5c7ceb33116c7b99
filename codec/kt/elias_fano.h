// A list of numbers that never fall, in about 2 + log2(max / count) bits each, read where it lies.
// Writer and reader both know the count and a maximum.
//
// Each number is cut at low_bits = bit_width(max / count / 2). First come the high parts, number i
// setting bit (high + i) of count + (max >> low_bits) + 1 bits, then the low parts. Bits count from
// the low end of the first byte, and the last byte is filled with zeros.

#pragma once

#include <cassert>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "codec/bytes.h"
#include "codec/kt/instructions.h"

namespace tilegraph::codec {

// `values` is not empty.
void PutEliasFano(std::span<const uint64_t> values, uint64_t max, std::string* out);

// On malformed bytes it gives wrong numbers, but reads only what Parse() was given. Its functions
// are inline so that they use the instructions of the decoder that calls them.
template <typename Instructions>
class EliasFano {
 public:
  // `count` is from 1 to 2^32 - 1.
  [[nodiscard]] TILEGRAPH_ALWAYS_INLINE bool Parse(std::string_view* input, size_t count,
                                                   uint64_t max) {
    bytes_ = *input;
    std::string_view own;
    return GetBytes(input, SetSize(count, max), &own);
  }

  // Sets `values` to the numbers from place `first` on.
  TILEGRAPH_ALWAYS_INLINE void Read(size_t first, std::span<uint64_t> values) const {
    size_t bit = Select(first, 0);
    for (uint64_t& value : values) {
      value = (bit - first) << low_bits_ | Low(first);
      bit = Skip(bit + 1, 0);
      ++first;
    }
  }

  // How many numbers are below `value`, and how many are not above it. It is at most `max`.
  TILEGRAPH_ALWAYS_INLINE std::pair<size_t, size_t> EqualRange(uint64_t value) const {
    const uint64_t high = value >> low_bits_;
    const size_t bit = high == 0 ? 0 : Select(high - 1, ~uint64_t{0}) + 1;
    const size_t begin = std::min(bit - high, count_);
    const size_t end = std::min(Skip(bit, ~uint64_t{0}) - high, count_);
    const uint64_t low = LowBits(value, low_bits_);
    const size_t below = FirstFrom(low, begin, end);
    return {below, FirstFrom(low + 1, below, end)};
  }

 private:
  friend void PutEliasFano(std::span<const uint64_t> values, uint64_t max, std::string* out);

  // Returns the size in bytes.
  TILEGRAPH_ALWAYS_INLINE size_t SetSize(size_t count, uint64_t max) {
    assert(count > 0 && count <= UINT32_MAX);
    count_ = count;
    low_bits_ = BitWidth(max / count / 2);
    high_size_ = count + (max >> low_bits_) + 1;
    return (high_size_ + count * low_bits_ + 7) / 8;
  }

  // Bytes past the input are zeros.
  TILEGRAPH_ALWAYS_INLINE uint64_t WordAt(size_t byte) const {
    if (byte + 8 <= bytes_.size()) [[likely]]
      return LoadFixed<uint64_t>(bytes_.data() + byte);
    uint64_t word = 0;
    if (byte < bytes_.size()) std::memcpy(&word, bytes_.data() + byte, bytes_.size() - byte);
    return word;
  }

  TILEGRAPH_ALWAYS_INLINE uint64_t Low(size_t place) const {
    const size_t bit = high_size_ + place * low_bits_;
    uint64_t word = WordAt(bit / 8) >> (bit % 8);
    if (low_bits_ > 56) [[unlikely]]
      word |= WordAt(bit / 8 + 1) << (8 - bit % 8);
    return LowBits(word, low_bits_);
  }

  // The first place in [begin, end) whose low part is at least `low`, or `end`.
  TILEGRAPH_ALWAYS_INLINE size_t FirstFrom(uint64_t low, size_t begin, size_t end) const {
    while (begin < end) {
      const size_t middle = (begin + end) / 2;
      const bool before = Low(middle) < low;
      begin = before ? middle + 1 : begin;
      end = before ? end : middle;
    }
    return begin;
  }

  // The first bit from `bit` on that differs from the bits of `same`, which are all alike.
  TILEGRAPH_ALWAYS_INLINE size_t Skip(size_t bit, uint64_t same) const {
    for (; bit < high_size_; bit = bit / 8 * 8 + 64) {
      const uint64_t word = (WordAt(bit / 8) ^ same) >> (bit % 8);
      if (word != 0) return bit + static_cast<size_t>(std::countr_zero(word));
    }
    return bit;
  }

  // The bit that differs from those of `same` and has `rank` such bits before it.
  TILEGRAPH_ALWAYS_INLINE size_t Select(size_t rank, uint64_t same) const {
    for (size_t bit = 0; bit < high_size_; bit += 64) {
      const uint64_t word = WordAt(bit / 8) ^ same;
      const auto ones = static_cast<size_t>(std::popcount(word));
      if (rank < ones) return bit + Instructions::SelectBit(word, rank);
      rank -= ones;
    }
    return high_size_;
  }

  std::string_view bytes_;
  size_t count_ = 0;
  size_t high_size_ = 0;
  unsigned low_bits_ = 0;
};

}  // namespace tilegraph::codec
