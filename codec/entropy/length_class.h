// Splits a number into a class, which a model predicts, and low bits, which are stored raw. Each
// octave has 2^kFineBits classes, and the numbers below 2^(kFineBits + 1) are their own classes:
//
//   kFineBits = 0:  0 | 1 | 2-3 | 4-7 | 8-15 | ...
//   kFineBits = 1:  0 | 1 | 2 | 3 | 4-5 | 6-7 | 8-11 | 12-15 | ...

#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace tilegraph::codec {

template <int kFineBits = 0>
struct LengthClass {
  // Enough for any 64-bit number.
  static constexpr size_t kCount = size_t{65 - kFineBits} << kFineBits;

  static constexpr size_t Of(uint64_t value) {
    const int raw_bits = 63 - kFineBits - std::countl_zero(value | uint64_t{1} << kFineBits);
    return (static_cast<size_t>(raw_bits) << kFineBits) + (value >> raw_bits);
  }

  static constexpr int RawBits(size_t length_class) {
    return std::max(static_cast<int>(length_class >> kFineBits), 1) - 1;
  }

  // The least number of the class. Its raw bits are zeros.
  static constexpr uint64_t Base(size_t length_class) {
    const int raw_bits = RawBits(length_class);
    return (length_class - (static_cast<size_t>(raw_bits) << kFineBits)) << raw_bits;
  }
};

}  // namespace tilegraph::codec
