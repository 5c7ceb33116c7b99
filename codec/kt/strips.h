// The model for a sequence of strips. A strip is its two counts, of the submatrices left of the
// diagonal and of the others, and then those two sides, each walked away from the diagonal.

#pragma once

#include <cassert>
#include <span>
#include <utility>

#include "codec/kt/arc_writer.h"
#include "codec/kt/sides.h"

namespace tilegraph::codec {

// What may stand in the place of a left count.
inline constexpr unsigned kEndMark = 0;          // The strips that are left are empty.
inline constexpr unsigned kEmptyStripsMark = 1;  // A run follows: the empty strips, less one.
inline constexpr unsigned kStripMarks = 2;

template <typename Coder>
TILEGRAPH_ALWAYS_INLINE uint64_t CodeEmptyStrips(Coder* coder, uint64_t run) {
  Lanes<1> symbol{};
  std::array<uint64_t, 1> runs{run};
  CodeRuns(coder, {kEmptyStripsContext}, &symbol, &runs);
  return runs[0];
}

// The columns of a strip that a reader needs. It may get some on either side as well.
struct ColumnRange {
  uint64_t first = 0;
  uint64_t last = UINT64_MAX;
};

// What comes before a strip's sides.
struct StripHead {
  uint64_t number = 0;
  uint32_t left = 0;
  uint32_t right = 0;

  uint32_t size() const { return left + right; }
};

// Codes the `wanted` columns of a strip whose submatrices start at `submatrices`, and sets `strip`
// to the places of those that were done. False if malformed.
template <unsigned kNibbles, typename Coder, typename Pointer>
TILEGRAPH_ALWAYS_INLINE bool CodeSides(Coder* coder, const Frame& frame, const StripHead& head,
                                       ColumnRange wanted, Pointer submatrices, Strip* strip) {
  const auto at = [&](uint32_t place) __attribute__((always_inline)) {
    if constexpr (kKeeps<Pointer>) {
      return submatrices + place;
    } else {
      return nullptr;
    }
  };
  const uint64_t diagonal = frame.Diagonal(head.number);
  const bool right_is_wanted = head.right > 0 && wanted.last >= diagonal;
  *strip = {head.number, head.left, head.left};

  if (head.left > 0) {
    if (head.left > diagonal) return false;
    // To get to the right side, a reader has to pass all of this one.
    const Side side{diagonal - 1, head.left, diagonal - head.left, FirstRunContext(kNibbles),
                    right_is_wanted ? 0 : wanted.first};
    const uint32_t done = CodeSide<kNibbles, kLeftwards>(coder, side, at(head.left - 1));
    if (done == kBadSide) return false;
    strip->begin -= done;
  }
  if (right_is_wanted) {
    const uint64_t further_columns = frame.last_column - diagonal;
    if (head.right - 1 > further_columns) return false;
    const Side side{diagonal, head.right, further_columns - (head.right - 1),
                    FirstRunContext(kNibbles), wanted.last};
    const uint32_t done = CodeSide<kNibbles, kRightwards>(coder, side, at(head.left));
    if (done == kBadSide) return false;
    strip->end += done;
  }
  return true;
}

// Writes `strips` of `list`, and that no other comes up to `last_strip`.
template <unsigned kNibbles, typename Coder>
TILEGRAPH_ALWAYS_INLINE void WriteStrips(Coder* coder, const SubmatrixList& list,
                                         std::span<const Strip> strips, uint64_t last_strip) {
  assert(!strips.empty() && strips.back().number <= last_strip);
  uint64_t expected = strips[0].number;
  uint32_t size_before = 0;
  const auto write_mark = [&](unsigned mark) __attribute__((always_inline)) {
    uint32_t none = 0;
    CodeCount(coder, CountContext(kLeftCountContext, size_before), kStripMarks, mark, &none);
    size_before = 0;
  };
  for (const Strip& strip : strips) {
    if (strip.number != expected) {
      write_mark(kEmptyStripsMark);
      CodeEmptyStrips(coder, strip.number - expected - 1);
    }
    const Submatrix* const first = list.submatrices.data() + strip.begin;
    const uint64_t diagonal = list.frame.Diagonal(strip.number);
    StripHead head{strip.number};
    // Often all are on one side. If not all are left, the loop meets one that ends it.
    if (first[strip.size() - 1].column < diagonal) {
      head.left = strip.size();
    } else {
      while (first[head.left].column < diagonal) ++head.left;
    }
    head.right = strip.size() - head.left;
    CodeCount(coder, CountContext(kLeftCountContext, size_before), kStripMarks, kStripMarks,
              &head.left);
    CodeCount(coder, CountContext(kRightCountContext, head.left), 0, 0, &head.right);
    Strip done{};
    [[maybe_unused]] const bool fits =
        CodeSides<kNibbles>(coder, list.frame, head, {}, first, &done);
    assert(fits && done.size() == strip.size());
    size_before = strip.size();
    expected = strip.number + 1;
  }
  if (strips.back().number != last_strip) write_mark(kEndMark);
}

// Reads the heads of the strips from `first_strip` to `last_strip`, which may come before the
// writer's last. Between two calls of Next(), its user reads the strip's sides.
template <typename Coder>
class StripHeadReader {
 public:
  // The strips may have `capacity` submatrices in all.
  TILEGRAPH_ALWAYS_INLINE StripHeadReader(Coder* coder, uint64_t first_strip, uint64_t last_strip,
                                          uint32_t capacity)
      : coder_(coder), next_(first_strip), last_(last_strip), room_(capacity) {
    assert(first_strip <= last_strip);
  }

