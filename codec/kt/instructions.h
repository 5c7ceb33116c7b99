// The few operations of the kt decoder that an instruction set can speed up, in plain C++.

#pragma once

#include "codec/kt/steps.h"

namespace tilegraph::codec {

struct PortableInstructions {
  // The first symbol whose entry in `table` is at least the slot, or else kSymbolCount. The slot is
  // that `byte` of `slots`.
  static size_t Find(const uint8_t* table, uint64_t slots, size_t byte) {
    const auto slot = static_cast<uint8_t>(slots >> (8 * byte));
    size_t symbol = 0;
    while (symbol < kSymbolCount && table[symbol] < slot) ++symbol;
    return symbol;
  }

  static uint64_t LeadingZeros(uint64_t word) { return 64 - BitWidth(word); }

  // The set bit of `word` that has `rank` others below it.
  static size_t SelectBit(uint64_t word, size_t rank) {
    for (; rank > 0; --rank) word &= word - 1;
    return static_cast<size_t>(std::countr_zero(word));
  }

  // The function into which a decoder is inlined, and whose instructions it may then use.
  template <typename Job>
  __attribute__((noinline)) static bool Run(const Job& job) {
    return job();
  }
};

}  // namespace tilegraph::codec
