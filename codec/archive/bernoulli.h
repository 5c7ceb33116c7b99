// BernoulliZip (Farzaneh, Badiu and Coon): a bit sequence as its number of ones, then its rank
// among all sequences with that many.

#pragma once

#include <cstdint>
#include <functional>

#include "codec/entropy/bit_stream.h"
#include "codec/result.h"
#include "tilegraph/archive_types.h"

namespace tilegraph::codec {

// Ranks are big integers, so the time for a bit grows with the length of its block.
inline constexpr uint64_t kMaxBernoulliDirectBits = uint64_t{1} << 17;
inline constexpr uint64_t kMaxBernoulliBits = uint64_t{1} << 27;

// What both sides know about a sequence.
struct BernoulliModel {
  uint64_t length = 0;
  BernoulliRate rate;
  BernoulliOptions options;
};

// `next_one` gives the positions of the ones, ascending, and then any number beyond the sequence.
Result EncodeBernoulli(const BernoulliModel& model, const std::function<uint64_t()>& next_one,
                       BitWriter* out);

// `take_one` is told the positions of the ones, ascending. It returns false if they are too many.
Result DecodeBernoulli(const BernoulliModel& model, BitReader* input,
                       const std::function<bool(uint64_t)>& take_one);

}  // namespace tilegraph::codec
