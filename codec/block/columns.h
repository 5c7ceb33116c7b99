// A block that is coded by columns. "Number" is a free number of the raw bits, and a column's name
// stands for its numbers.
//
//   columns := number  style flags;  [number restart interval];  [number hash buckets]
//              [number common prefix size]
//              number  sections, less 1
//              for each: number shape;  number patches;  (number place;  number byte)*
//              with one section: number records, less 1
//              with more:        number runs, less 1;  kRunSections;  kRunLengths, each less 1
//              section*
//   section := if the shape has rows: number rows, less 1;  kLevels;  kRowLengths, each less 1
//              kScales
//              field*
//   field   := number: kGaps;  kFreshes
//              id:     kGaps;  kFreshes;  [kSizes];  the ids that are not in the table
//              bytes:  [kShared];  [kSizes];  the bytes
//
// A section holds the block's records of one shape. Its patches change bytes of the shape's
// constants, since a dictionary is often learned from the start of its file only. A row's level is
// the first field in which it differs from the row before.

#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/block/number_code.h"
#include "codec/block/shape.h"
#include "codec/entropy/length_class.h"

namespace tilegraph::codec::block {

enum StyleFlag : uint64_t {
  kValuesApart = 1,
  kWholeKeys = 2,
  kOwnRestartInterval = 4,
  kHashIndex = 8,
  kCommonPrefix = 16,
};

inline constexpr size_t kMaxSections = 32;

// A section's records times its shape's fields. It bounds a decoder's memory.
inline constexpr size_t kMaxCells = size_t{1} << 20;

// In the steps of an id field, this stands for an id that is spelled out. The others are one more
// than those of a number field, and ranks are taken modulo 2^32.
inline constexpr uint64_t kSpelledId = 0;
inline constexpr uint64_t kRankMask = UINT32_MAX;

// The rule of the steps that are no gaps.
inline GapRule FreshRule(const Field& field) {
  return field.guess == Guess::kNothing ? GapRule::kUp : GapRule::kEither;
}

// The context of a row's scale and of its first leaf: its length, by half octaves from 8 on.
inline unsigned RowContext(uint32_t length) {
  // A table for short rows, because compilers branch on the formula.
  static constexpr uint8_t kOfShort[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  8,  8,
                                         8,  9,  9,  9,  9,  10, 10, 10, 10, 10, 10,
                                         10, 10, 11, 11, 11, 11, 11, 11, 11, 11};
  if (length < std::size(kOfShort)) return kOfShort[length];
  return static_cast<unsigned>(std::min<size_t>(LengthClass<1>::Of(length) + 2, kContexts - 1));
}

// The gaps in the leaf of a shorter row have its length as their context. A longer row says how
// wide they are, as its *scale*.
inline constexpr unsigned kShortestScaledRow = 8;
inline uint8_t ContextOfScale(uint64_t scale) {
  return static_cast<uint8_t>(kShortestScaledRow + scale);
}
inline constexpr uint64_t kMaxScale = kContexts - 1 - kShortestScaledRow;

// What a field before the leaf says in a row. The first row has the leaf as its level.
inline Change ChangeAt(size_t field, size_t level, size_t leaf) {
  const size_t first = level & (0 - size_t{level != leaf});
  return static_cast<Change>((field >= first) + ((field > first) | (level == leaf)));
}

}  // namespace tilegraph::codec::block
