#include "codec/archive/triadic/range_map.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace tilegraph::codec::triadic {

RangeMap::RangeMap(std::span<const VertexState> vertices)
    : vertices_(vertices), ranges_(2 * std::bit_ceil(vertices.size())) {
  const size_t leaves = ranges_.size() / 2;
  for (size_t v = 0; v < vertices.size(); ++v) ranges_[leaves + v].open = vertices[v].open();
  for (size_t i = leaves; i-- > 1;) ranges_[i].open = ranges_[2 * i].open + ranges_[2 * i + 1].open;
}

uint32_t RangeMap::StartRow(const Row& row) {
  row_ = row.vertex;
  landmarks_.clear();
  for (const Candidate& candidate : row.candidates) {
    const uint32_t open = vertices_[candidate.vertex].open();
    if (candidate.answer == Answer::kNotAsked && open > 0) continue;
    landmarks_.push_back({candidate.vertex, open, Flag(candidate.answer == Answer::kYes)});
  }
  std::ranges::sort(landmarks_, {}, &Landmark::vertex);
  landmarks_.push_back({UINT32_MAX, 0, 0});
  uint32_t open = 0;
  uint32_t linked = 0;
  for (Landmark& landmark : landmarks_) {
    open += std::exchange(landmark.open, open);
    linked += std::exchange(landmark.linked, linked);
  }
  return row.open_later - open;
}

Survey RangeMap::Look(Range range, uint32_t landmark, uint32_t landmarks_end) const {
  const RangeHistory& history = ranges_[(ranges_.size() / 2 + range.first) >> range.level];
  const uint8_t age = history.last_row == 0 ? 0 : HalfOctave(row_ + 1 - history.last_row);
  const Landmark* const first = &landmarks_[landmark];
  if (first->vertex >= range.end()) return {range, &history, history.open, landmark, 0, age};

  const Landmark* const end = std::ranges::lower_bound(first, &landmarks_[landmarks_end],
                                                       range.end(), {}, &Landmark::vertex);
  const auto held = static_cast<uint32_t>(end - first);
  const uint32_t linked = end->linked - first->linked;
  return {range,
          &history,
          history.open - (end->open - first->open),
          landmark + held,
          Join(Octave(linked, 3), Octave(held - linked, 3), 4),
          age};
}

void RangeMap::Record(const Row& row) {
  const uint32_t now = row.vertex + 1;
  for (const uint32_t vertex : row.found) {
    size_t half = 0;
    for (size_t i = ranges_.size() / 2 + vertex; i > 1; half = i % 2, i /= 2) {
      RangeHistory& range = ranges_[i];
      --range.open;
      range.last_halves = static_cast<uint8_t>(size_t{range.last_halves} << 1 | half);
      if (range.last_row == now) continue;
      const int pause = FixedLog(now - range.last_row);
      range.pause =
          static_cast<uint16_t>(range.last_row == 0 ? pause : (3 * range.pause + pause) / 4);
      range.last_row = now;
    }
  }
}

}  // namespace tilegraph::codec::triadic
