#pragma once

#include <cstdint>

namespace tilegraph::codec {

// The finalizer of SplitMix64 (Steele, Lea and Flood), a bijection in which every input bit affects
// every output bit. The database format depends on it.
constexpr uint64_t MixBits(uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

}  // namespace tilegraph::codec
