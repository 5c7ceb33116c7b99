// Range asymmetric numeral systems (Duda, arXiv:1311.2540), for one group of steps (steps.h).
//
// Think of a group's bytes as one large little-endian number. A reader holds its top 8 bytes, the
// *state*, and takes a step in three moves:
//
//   1. Symbols. Each lane takes one of the state's low bytes, lane 0 the highest of them. The byte
//      is a *slot* from 0 to 255, and the symbol that owns the slot in the lane's table is the
//      result. A symbol with n slots has used up only 8 - log2(n) bits, so the reader gives back
//      which of the n it was: state = state * n + place.
//   2. Raw bits come off the state's low end.
//   3. Refill. Bytes move in at the low end for as long as they fit.
//
// A writer undoes these moves, from the last step to the first. It starts from state 0, so a group
// has nothing to store but the number, and all lanes share it, so a restart costs no more with five
// lanes than with one.

#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "codec/bytes.h"
#include "codec/entropy/integer_math.h"
#include "codec/kt/expanded_tables.h"
#include "codec/kt/frozen_tables.h"

namespace tilegraph::codec {

// How far a RansReader has come.
struct RansPosition {
  const char* begin = nullptr;  // 8 bytes before the group.
  uint64_t unread = 0;          // In bits: the group's first bytes, which are not yet in the state.
  uint64_t state = 0;
};

// A Coder that reads. Any bytes decode to some symbols. `Tables` may also be ExpandedTables::View.
//
// Each step waits for the state that the one before it leaves, so a query's time is mostly the
// length of that chain. The code is arranged to keep it short, and free of branches.
template <typename Instructions, typename Tables = FrozenTables>
class RansReader {
 public:
  static constexpr bool kReads = true;

  // The 8 bytes before `group` must be readable, since bytes are loaded 8 at a time.
  TILEGRAPH_ALWAYS_INLINE RansReader(const Tables& tables, std::string_view group)
      : tables_(tables), begin_(group.data() - 8) {
    const size_t state_bytes = std::min<size_t>(group.size(), 8);
    unread_ = 8 * (group.size() - state_bytes);
    // Drops what was loaded from before a short group. That may be all 64 bits, so shift twice.
    const size_t half_shift = 4 * (8 - state_bytes);
    state_ = LoadFixed<uint64_t>(begin_ + group.size()) >> half_shift >> half_shift;
  }

  // Goes on where another reader stopped, with tables of its own.
  TILEGRAPH_ALWAYS_INLINE RansReader(const Tables& tables, const RansPosition& position)
      : tables_(tables), begin_(position.begin), unread_(position.unread), state_(position.state) {}

  RansPosition position() const { return {begin_, unread_, state_}; }

  template <size_t N>
  TILEGRAPH_ALWAYS_INLINE void Symbols(const Lanes<N>& contexts, Lanes<N>* symbols) {
    const uint64_t slots = state_;
    state_ >>= 8 * N;
#pragma GCC unroll 5
    for (size_t lane = 0; lane < N; ++lane) {
      (*symbols)[lane] = TakeSymbol(tables_, contexts[lane], slots, N - 1 - lane);
    }
  }

  TILEGRAPH_ALWAYS_INLINE void Bits(unsigned count, uint64_t* bits) {
    assert(count <= kStepBits);
    *bits = LowBits(state_, count);
    state_ >>= count;
    Refill();
  }

 private:
  // Returns the owner of the slot in that `byte` of `slots`, and gives back the slot's place.
  TILEGRAPH_ALWAYS_INLINE unsigned TakeSymbol(const FrozenTables& tables, unsigned context,
                                              uint64_t slots, size_t byte) {
    const uint8_t* const table = tables.Table(context);
    const size_t symbol = Instructions::Find(table, slots, byte);
    assert(symbol <= kSymbolCount);  // Only a damaged table has none for the slot.

    // The symbol's slots start behind the entry before its own, which is 255 for symbol 0. Modulo
    // 256, one subtraction each gives 256 - n and 255 - place, sooner than n and place would come.
    const uint8_t before = *(table + symbol - 1);
    const uint64_t other_slots = static_cast<uint8_t>(before - table[symbol]);
    const uint64_t place_from_end = static_cast<uint8_t>(before - (slots >> (8 * byte)));
    state_ = (state_ << 8) + (255 - place_from_end) - state_ * other_slots;
    return static_cast<unsigned>(symbol % kSymbolCount);
  }

