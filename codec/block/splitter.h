// Cuts a record into the fields of a shape. Only writers do that: a reader just joins the fields,
// so these rules are no part of the format.

#pragma once

#include <array>
#include <vector>

#include "codec/block/plain_block.h"
#include "codec/block/shape.h"

namespace tilegraph::codec::block {

// The places that every record has. A splitter's cuts are numbered after them.
enum Landmark : uint8_t { kKeyStart, kKeyEnd, kValueStart, kValueEnd, kLandmarks };

inline constexpr size_t kMaxCuts = 96;
using Places = std::array<uint32_t, kLandmarks + kMaxCuts>;

// Finds a place in a record. It starts `offset` bytes after the place `from`.
struct Cut {
  enum Rule : uint8_t {
    kThere,
    kAtSeparator,  // At the next `byte`.
    kAfterLength,  // After a byte, and as many more as its bits under the mask `byte` say.
    kAfterOnes,    // After a byte, and as many more as it has leading ones.
    kAfterVarint,  // After the next byte below 128.
  };

  // The result lies between 0 and the place `limit`.
  uint32_t Apply(const char* record, const uint32_t* places) const;

  uint8_t from = kKeyStart;
  uint8_t limit = kKeyEnd;
  int32_t offset = 0;
  Rule rule = kThere;
  uint8_t byte = 0;
  uint8_t bias = 0;  // Is taken off a length.
};

struct Splitter {
  // Returns the number of the cut's place.
  uint8_t Add(const Cut& cut);

  // Sets `bounds` to where each field starts in the record, and the last one ends. False if the
  // fields are out of order, or one is not of its width.
  bool Split(const Shape& shape, const char* bytes, const Record& record, uint32_t* bounds) const;

  std::vector<Cut> cuts;
  std::vector<uint8_t> ends;  // The place of each field's end.
};

inline void SetLandmarks(const Record& record, uint32_t* places) {
  places[kKeyStart] = 0;
  places[kKeyEnd] = record.key_size - kTrailerBytes;
  places[kValueStart] = record.key_size;
  places[kValueEnd] = record.size;
}

}  // namespace tilegraph::codec::block
