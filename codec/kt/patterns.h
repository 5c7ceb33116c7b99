// A side of submatrices that have patterns, which are coded four cells at a time, as *nibbles*.
//
// A nibble's context depends on the symbol before it in its submatrix, but the symbols of one step
// must not depend on each other. So submatrices go through the lanes as through a pipeline. With
// two nibbles each, the submatrices A, B and C take five steps:
//
//                      step 0   1   2   3   4
//   lane 0, the run         A   B   C   -   -
//   lane 1, nibble 0        -   A   B   C   -
//   lane 2, nibble 1        -   -   A   B   C       - is an idle lane
//
// What a symbol tells the next lane is a *hint*. If a submatrix touches the one before it and has
// been the same so far, it probably goes on so, and the hint is the nibble that it would repeat.
// Otherwise the hint is one of four classes of the symbol.

#pragma once

#include "codec/kt/side_walk.h"

namespace tilegraph::codec {

// Plus the nibble.
inline constexpr unsigned kRepeatHint = 4;
static_assert(kRepeatHint + 16 == kHintCount);

// By the bit width of a run: 1 for widths 1 and 2, 2 for 3 to 5, and 3 above. Width 0 is a repeat.
inline constexpr auto kHintOfRun = [] {
  std::array<uint8_t, kSymbolCount> hints{0, 1, 1, 2, 2, 2};
  std::fill(hints.begin() + 6, hints.end(), 3);
  return hints;
}();

// 0 if it is empty, 3 if it is full, and else 1 if its last cell is set and 2 if not.
inline constexpr std::array<uint8_t, 16> kHintOfNibble{0, 2, 2, 2, 2, 2, 2, 2,
                                                       1, 1, 1, 1, 1, 1, 1, 3};

// By masks, since a branch here would often be mispredicted.
TILEGRAPH_ALWAYS_INLINE unsigned ChooseHint(bool repeats, unsigned last_nibble, unsigned hint) {
  return hint ^ ((hint ^ (kRepeatHint + last_nibble)) & (0U - unsigned{repeats}));
}

// As CodeSide().
template <unsigned kNibbles, int kDirection, typename Coder, typename Pointer>
TILEGRAPH_ALWAYS_INLINE uint32_t CodePatterns(Coder* coder, const Side& side, Pointer first) {
  SideWalk<kNibbles, kDirection> walk(side);
  const int64_t count = side.count;
  Lanes<kNibbles + 1> contexts{side.first_run_context};  // The others start idle.
  Lanes<kNibbles> hints{};                               // By nibble.
  Lanes<kNibbles + 1> patterns{};  // patterns[i] is of the submatrix that has i nibbles so far.

  for (int64_t step = 0;; ++step) {
    // Lane 0 has submatrix `step`, and nibble i is that of submatrix `step - 1 - i`.
    Lanes<kNibbles + 1> symbols{};
    std::array<uint64_t, 1> run{};
    if constexpr (!Coder::kReads) {
      if (step < count) run[0] = walk.RunBetween(walk.column(), first[step * kDirection].column);
#pragma GCC unroll 4
      for (unsigned i = 0; i < kNibbles; ++i) {
        const int64_t place = step - 1 - i;
        if (place < 0 || place >= count) continue;
        symbols[i + 1] = first[place * kDirection].pattern >> (4 * i) & 15;
      }
    }
    CodeRuns(coder, contexts, &symbols, &run);
    if (!walk.Pass(run[0])) return kBadSide;

    // Each submatrix moves on by a lane. Only damaged tables give a nibble above 15.
    const auto nibble = [&](unsigned i) __attribute__((always_inline)) {
      return symbols[i + 1] & 15;
    };
#pragma GCC unroll 4
    for (unsigned i = kNibbles; i > 0; --i) {
      patterns[i] = patterns[i - 1] | nibble(i - 1) << (4 * (i - 1));
      if (i == kNibbles) continue;
      const bool repeats = hints[i - 1] == kRepeatHint + nibble(i - 1);
      hints[i] = ChooseHint(repeats, nibble(i), kHintOfNibble[nibble(i - 1)]);
    }
    // The first submatrix has none before it, and gets hint 0.
    hints[0] = step == 0 ? 0 : ChooseHint(symbols[0] == 0, nibble(0), kHintOfRun[symbols[0]]);

    // This one has just left the pipeline, unless it is negative.
    const int64_t finished = step - kNibbles;
    if constexpr (Coder::kReads && kKeeps<Pointer>) {
      if (step < count) first[step * kDirection].column = walk.column();
      // Until then, patterns go to the first submatrix, whose own will overwrite them.
      first[std::max<int64_t>(finished, 0) * kDirection].pattern = patterns[kNibbles];
      if (finished >= 0 && walk.IsAtStop(first[finished * kDirection].column)) {
        return static_cast<uint32_t>(finished + 1);
      }
    }
    if (finished + 1 == count) return side.count;

    const auto runs_left = static_cast<uint64_t>(count - step - 1);
    contexts[0] = ContextOrIdle(step + 1 < count, walk.NextContext(runs_left));
#pragma GCC unroll 4
    for (unsigned i = 0; i < kNibbles; ++i) {
      assert(hints[i] < kHintCount);
      const bool has_submatrix = static_cast<uint64_t>(step - i) < side.count;
      contexts[i + 1] = ContextOrIdle(has_submatrix, NibbleContext(i, hints[i]));
    }
  }
}

}  // namespace tilegraph::codec
