#include "codec/block/learn/spots.h"

#include <bitset>

#include "codec/block/learn/field_estimate.h"

namespace tilegraph::codec::block {
namespace {

// The search for fields takes time with the square of this.
constexpr size_t kMostSpots = 24;

constexpr int32_t kFarthestSpot = 160;
constexpr uint32_t kWindowBytes = 7;

class SpotFinder {
 public:
  explicit SpotFinder(const Region& region)
      : region_(region),
        examples_(region.group().examples),
        starts_(region.places(region.anchors().front())),
        ends_(region.places(region.anchors().back())) {}

  // Looks at the places from `first` to `last` bytes after the anchor. The bytes between them are
  // in each example, and belong to one piece.
  void Scan(uint8_t anchor, int32_t first, int32_t last) {
    std::vector<size_t> values{256};  // Of each column, and of the unknown ones around them.
    for (int32_t offset = first; offset < last; ++offset) {
      values.push_back(ValuesInColumn({anchor, offset}));
    }
    values.push_back(256);
    for (int32_t offset = first; offset <= last; ++offset) {
      const size_t before = values[static_cast<size_t>(offset - first)];
      const size_t after = values[static_cast<size_t>(offset - first) + 1];
      const Spot spot{anchor, offset};
      if (offset == 0 || (before == 1 && after == 1)) continue;
      if (before == 1 || after == 1) {
        scored_.emplace_back(
            2 + static_cast<double>(RunOfConstants(values, static_cast<size_t>(offset - first))),
            spot);
        continue;
      }
      const double forwards = Surprise(spot, true), backwards = Surprise(spot, false);
      // Whichever side recurs must not foretell the other.
      const bool breaks = (forwards > 0.25 || backwards > 0.25) &&
                          (forwards < 0 || forwards > 0.1) && (backwards < 0 || backwards > 0.1);
      const bool alphabet_changes = std::max(before, after) > 4 * std::min(before, after);
      const double score = (breaks ? 3 * std::max(forwards, backwards) : 0) + alphabet_changes;
      if (score > 0 || offset % 4 == 0) scored_.emplace_back(score, spot);
    }
  }

  std::vector<Spot> Best() {
    std::ranges::stable_sort(scored_, std::greater(), &std::pair<double, Spot>::first);
    std::vector<Spot> spots;
    for (const uint8_t anchor : region_.anchors()) spots.push_back({anchor, 0});
    for (const auto& [score, spot] : scored_) {
      // Those without any sign are only taken while they cost little.
      if (spots.size() < (score > 0 ? kMostSpots : kMostSpots / 4)) spots.push_back(spot);
    }
    return spots;
  }

 private:
  // The length of the constant that begins or ends after `values[before]`.
  static size_t RunOfConstants(const std::vector<size_t>& values, size_t before) {
    size_t run = 0;
    while (values[before] == 1 ? values[before - run] == 1 : values[before + 1 + run] == 1) ++run;
    return run;
  }

  size_t ValuesInColumn(Spot spot) const {
    std::bitset<256> seen;
    const std::vector<uint32_t>& places = region_.places(spot.anchor);
    for (size_t i = 0; i < examples_.size(); ++i) {
      seen.set(static_cast<uint8_t>(examples_[i].bytes[int64_t{places[i]} + spot.offset]));
    }
    return seen.count();
  }

  // Among examples that agree in the bytes on one side of the spot, the share that disagree in the
  // first byte on the other. Negative if too few agree.
  double Surprise(Spot spot, bool forwards) {
    near_.Reset(examples_.size());
    beyond_.resize(examples_.size());
    surprises_.clear();
    const std::vector<uint32_t>& places = region_.places(spot.anchor);
    for (size_t i = 0; i < examples_.size(); ++i) {
      const uint32_t at = places[i] + static_cast<uint32_t>(spot.offset);
      const uint32_t size = std::min(kWindowBytes, forwards ? at - starts_[i] : ends_[i] - at);
      const char* const bytes = examples_[i].bytes + at;
      const uint64_t window =
          size == 0 ? 0 : LoadNumber(forwards ? bytes - size : bytes, size, true);
      const bool is_edge = at == (forwards ? ends_[i] : starts_[i]);
      beyond_[i] = is_edge ? 0 : static_cast<uint8_t>(bytes[forwards ? 0 : -1]);
      if (beyond_[near_.Add(window)] != beyond_[i]) surprises_.push_back(window << 8 | beyond_[i]);
    }
    const size_t repeats = examples_.size() - near_.distinct();
    if (repeats < 6) return -1;
    across_.Reset(surprises_.size());
    for (const uint64_t surprise : surprises_) across_.Add(surprise);
    return std::min(1.0, static_cast<double>(across_.distinct()) /
                             static_cast<double>(std::min(repeats, near_.distinct())));
  }

  const Region& region_;
  const std::vector<Example>& examples_;
  const std::vector<uint32_t>& starts_;
  const std::vector<uint32_t>& ends_;
  std::vector<std::pair<double, Spot>> scored_;
  Tally near_, across_;
  std::vector<uint8_t> beyond_;      // For each example, the byte on the other side.
  std::vector<uint64_t> surprises_;  // Windows with another such byte than at their first time.
};

}  // namespace

std::vector<Spot> ProposeSpots(const Region& region) {
  SpotFinder finder(region);
  const std::vector<uint8_t>& anchors = region.anchors();
  for (size_t piece = 0; piece + 1 < anchors.size(); ++piece) {
    const std::vector<uint32_t>& starts = region.places(anchors[piece]);
    const std::vector<uint32_t>& ends = region.places(anchors[piece + 1]);
    uint32_t shortest = UINT32_MAX, longest = 0;
    for (size_t i = 0; i < starts.size(); ++i) {
      shortest = std::min(shortest, ends[i] - starts[i]);
      longest = std::max(longest, ends[i] - starts[i]);
    }
    const int32_t reach = std::min(static_cast<int32_t>(shortest), kFarthestSpot);
    finder.Scan(anchors[piece], 0, reach);
    if (static_cast<uint32_t>(reach) < longest) finder.Scan(anchors[piece + 1], -reach, 0);
  }
  return finder.Best();
}

}  // namespace tilegraph::codec::block
