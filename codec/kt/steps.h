// How numbers become symbols and raw bits. The same code writes and reads, through a Coder:
//
//   static constexpr bool kReads;
//   template <size_t N> void Symbols(const Lanes<N>& contexts, Lanes<N>* symbols);
//   void Bits(unsigned count, uint64_t* bits);
//
// A step is one Symbols() and one Bits(), or Bits() alone. No symbol of a step decides the context
// of another, so a decoder looks them all up at once.

#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

// Makes a function take on its caller's instruction set, and keeps a coder in registers.
#define TILEGRAPH_ALWAYS_INLINE inline __attribute__((always_inline))

namespace tilegraph::codec {

template <size_t N>
using Lanes = std::array<unsigned, N>;

inline constexpr unsigned kSymbolCount = 32;
inline constexpr size_t kMaxLanes = 5;

// A step's raw bits, and 8 bits for each of its symbols, fit in this many.
inline constexpr unsigned kStepBits = 56;

// The context of a lane with nothing to say. Its only symbol is 0, which costs nothing.
inline constexpr unsigned kIdleContext = 0;

// By a mask, since the ends of a side come too irregularly for a branch.
TILEGRAPH_ALWAYS_INLINE unsigned ContextOrIdle(bool in_use, unsigned context) {
  static_assert(kIdleContext == 0);
  return context & (0U - unsigned{in_use});
}

TILEGRAPH_ALWAYS_INLINE unsigned BitWidth(uint64_t value) {
  return 64 - static_cast<unsigned>(std::countl_zero(value));
}

TILEGRAPH_ALWAYS_INLINE uint64_t LowBits(uint64_t value, unsigned count) {
  return value & ((uint64_t{1} << count) - 1);
}

// The steps after that of a run with more raw bits than the `done` low ones.
template <typename Coder>
TILEGRAPH_ALWAYS_INLINE void CodeRestOfRun(Coder* coder, unsigned symbol, unsigned done,
                                           uint64_t* run) {
  unsigned width = symbol;
  if (symbol == kSymbolCount - 1) {
    uint64_t wider = Coder::kReads ? 0 : BitWidth(*run) - symbol;
    coder->Bits(6, &wider);
    width = std::min(symbol + static_cast<unsigned>(wider), 64U);
  }
  uint64_t high = LowBits(*run >> done, width - 1 - done);
  coder->Bits(width - 1 - done, &high);
  *run = uint64_t{1} << (width - 1) | high << done | LowBits(*run, done);
}

// The raw bits of each symbol's first step. A table, because compilers branch on the formula.
template <unsigned kMostBits>
inline constexpr auto kRunBits = [] {
  std::array<uint8_t, kSymbolCount> bits{};
  for (unsigned symbol = 1; symbol < kSymbolCount; ++symbol) {
    bits[symbol] = static_cast<uint8_t>(std::min(symbol - 1, kMostBits));
  }
  return bits;
}();

// One step whose first kRuns lanes are runs. A run's symbol is its bit width, 31 at most, and its
// raw bits are those below its highest. The caller sets the other lanes' symbols when writing.
template <size_t kRuns, size_t kLanes, typename Coder>
TILEGRAPH_ALWAYS_INLINE void CodeRuns(Coder* coder, const Lanes<kLanes>& contexts,
                                      Lanes<kLanes>* symbols, std::array<uint64_t, kRuns>* runs) {
  constexpr unsigned kMostBits = std::min<unsigned>(29, (kStepBits - 8 * kLanes) / kRuns);
  if constexpr (!Coder::kReads) {
#pragma GCC unroll 2
    for (size_t i = 0; i < kRuns; ++i) {
      (*symbols)[i] = std::min(BitWidth((*runs)[i]), kSymbolCount - 1);
    }
  }
  coder->Symbols(contexts, symbols);

  Lanes<kRuns> counts;
  unsigned total = 0;
  uint64_t bits = 0;
#pragma GCC unroll 2
  for (size_t i = 0; i < kRuns; ++i) {
    counts[i] = kRunBits<kMostBits>[(*symbols)[i]];
    if constexpr (!Coder::kReads) bits |= LowBits((*runs)[i], counts[i]) << total;
    total += counts[i];
  }
  coder->Bits(total, &bits);
#pragma GCC unroll 2
  for (size_t i = 0; i < kRuns; ++i) {
    const unsigned symbol = (*symbols)[i];
    if constexpr (Coder::kReads) (*runs)[i] = uint64_t{1} << symbol >> 1 | LowBits(bits, counts[i]);
    bits >>= counts[i];
    if (symbol > kMostBits + 1) [[unlikely]] {
      CodeRestOfRun(coder, symbol, kMostBits, &(*runs)[i]);
    }
  }
}

// Counts have a class for each half octave below 64, and for each octave above.
struct CountClass {
  uint32_t base;
  uint32_t raw_bits;
};

inline constexpr auto kCountClasses = [] {
  std::array<CountClass, kSymbolCount> classes{};
  uint32_t base = 0;
  for (CountClass& count_class : classes) {
    const auto width = static_cast<uint32_t>(std::bit_width(base));
    count_class = {base, base < 4 ? 0 : width - (base < 64 ? 2 : 1)};
    base += 1U << count_class.raw_bits;
  }
  return classes;
}();

// One step for a count of submatrices. The first `marks` symbols stand for other things: returns
// the symbol, which is `mark` when writing one of them.
template <typename Coder>
TILEGRAPH_ALWAYS_INLINE unsigned CodeCount(Coder* coder, unsigned context, unsigned marks,
                                           unsigned mark, uint32_t* count) {
  Lanes<1> symbol{mark};
  if (!Coder::kReads && mark >= marks) {
    const unsigned width = BitWidth(*count);
    symbol[0] = marks + (width < 3   ? *count
                         : width < 7 ? 2 * width - 4 + (*count >> (width - 2))
                                     : width + 5);
  }
  coder->Symbols(Lanes<1>{context}, &symbol);
  const CountClass count_class = kCountClasses[std::max(symbol[0], marks) - marks];
  uint64_t bits = Coder::kReads ? 0 : *count - count_class.base;
  coder->Bits(count_class.raw_bits, &bits);
  *count = count_class.base + static_cast<uint32_t>(bits);
  return symbol[0];
}

}  // namespace tilegraph::codec
