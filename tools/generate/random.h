// Random numbers in integers alone: the distributions of <random> differ between libraries.

#pragma once

#include <bit>
#include <cstdint>

namespace tilegraph::tools {

// SplitMix64, by Steele, Lea and Flood.
class SplitMix {
 public:
  explicit SplitMix(uint64_t seed) : state_(Mix(seed)) {}

  static uint64_t Mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  uint64_t Next() { return Mix(state_ += 0x9e3779b97f4a7c15); }

  uint64_t Below(uint64_t bound) {
    return static_cast<uint64_t>((__uint128_t{Next()} * bound) >> 64);
  }

 private:
  uint64_t state_;
};

// A random order of the numbers below `size`, for drawing without repeats and without memory: a
// Feistel network, applied again until its result is in range.
class RandomOrder {
 public:
  RandomOrder(uint64_t size, uint64_t key)
      : size_(size), key_(key), half_bits_(static_cast<int>(std::bit_width(size - 1) + 1) / 2) {}

  uint64_t operator[](uint64_t index) const {
    const uint64_t mask = (uint64_t{1} << half_bits_) - 1;
    do {
      uint64_t high = index >> half_bits_;
      uint64_t low = index & mask;
      for (uint64_t round = 0; round < 4; round += 2) {
        high ^= SplitMix::Mix(key_ + (round << 32) + low) & mask;
        low ^= SplitMix::Mix(key_ + ((round + 1) << 32) + high) & mask;
      }
      index = high << half_bits_ | low;
    } while (index >= size_);
    return index;
  }

 private:
  uint64_t size_;
  uint64_t key_;
  int half_bits_;
};

}  // namespace tilegraph::tools
