#include "codec/archive/triadic/gap_coder.h"

#include <algorithm>
#include <bit>

namespace tilegraph::codec::triadic {
namespace {

// The first of several draws from an urn lies earlier than a single draw would. This is about how
// much that adds to its log odds of lying early, in a range that has `open` of `all` links.
int LeadOfFirstDraw(uint64_t draws, uint64_t open, uint64_t all) {
  constexpr uint64_t kHalfLogOfE = 185;
  return static_cast<int>(std::min((draws - 1) * open, 8 * all) * kHalfLogOfE / all);
}

// Open links for each four vertices.
uint64_t Density(const Survey& survey) { return uint64_t{survey.open} * 4 >> survey.range.level; }

}  // namespace

bool GapCoder::Code(BitChannel channel, std::span<const uint32_t> wanted, Row* row) {
  open_ahead_ = map_.StartRow(*row);
  landmark_ = 0;
  last_found_ = row->vertex;
  found_ = 0;
  for (uint32_t next = row->vertex + 1; row->open > 0;) {
    if (open_ahead_ < row->open) return false;
    const uint32_t target = channel.encoding() ? wanted[found_] : 0;
    const Range range{next, static_cast<uint8_t>(std::countr_zero(next))};
    Survey survey = map_.Look(range, landmark_, map_.landmark_count());
    if (AskWhole(channel, target < range.end(), *row, survey)) {
      survey = Narrow(channel, target, *row, survey);
      last_gaps_ = {Octave(survey.range.first - last_found_), last_gaps_[0]};
      last_found_ = survey.range.first;
      ++found_;
      row->found.push_back(last_found_);
      --row->open;
    }
    Pass(survey);
    next = survey.range.end();
  }
  return true;
}

Survey GapCoder::Narrow(BitChannel channel, uint32_t wanted, const Row& row, Survey whole) {
  halves_ = {};
  while (whole.range.level > 0) {
    const auto level = static_cast<uint8_t>(whole.range.level - 1);
    const Survey low = map_.Look({whole.range.first, level}, landmark_, whole.landmarks_end);
    const Survey high = map_.Look({low.range.end(), level}, low.landmarks_end, whole.landmarks_end);
    const bool is_low = AskLowerHalf(channel, wanted < low.range.end(), row, whole, low, high);
    halves_.Add(is_low);
    if (!is_low) Pass(low);
    whole = is_low ? low : high;
  }
  return whole;
}

bool GapCoder::AskWhole(BitChannel channel, bool holds, const Row& row, const Survey& whole) {
  if (whole.open == 0 || whole.open == open_ahead_) return whole.open > 0;
  const int prior = FixedLog(uint64_t{row.open} * whole.open) - FixedLog(open_ahead_ - whole.open) +
                    LeadOfFirstDraw(row.open, whole.open, open_ahead_);
  const auto [first, level] = whole.range;
  const VertexState& own = vertices_[row.vertex];
  const auto degrees = [&](uint32_t v) {
    return Join(Difference(whole.open, own.degree(), 3),
                Difference(vertices_[v].degree(), vertices_[v - 1].degree(), 3), 8);
  };
  const ContextNet<10>::Contexts contexts = {
      LogClass(prior, 48),
      Join(level, Capped(found_, 3), 4),
      Join(HalfOctave(first - last_found_, 63), Capped(found_, 3), 4),
      Join(Octave(first - row.vertex), Octave(row.found.size() - found_, 3), 4),
      Join(whole.age, Flag(level == 0), 2),
      whole.age == 0 ? uint8_t{255} : LogClass(whole.history->pause + prior, 48),
      Join(whole.landmarks, Capped(level, 15), 16),
      Join(HalfOctave(row.open, 15), Octave(own.known(), 7), 8),
      Join(Capped(last_gaps_[0], 15), Capped(last_gaps_[1], 15), 16),
      level == 0 ? Join(1, degrees(first), 128) : HalfOctave(Density(whole)),
  };
  return whole_net_.Code(channel, holds, contexts, prior);
}

bool GapCoder::AskLowerHalf(BitChannel channel, bool holds, const Row& row, const Survey& whole,
                            const Survey& low, const Survey& high) {
  if (low.open == 0 || high.open == 0) return high.open == 0;
  const int odds = FixedLog(low.open) - FixedLog(high.open);
  const int prior = odds + LeadOfFirstDraw(row.open, whole.open, open_ahead_);
  const auto [first, level] = low.range;
  const uint8_t fresher = Flag(low.age < high.age);
  const uint8_t pauses = low.age > 0 && high.age > 0
                             ? LogClass(low.history->pause - high.history->pause + odds, 32)
                             : Join(1, Join(Flag(low.age > 0), Flag(high.age > 0), 2), 128);
  const ContextNet<12>::Contexts contexts = {
      LogClass(prior, 32),
      Join(level, Octave(row.open, 7), 8),
      Join(Octave(uint64_t{first - last_found_} * 4 >> level, 15), Capped(found_, 3), 4),
      Join(Octave(first - row.vertex), Capped(level, 7), 8),
      Join(low.age, fresher, 2),
      Join(high.age, fresher, 2),
      pauses,
      Join(low.landmarks, high.landmarks, 16),
      Join(halves_.bits, Capped(level, 7), 8),
      Join(whole.history->last_halves & 15U, Capped(whole.age / 2U, 15), 16),
      Join(Octave(Density(low), 15), Octave(Density(high), 15), 16),
      Join(HalfOctave(vertices_[row.vertex].degree(), 31), Capped(last_gaps_[0] / 2U, 7), 8),
  };
  return half_net_.Code(channel, holds, contexts, prior);
}

void GapCoder::Pass(const Survey& survey) {
  open_ahead_ -= survey.open;
  landmark_ = survey.landmarks_end;
}

}  // namespace tilegraph::codec::triadic
