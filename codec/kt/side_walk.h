// A *side* is some submatrices of one strip, walked in one direction. Each is coded as its *run*,
// the number of empty ones passed on the way to it, and its pattern:
//
//   origin                 bound
//     . . X . X X . . . X . .       count 4, empties 8, runs 2 1 0 3

#pragma once

#include <cassert>
#include <type_traits>
#include <utility>

#include "codec/kt/contexts.h"

namespace tilegraph::codec {

// The step from one column to the next, and from one submatrix to the next in their array.
inline constexpr int kRightwards = 1;
inline constexpr int kLeftwards = -1;

// What writer and reader both know before they code a side.
struct Side {
  uint64_t origin;   // The first column that the walk meets.
  uint32_t count;    // At least 1.
  uint64_t empties;  // From the origin to the bound, so the runs add up to this at most.
  unsigned first_run_context;
  uint64_t stop;  // A reader that keeps submatrices may end once it has come to this column.
};

// Returned in the place of a count by a reader whose runs pass the bound.
inline constexpr uint32_t kBadSide = UINT32_MAX;

// The functions that code a side take a pointer to its first submatrix: to const for a writer. A
// reader that only has to get past the side gives nullptr itself, and so gets leaner code.
template <typename Pointer>
inline constexpr bool kKeeps = !std::is_null_pointer_v<Pointer>;

// Follows the runs of a side, and gives their contexts.
template <unsigned kNibbles, int kDirection>
class SideWalk {
 public:
  TILEGRAPH_ALWAYS_INLINE explicit SideWalk(const Side& side)
      : column_(side.origin - kStep),
        stop_(side.stop),
        empties_(side.empties),
        earlier_empties_(side.empties) {
    assert(side.count > 0);
  }

  // Call it once a step. A run is expected to be the empties over the submatrices that are left.
  // The empties are taken as they were a step earlier, so that a reader need not wait for them.
  TILEGRAPH_ALWAYS_INLINE unsigned NextContext(uint64_t submatrices_left) {
    // The quotient's width is about the difference of the widths, if that is positive.
    const uint64_t empties = std::exchange(earlier_empties_, empties_);
    // None are left only for a lane that will be idle.
    const uint64_t divisor = submatrices_left | 1;
    return RunContext(kNibbles, static_cast<unsigned>(__builtin_clzll(divisor) -
                                                      __builtin_clzll(empties | divisor)));
  }

  static uint64_t RunBetween(uint64_t from, uint64_t to) { return (to - from) * kStep - 1; }

  // Moves to the submatrix behind the run. False if that is past the bound.
  [[nodiscard]] TILEGRAPH_ALWAYS_INLINE bool Pass(uint64_t run) {
    column_ += (run + 1) * kStep;
    return !__builtin_sub_overflow(empties_, run, &empties_);
  }

  // Of the last submatrix passed. At first, the one before the origin.
  uint64_t column() const { return column_; }

  bool IsAtStop(uint64_t column) const {
    return kDirection == kRightwards ? column >= stop_ : column <= stop_;
  }

 private:
  static constexpr auto kStep = static_cast<uint64_t>(kDirection);  // Modulo 2^64.

  uint64_t column_;
  const uint64_t stop_;
  uint64_t empties_;
  uint64_t earlier_empties_;
};

}  // namespace tilegraph::codec
