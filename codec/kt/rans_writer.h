#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "codec/kt/symbol_counts.h"

namespace tilegraph::codec {

// The Coder that writes a kt chunk's groups. It only keeps the steps until Finish(), because they
// can be coded only last to first, and only once all symbols are counted and the tables known.
class RansWriter {
 public:
  static constexpr bool kReads = false;

  RansWriter(unsigned contexts, size_t expected_steps) : tally_(contexts) {
    steps_.reserve(expected_steps);
  }

  template <size_t N>
  TILEGRAPH_ALWAYS_INLINE void Symbols(const Lanes<N>& contexts, Lanes<N>* symbols) {
    tally_.Symbols(contexts, symbols);
    Step& step = steps_.emplace_back();
    step.lanes = N;
#pragma GCC unroll 5
    for (size_t i = 0; i < N; ++i) {
      step.symbols[i] = static_cast<uint16_t>(contexts[i] * kSymbolCount + (*symbols)[i]);
    }
    step_is_open_ = true;
  }

  TILEGRAPH_ALWAYS_INLINE void Bits(unsigned count, uint64_t* bits) {
    Step& step = step_is_open_ ? steps_.back() : steps_.emplace_back();
    step.bits = *bits;
    step.bit_count = static_cast<uint16_t>(count);
    step_is_open_ = false;
  }

  void EndGroup() { group_ends_.push_back(steps_.size()); }

  // Sets `tables`, `groups`, and in `ends` the end of each group's bytes.
  void Finish(std::string* tables, std::string* groups, std::vector<uint64_t>* ends) const;

 private:
  // It has no field of one byte, a store to which would make the compiler reload all else.
  struct Step {
    uint64_t bits;
    std::array<uint16_t, kMaxLanes> symbols;  // Each as context * kSymbolCount + symbol.
    uint16_t lanes;
    uint16_t bit_count;
  };

  SymbolTally tally_;
  std::vector<Step> steps_;
  std::vector<size_t> group_ends_;
  bool step_is_open_ = false;  // The last step has its symbols, and not yet its bits.
};

}  // namespace tilegraph::codec
