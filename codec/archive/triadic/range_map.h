// What is known about aligned ranges of vertices: their open links, when rows last linked into
// them, and which of the present row's candidates they hold.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/archive/triadic/row.h"

namespace tilegraph::codec::triadic {

// The 2^level vertices from `first` on, which is a multiple of that.
struct Range {
  uint32_t end() const { return first + (uint32_t{1} << level); }

  uint32_t first;
  uint8_t level;
};

struct RangeHistory {
  uint32_t open = 0;
  uint32_t last_row = 0;    // The last that linked into the range, counted from 1.
  uint16_t pause = 0;       // A running mean of the logarithm of the rows between such.
  uint8_t last_halves = 0;  // A bit for each recent link: whether it went to the upper half.
};

// A range as the present row sees it.
struct Survey {
  Range range;
  const RangeHistory* history;
  uint32_t open;  // Without the links of candidates that were asked about.

  // Landmarks are the candidates that were asked about, and those without open links.
  uint32_t landmarks_end;
  uint8_t landmarks;  // A context for how many the range has, with and without a link to the row.

  uint8_t age;  // A context for the rows since the last link into the range; 0 if there was none.
};

class RangeMap {
 public:
  explicit RangeMap(std::span<const VertexState> vertices);

  // Takes the row's answers. Returns the open links of later vertices that they leave.
  uint32_t StartRow(const Row& row);

  // The range's first landmark, if any, is number `landmark` in ascending order, and its last is
  // before `landmarks_end`.
  Survey Look(Range range, uint32_t landmark, uint32_t landmarks_end) const;
  uint32_t landmark_count() const { return static_cast<uint32_t>(landmarks_.size() - 1); }

  // Closes the links of a finished row.
  void Record(const Row& row);

 private:
  // The two counts are sums over the landmarks before this one.
  struct Landmark {
    uint32_t vertex;
    uint32_t open;
    uint32_t linked;
  };

  std::span<const VertexState> vertices_;
  std::vector<RangeHistory> ranges_;  // A binary heap: number 1 is all vertices.
  std::vector<Landmark> landmarks_;   // Ends with one that is beyond all vertices.
  uint32_t row_ = 0;
};

}  // namespace tilegraph::codec::triadic
