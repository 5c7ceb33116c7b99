// An integer range coder. The output is a fraction in [0, 1), most significant byte first, whose
// missing bytes are zeros.
//
// Both sides keep a 64-bit `range` that starts at 2^64 - 1. A symbol that owns the slots
// [start, start + count) of `total` takes step = range / total, adds step * start to the fraction
// and leaves step * count as the range. A range below 2^32 is then multiplied by 2^32, which moves
// four bytes out or in.

#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "codec/bytes.h"

namespace tilegraph::codec {

// No `total` may be larger. Up to 2^24, rounding costs next to nothing.
inline constexpr uint64_t kMaxRangeTotal = uint64_t{1} << 32;

// EncodeBit() takes probabilities in units of 2^-16, from 1 to 2^16 - 1.
inline constexpr int kProbabilityBits = 16;

// Raw bits go through the coder in pieces of at most this many, lowest piece first.
inline constexpr int kRawPieceBits = 24;

class RangeEncoder {
 public:
  // Appends to `out`, which nothing else may change until Finish().
  explicit RangeEncoder(std::string* out) : out_(out) {}

  void Encode(uint64_t start, uint64_t count, uint64_t total) {
    assert(start + count <= total && total <= kMaxRangeTotal);
    const uint64_t step = range_ / total;
    Narrow(step * start, step * count);
  }

  // A one owns the first `ones` slots of `total`, and a zero all the rest of the range.
  void EncodeBit(bool bit, uint64_t ones, uint64_t total) { Split(bit, range_ / total * ones); }
  void EncodeBit(bool bit, uint32_t probability_of_one) {
    Split(bit, (range_ >> kProbabilityBits) * probability_of_one);
  }

  // The low `bits` bits of `value`, from 0 to 64 of them.
  void EncodeRaw(uint64_t value, int bits) {
    assert(bits >= 0 && bits <= 64);
    for (; bits > 0; bits -= kRawPieceBits, value >>= kRawPieceBits) {
      const int piece = std::min(bits, kRawPieceBits);
      const uint64_t step = range_ >> piece;
      Narrow(step * (value & ((uint64_t{1} << piece) - 1)), step);
    }
  }

  // Ends the stream with the fewest bytes, at most four, that fall inside the range.
  void Finish() {
    int bytes = 0;
    while ((-low_ & (UINT64_MAX >> (8 * bytes))) >= range_) ++bytes;
    Advance(-low_ & (UINT64_MAX >> (8 * bytes)));
    for (; bytes > 0; --bytes, low_ <<= 8) out_->push_back(static_cast<char>(low_ >> 56));
  }

 private:
  void Split(bool bit, uint64_t bound) { Narrow(bit ? 0 : bound, bit ? bound : range_ - bound); }

  void Narrow(uint64_t offset, uint64_t range) {
    assert(range > 0 && offset + range <= range_);
    Advance(offset);
    range_ = range;
    if (range_ < kMaxRangeTotal) [[unlikely]] {
      PutFixed(__builtin_bswap32(static_cast<uint32_t>(low_ >> 32)), out_);
      low_ <<= 32;
      range_ <<= 32;
    }
  }

  // The fraction stays below 1, so a carry always stops inside this stream's bytes.
  void Advance(uint64_t offset) {
    low_ += offset;
    if (low_ < offset) [[unlikely]] {
      auto* byte = reinterpret_cast<uint8_t*>(out_->data() + out_->size());
      while (++*--byte == 0) continue;
    }
  }

  std::string* out_;
  uint64_t low_ = 0;
  uint64_t range_ = UINT64_MAX;
};

// Any bytes decode to some valid symbols, without a read outside `input`. A loop whose length
// comes from the data should stop once Overran().
class RangeDecoder {
 public:
  explicit RangeDecoder(std::string_view input) : input_(input) {
    code_ = NextWord() << 32;
    code_ |= NextWord();
  }

  // A slot below `total`. Pass the symbol that owns it to Consume() next.
  uint64_t Peek(uint64_t total) {
    assert(total > 0 && total <= kMaxRangeTotal);
    step_ = range_ / total;
    return std::min(code_ / step_, total - 1);
  }
  void Consume(uint64_t start, uint64_t count) { Narrow(step_ * start, step_ * count); }

  bool DecodeBit(uint64_t ones, uint64_t total) { return Split(range_ / total * ones); }
  bool DecodeBit(uint32_t probability_of_one) {
    return Split((range_ >> kProbabilityBits) * probability_of_one);
  }

  uint64_t DecodeRaw(int bits) {
    assert(bits >= 0 && bits <= 64);
    uint64_t value = 0;
    for (int done = 0; done < bits; done += kRawPieceBits) {
      const int piece = std::min(bits - done, kRawPieceBits);
      const uint64_t step = range_ >> piece;
      const uint64_t slot = std::min(code_ / step, (uint64_t{1} << piece) - 1);
      Narrow(step * slot, step);
      value |= slot << done;
    }
    return value;
  }

  // True once more has been decoded than an encoder could have put into the input.
  bool Overran() const { return position_ > input_.size() + 8; }

  // True if the input has the length that an encoder gives the symbols decoded so far.
  bool AtEnd() const { return !Overran() && position_ >= input_.size() + 4; }

 private:
  bool Split(uint64_t bound) {
    const bool bit = code_ < bound;
    Narrow(bit ? 0 : bound, bit ? bound : range_ - bound);
    return bit;
  }

  void Narrow(uint64_t offset, uint64_t range) {
    assert(range > 0 && offset + range <= range_);
    code_ -= offset;
    range_ = range;
    if (range_ < kMaxRangeTotal) [[unlikely]] {
      code_ = code_ << 32 | NextWord();
      range_ <<= 32;
    }
  }

  uint64_t NextWord() {
    const size_t at = position_;
    position_ += 4;
    if (position_ <= input_.size()) return __builtin_bswap32(LoadFixed<uint32_t>(&input_[at]));
    uint64_t word = 0;
    for (size_t i = at; i < position_; ++i) {
      word = word << 8 | (i < input_.size() ? static_cast<uint8_t>(input_[i]) : 0U);
    }
    return word;
  }

  std::string_view input_;
  size_t position_ = 0;
  uint64_t code_ = 0;  // The fraction, less the low end of the range.
  uint64_t range_ = UINT64_MAX;
  uint64_t step_ = 1;
};

}  // namespace tilegraph::codec
