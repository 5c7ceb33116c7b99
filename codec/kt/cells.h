// A side of 1 x 1 submatrices, or *cells*. They have no pattern to code, so each step holds the
// runs of two. If the count is odd, the second lane of the last step is idle.

#pragma once

#include "codec/kt/side_walk.h"

namespace tilegraph::codec {

// One step, for the cell at `place` in the walk and, if `two`, the next. False if malformed.
template <int kDirection, typename Coder, typename Pointer>
TILEGRAPH_ALWAYS_INLINE bool CodeCellPair(Coder* coder, const Lanes<2>& contexts, bool two,
                                          SideWalk<0, kDirection>* walk, Pointer first,
                                          int64_t place) {
  // A lone cell is both of them, which saves a branch.
  const int64_t near = place * kDirection;
  const int64_t far = near + int64_t{two} * kDirection;
  std::array<uint64_t, 2> runs{};
  if constexpr (!Coder::kReads) {
    runs = {walk->RunBetween(walk->column(), first[near].column),
            two ? walk->RunBetween(first[near].column, first[far].column) : 0};
  }
  Lanes<2> symbols{};
  CodeRuns(coder, contexts, &symbols, &runs);

  if (!walk->Pass(runs[0])) return false;
  const uint64_t near_column = walk->column();
  if (!walk->Pass(runs[1])) return false;
  if constexpr (Coder::kReads && kKeeps<Pointer>) {
    first[far].column = walk->column();
    first[near].column = near_column;  // Last, so that it stands if the cell is alone.
  }
  return true;
}

// As CodeSide(). A reader leaves the cells' patterns unset.
template <int kDirection, typename Coder, typename Pointer>
TILEGRAPH_ALWAYS_INLINE uint32_t CodeCells(Coder* coder, const Side& side, Pointer first) {
  SideWalk<0, kDirection> walk(side);
  const int64_t count = side.count;

  // The first run has a context of its own.
  const unsigned second_context = ContextOrIdle(count > 1, walk.NextContext(side.count));
  if (!CodeCellPair(coder, {side.first_run_context, second_context}, count > 1, &walk, first, 0)) {
    return kBadSide;
  }

  // Both runs of a later pair have the same one.
  int64_t done = 2;
  for (; done + 1 < count; done += 2) {
    if (kKeeps<Pointer> && walk.IsAtStop(walk.column())) return static_cast<uint32_t>(done);
    const unsigned context = walk.NextContext(static_cast<uint64_t>(count - done));
    if (!CodeCellPair(coder, {context, context}, true, &walk, first, done)) return kBadSide;
  }

  if (done < count &&
      !CodeCellPair(coder, {walk.NextContext(1), kIdleContext}, false, &walk, first, done)) {
    return kBadSide;
  }
  return side.count;
}

}  // namespace tilegraph::codec
