// Counts of symbols by context, and what it would cost to code them.

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/kt/steps.h"

namespace tilegraph::codec {

using SymbolCounts = std::array<uint32_t, kSymbolCount>;

// Costs are in units of 2^-16 bits, so that every machine makes the same choices.
inline constexpr int64_t kCostOfBit = int64_t{1} << 16;

// The symbols up to the last one seen.
unsigned AlphabetSize(const SymbolCounts& counts);

// Of the first `alphabet` symbols under the best table for them, in which none is rarer than 1/256.
int64_t CostOfSymbols(const SymbolCounts& counts, unsigned alphabet);

// A Coder that only counts.
class SymbolTally {
 public:
  static constexpr bool kReads = false;

  explicit SymbolTally(unsigned contexts) : counts_(contexts) {}

  template <size_t N>
  TILEGRAPH_ALWAYS_INLINE void Symbols(const Lanes<N>& contexts, Lanes<N>* symbols) {
#pragma GCC unroll 5
    for (size_t i = 0; i < N; ++i) ++counts_[contexts[i]][(*symbols)[i]];
  }

  void Bits(unsigned count, uint64_t* /*bits*/) { raw_bits_ += count; }

  const std::vector<SymbolCounts>& counts() const { return counts_; }
  int64_t raw_bits() const { return raw_bits_; }

 private:
  std::vector<SymbolCounts> counts_;
  int64_t raw_bits_ = 0;
};

}  // namespace tilegraph::codec
