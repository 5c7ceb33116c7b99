// Polya's urn over the numbers 0 to `last`: one that was drawn `count` times in `total` draws has
// the probability (count + 1) / (total + last + 1). Memory follows the numbers drawn, not `last`.

#pragma once

#include <cassert>
#include <cstdint>

#include "codec/entropy/integer_math.h"
#include "codec/entropy/ranked_multiset.h"

namespace tilegraph::codec {

// With `stake` 2, each draw counts twice, which makes it the KT estimator.
class PolyaUrn {
 public:
  // A number owns the slots [start, start + count) of `total`, in the order of the numbers.
  struct Slots {
    Uint128 start;
    uint64_t count;
    Uint128 total;
  };

  explicit PolyaUrn(uint64_t last, uint64_t stake = 1) : last_(last), stake_(stake) {}

  Uint128 total() const { return Uint128{last_} + 1 + stake_ * drawn_.size(); }

  // Records a draw, and returns the slots that the number had for it.
  Slots Draw(uint64_t number) {
    assert(number <= last_);
    const Uint128 total_before = total();
    return SlotsOf(number, drawn_.Add(number), total_before);
  }

  // Takes a draw back, and returns the same slots as Draw() did.
  Slots Undraw(uint64_t number) {
    const Ranks ranks = drawn_.Remove(number);
    return SlotsOf(number, ranks, total());
  }

  uint64_t Owner(Uint128 slot) const {
    assert(slot < total());
    if (drawn_.size() == 0) return static_cast<uint64_t>(slot);
    const auto [nearest, ranks] = drawn_.FindLast(
        [&](uint64_t number, uint64_t below) { return Uint128{number} + stake_ * below <= slot; });
    if (slot < *nearest) return static_cast<uint64_t>(slot);
    const uint64_t extra = stake_ * (ranks.below + ranks.copies);
    return slot <= Uint128{*nearest} + extra ? *nearest : static_cast<uint64_t>(slot - extra);
  }

 private:
  using Ranks = RankedMultiset<uint64_t>::Ranks;

  Slots SlotsOf(uint64_t number, const Ranks& with_draw, Uint128 total_before) const {
    return {Uint128{number} + stake_ * with_draw.below, stake_ * (with_draw.copies - 1) + 1,
            total_before};
  }

  uint64_t last_;
  uint64_t stake_;
  RankedMultiset<uint64_t> drawn_;
};

}  // namespace tilegraph::codec