  TILEGRAPH_ALWAYS_INLINE unsigned TakeSymbol(ExpandedTables::View tables, unsigned context,
                                              uint64_t slots, size_t byte) {
    const SlotOwner& owner = tables[context][slots >> (8 * byte) & 255];
    state_ = state_ * owner.slots + owner.place;
    return owner.symbol;
  }

  // Moves in as many whole bytes as the state has room for and the group has left, 7 at most.
  TILEGRAPH_ALWAYS_INLINE void Refill() {
    assert(unread_ % 8 == 0);
    constexpr uint64_t kMostBits = 56;  // Also the mask that rounds down to whole bytes.
    const uint64_t next_bytes = LoadFixed<uint64_t>(begin_ + unread_ / 8) >> 8;
    // A bit below as many zeros as may move in, which stops the count of the state's own.
    const uint64_t limit = uint64_t{1} << 63 >> std::min(unread_, kMostBits);
    const uint64_t room = Instructions::LeadingZeros(state_ | limit);
    state_ = state_ << (room & kMostBits) | next_bytes >> (~room & kMostBits);
    unread_ -= room & kMostBits;
  }

  const Tables tables_;
  const char* const begin_;  // These three are as in RansPosition.
  uint64_t unread_ = 0;
  uint64_t state_ = 0;
};

// Writes the steps of one group, from the last to the first.
class RansEncoder {
 public:
  // `out` has room for 8 bytes a step, and 8 more.
  explicit RansEncoder(char* out) : out_(out) {}

  // `range_of(lane)` gives the slots of the lane's symbol.
  template <typename RangeOf>
  TILEGRAPH_ALWAYS_INLINE void Step(size_t lanes, RangeOf range_of, unsigned bit_count,
                                    uint64_t bits) {
    assert(lanes <= kMaxLanes && 8 * lanes + bit_count <= kStepBits && bits >> bit_count == 0);
    uint64_t choices = 1;
#pragma GCC unroll 5
    for (size_t lane = 0; lane < lanes; ++lane) choices *= range_of(lane).count;
    assert(choices > 0);

    // The step multiplies the state by 2^(8 lanes + bit_count) / choices, which must not overflow.
    MoveOutUntilAtMost((choices << 1 << (63 - 8 * lanes - bit_count)) - 1);
    state_ = state_ << bit_count | bits;

    // What the reader will give back says which of its symbol's slots each lane gets.
    uint64_t places = state_ % choices;
    state_ = state_ / choices << (8 * lanes);
#pragma GCC unroll 5
    for (size_t byte = 0; byte < lanes; ++byte) {
      const SlotRange range = range_of(lanes - 1 - byte);
      const uint64_t other_places = byte + 1 == lanes ? 0 : Divide(places, range.count);
      state_ |= (range.first + places - other_places * range.count) << (8 * byte);
      places = other_places;
    }
  }

  // Returns the byte after the group.
  char* Finish() {
    std::memcpy(out_, &state_, sizeof state_);
    return out_ + (BitWidth(state_) + 7) / 8;
  }

 private:
  // By multiplying, which is exact for numbers as small as the places of a step.
  TILEGRAPH_ALWAYS_INLINE static uint64_t Divide(uint64_t places, uint16_t slots) {
    static constexpr auto kInverses = [] {  // 2^63 / slots, rounded up.
      std::array<uint64_t, kTableSlots + 1> inverses{};
      for (uint64_t i = 1; i <= kTableSlots; ++i) inverses[i] = (UINT64_MAX >> 1) / i + 1;
      return inverses;
    }();
    assert(places >> (8 * kMaxLanes) == 0 && slots <= kTableSlots);
    return static_cast<uint64_t>(Uint128{2 * places} * kInverses[slots] >> 64);
  }

  // Writes the fewest low bytes of the state, which are just those that a reader's refill takes.
  TILEGRAPH_ALWAYS_INLINE void MoveOutUntilAtMost(uint64_t most) {
    // The widths tell how many, unless they come out equal and the state is still the larger.
    unsigned bits = (BitWidth(state_ | most) - BitWidth(most) + 7) & ~7U;
    bits += state_ >> bits > most ? 8U : 0U;
    assert(bits < 64);
    std::memcpy(out_, &state_, sizeof state_);
    out_ += bits / 8;
    state_ >>= bits;
  }

  char* out_;
  uint64_t state_ = 0;
};

}  // namespace tilegraph::codec
