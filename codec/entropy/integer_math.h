// Logarithms and their inverse without floating point, so that every machine gets the same bits.

#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace tilegraph::codec {

__extension__ using Uint128 = unsigned __int128;

// The number of bits up to the highest one; 0 for 0.
constexpr int BitLength(uint64_t value) { return 64 - std::countl_zero(value); }
constexpr int WideBitLength(Uint128 value) {
  const auto high = static_cast<uint64_t>(value >> 64);
  return high != 0 ? 64 + BitLength(high) : BitLength(static_cast<uint64_t>(value));
}

// Logarithms are to base 2, and this is 1.
inline constexpr int kLogUnit = 256;

// The logarithm of `value`, from its nine leading bits. 0 counts as 1.
inline int FixedLog(uint64_t value) {
  // floor(256 * log2(1 + i / 256)): each squaring yields a bit.
  static constexpr auto kFractions = [] {
    std::array<uint8_t, 256> fractions{};
    for (size_t i = 0; i < fractions.size(); ++i) {
      uint64_t power = (256 + i) << 22;
      for (int bit = 7; bit >= 0; --bit) {
        power = power * power >> 30;
        if (power >> 31 == 0) continue;
        power >>= 1;
        fractions[i] |= static_cast<uint8_t>(1 << bit);
      }
    }
    return fractions;
  }();
  const int zeros = std::countl_zero(value | 1);
  return (63 - zeros) * kLogUnit + kFractions[value << zeros >> 55 & 255];
}

// The probability with the given logarithm of its odds, in units of 2^-16, from 1 to 2^16 - 1.
inline uint32_t ProbabilityOfLogOdds(int log_odds) {
  static constexpr int kLargest = 16 * kLogUnit - 1;
  static constexpr auto kOfNegative = [] {
    constexpr uint64_t kOne = uint64_t{1} << 32;
    constexpr uint64_t kStep = 4283353945;  // 2^32 * 2^(-1/256)
    std::array<uint16_t, kLargest + 1> probabilities{};
    uint64_t odds = kOne;
    for (uint16_t& probability : probabilities) {
      probability = static_cast<uint16_t>(std::max<uint64_t>((odds << 16) / (kOne + odds), 1));
      odds = odds * kStep >> 32;
    }
    return probabilities;
  }();
  const uint32_t rarer =
      kOfNegative[static_cast<size_t>(std::min(std::max(log_odds, -log_odds), kLargest))];
  return log_odds < 0 ? rarer : 65536 - rarer;
}

}  // namespace tilegraph::codec
