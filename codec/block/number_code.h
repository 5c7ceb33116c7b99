// How one column's numbers are coded: each as the symbol of a bin, and its place in that bin as raw
// bits. Symbol 0 is the escape, after which the number stands in the raw bits in full.
//
//   code := byte    bins, at most 31. With 0 nothing follows, and every number is escaped.
//           (varint the bin's base, less the base before;  byte its raw bits)*
//           byte    the usual bin's symbol
//           byte    1 if it has a table for each of kContexts, 0 if one for all
//           tables  as in kt/frozen_tables.h

#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/kt/frozen_tables.h"

namespace tilegraph::codec::block {

inline constexpr unsigned kContexts = 32;
inline constexpr unsigned kEscape = 0;
inline constexpr unsigned kMaxBins = kSymbolCount - 1;

struct Bins {
  // The symbol of the bin that holds `number`, or kEscape.
  TILEGRAPH_ALWAYS_INLINE unsigned Find(uint64_t number) const {
    unsigned symbol = 0;
#pragma GCC unroll 5
    for (unsigned step = kSymbolCount / 2; step > 0; step /= 2) {
      symbol += ((symbol + step <= count) & (bases[symbol + step] <= number)) * step;
    }
    return BitWidth(number - bases[symbol]) <= bits[symbol] ? symbol : kEscape;
  }

  unsigned count = 0;

  // By symbol. The bases ascend.
  std::array<uint64_t, kSymbolCount> bases{};
  std::array<uint8_t, kSymbolCount> bits{};
};

// A code as a reader needs it. It points into the bytes that it was parsed from.
struct NumberCode {
  [[nodiscard]] bool Parse(std::string_view* input);

  Bins bins;
  uint8_t usual = 0;  // A column whose numbers are all in this bin needs no symbols.
  bool has_contexts = false;
  FrozenTables tables;
};

// A code as a writer needs it.
struct LearnedCode {
  // `contexts` is empty, or has one below kContexts for each number. The bins are learned from at
  // most `max_sample_size` of the numbers.
  static LearnedCode From(std::span<const uint64_t> numbers, std::span<const uint8_t> contexts,
                          size_t max_sample_size = 8192);

  SlotRange Slots(unsigned context, unsigned symbol) const {
    return slots[(kIdleContext + 1 + context) * kSymbolCount + symbol];
  }

  Bins bins;
  uint8_t usual = 0;
  bool has_contexts = false;
  std::vector<SlotRange> slots;
  std::string stored = std::string(1, '\0');
  double bits = 0;  // What the numbers that it was learned from cost.
};

}  // namespace tilegraph::codec::block
