// Codes the links of a row that no candidate foresaw, in ascending order. Each is found by asking
// whether aligned ranges of vertices hold one: ever larger ranges first, then halves of the one
// that does. The urn of open links gives each answer its prior odds, and a net learns how nearness
// to the row, to its candidates and to recent links changes them.

#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/archive/triadic/range_map.h"
#include "codec/entropy/context_net.h"

namespace tilegraph::codec::triadic {

class GapCoder {
 public:
  explicit GapCoder(std::span<const VertexState> vertices) : vertices_(vertices), map_(vertices) {}

  // Adds the row's open links to `row->found`. An encoder passes them as `wanted`, ascending. False
  // on damage.
  bool Code(BitChannel channel, std::span<const uint32_t> wanted, Row* row);

  void Record(const Row& row) { map_.Record(row); }

 private:
  bool AskWhole(BitChannel channel, bool holds, const Row& row, const Survey& whole);
  bool AskLowerHalf(BitChannel channel, bool holds, const Row& row, const Survey& whole,
                    const Survey& low, const Survey& high);
  Survey Narrow(BitChannel channel, uint32_t wanted, const Row& row, Survey whole);
  void Pass(const Survey& survey);

  std::span<const VertexState> vertices_;
  RangeMap map_;
  ContextNet<10> whole_net_;
  ContextNet<12> half_net_;
  std::array<uint8_t, 2> last_gaps_{};  // Their octaves, over all rows.

  // Of the present row.
  uint32_t landmark_ = 0;    // The first that has not been passed.
  uint32_t open_ahead_ = 0;  // In the vertices that have not been passed.
  uint32_t last_found_ = 0;
  uint32_t found_ = 0;
  Outcomes<4> halves_;  // On the way down to the present link.
};

}  // namespace tilegraph::codec::triadic