  // False if no strip is left, or if the bytes are malformed.
  [[nodiscard]] TILEGRAPH_ALWAYS_INLINE bool Next(StripHead* head) {
    if (ended_) return false;
    for (;;) {
      const unsigned context = CountContext(kLeftCountContext, size_before_);
      const unsigned symbol = CodeCount(coder_, context, kStripMarks, 0, &head->left);
      if (symbol >= kStripMarks) break;
      // A mark always follows a strip, so this loop runs twice at most.
      if (std::exchange(size_before_, 0) == 0) return false;
      const uint64_t run = symbol == kEndMark ? UINT64_MAX : CodeEmptyStrips(coder_, 0);
      ended_ = run >= last_ - next_;
      if (ended_) return false;
      next_ += run + 1;
    }
    CodeCount(coder_, CountContext(kRightCountContext, head->left), 0, 0, &head->right);
    size_before_ = head->size();
    if (size_before_ == 0 || size_before_ > room_) return false;
    room_ -= size_before_;
    head->number = next_++;
    ended_ = head->number == last_;
    return true;
  }

  // Whether all strips have been read. If not, Next() has met malformed bytes.
  bool ended() const { return ended_; }

 private:
  Coder* const coder_;
  uint64_t next_;
  const uint64_t last_;
  uint32_t room_;
  uint32_t size_before_ = 0;  // 0 at the start, and after a mark.
  bool ended_ = false;
};

// Reads whole strips into `arcs`, by way of `buffer`, which must be able to hold them all. False if
// malformed.
template <unsigned kNibbles, typename Coder>
TILEGRAPH_ALWAYS_INLINE bool ReadStrips(Coder* coder, const Frame& frame, uint64_t first_strip,
                                        uint64_t last_strip, std::span<Submatrix> buffer,
                                        ArcWriter* arcs) {
  StripHeadReader heads(coder, first_strip, last_strip, static_cast<uint32_t>(buffer.size()));
  for (StripHead head; heads.Next(&head);) {
    Strip strip{};
    if (!CodeSides<kNibbles>(coder, frame, head, {}, buffer.data(), &strip)) return false;
    arcs->Add<kNibbles>(strip.number, buffer.subspan(strip.begin, strip.size()));
  }
  return heads.ended();
}

}  // namespace tilegraph::codec
