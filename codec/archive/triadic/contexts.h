// Turns counts into the small numbers that a ContextNet takes.

#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>

#include "codec/entropy/integer_math.h"
#include "codec/entropy/length_class.h"
#include "codec/entropy/outcomes.h"

namespace tilegraph::codec::triadic {

constexpr uint8_t Capped(uint64_t value, uint8_t cap) {
  return static_cast<uint8_t>(std::min<uint64_t>(value, cap));
}

constexpr uint8_t Flag(bool set) { return set ? 1 : 0; }

// 0 | 1 | 2-3 | 4-7 | ...
constexpr uint8_t Octave(uint64_t value, uint8_t cap = 255) {
  return Capped(LengthClass<0>::Of(value), cap);
}

// 0 | 1 | 2 | 3 | 4-5 | 6-7 | ...
constexpr uint8_t HalfOctave(uint64_t value, uint8_t cap = 255) {
  return Capped(LengthClass<1>::Of(value), cap);
}

// A logarithm in half octaves, from 0 to 2 * reach, with 0 at `reach`.
constexpr uint8_t LogClass(int log, int reach) {
  return static_cast<uint8_t>(std::clamp(log >> 7, -reach, reach) + reach);
}

// Two contexts in one.
constexpr uint8_t Join(unsigned high, unsigned low, unsigned low_values) {
  assert(low < low_values && high * low_values + low <= UINT8_MAX);
  return static_cast<uint8_t>(high * low_values + low);
}

// Twice the half octave of the difference, less one if `a` is the smaller.
constexpr uint8_t Difference(uint64_t a, uint64_t b, uint8_t cap) {
  return static_cast<uint8_t>(a < b ? 2 * HalfOctave(b - a, cap) - 1 : 2 * HalfOctave(a - b, cap));
}

}  // namespace tilegraph::codec::triadic
