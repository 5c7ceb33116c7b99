#include "codec/archive/triadic/candidate_coder.h"

#include <algorithm>
#include <bit>

namespace tilegraph::codec::triadic {
namespace {

// The cap on work.
constexpr uint64_t MostQuestions(uint64_t open) { return 16 * open + 16; }

// How a vertex's known links divide into out, in and both: 0 to 15.
unsigned Habit(const VertexState& state) {
  const auto [out, in, both] = state.way_counts;
  const unsigned all = 1U + out + in + both;
  return Join(4U * out / all, 4U * in / all, 4);
}

}  // namespace

void CandidateCoder::Code(BitChannel channel, Row* row) {
  RankCandidates(*row);
  answers_ = {};
  pattern_answers_ = {};
  misses_ = 0;
  last_score_ = 0;
  for (size_t i = 0; i < ranking_.size() && row->open > 0; ++i) {
    VertexState& state = vertices_[static_cast<uint32_t>(ranking_[i])];
    Candidate& candidate = row->candidates[state.slot];
    const bool linked = net_.Code(channel, state.wanted_by == row->vertex + 1,
                                  ContextsOf(*row, candidate, ranking_.size() - i));
    candidate.answer = linked ? Answer::kYes : Answer::kNo;
    answers_.Add(linked);
    state.answers.Add(linked);
    misses_ = linked ? 0 : misses_ + 1;
    last_score_ = candidate.score;
    if (candidate.shared > 0) row->vias[candidate.via].answers.Add(linked);
    for (unsigned rest = candidate.patterns; rest != 0; rest &= rest - 1) {
      pattern_answers_[static_cast<size_t>(std::countr_zero(rest))].Add(linked);
    }
    if (!linked) continue;
    row->found.push_back(candidate.vertex);
    --row->open;
  }
}

void CandidateCoder::RankCandidates(const Row& row) {
  ranking_.clear();
  for (const Candidate& candidate : row.candidates) {
    if (vertices_[candidate.vertex].open() == 0) continue;
    ranking_.push_back(uint64_t{~candidate.score} << 32 | candidate.vertex);
  }
  const uint64_t most = MostQuestions(row.open);
  if (ranking_.size() > most) {
    std::ranges::nth_element(ranking_, ranking_.begin() + static_cast<ptrdiff_t>(most));
    ranking_.resize(most);
  }
  std::ranges::sort(ranking_);
}

unsigned CandidateCoder::AnswerOf(const Row& row, uint32_t vertex) const {
  if (vertex == row.vertex || vertex == vertices_.size()) return 4;
  const Candidate* candidate = row.FindCandidate(vertex, vertices_[vertex]);
  return candidate == nullptr ? 3 : static_cast<unsigned>(candidate->answer);
}

CandidateCoder::Net::Contexts CandidateCoder::ContextsOf(const Row& row, const Candidate& candidate,
                                                         size_t unasked) const {
  const uint32_t v = candidate.vertex;
  const VertexState& own = vertices_[row.vertex];
  const VertexState& other = vertices_[v];
  const Via via = candidate.shared > 0 ? row.vias[candidate.via] : Via{0, 0, Way::kUnknown, {0}};
  const int urn = FixedLog(uint64_t{row.open} * other.open()) - FixedLog(row.open_later);
  const auto answers_in = [&](Pattern pattern) {
    return (candidate.patterns >> pattern & 1) != 0 ? pattern_answers_[pattern].bits : 0U;
  };
  const uint32_t age = other.known() == 0 ? 0 : row.vertex + 2 - other.last_row;
  const uint8_t beside = Join(AnswerOf(row, v - 1), AnswerOf(row, v + 1), 5);
  const uint8_t path_ways = Join(Number(via.way), Number(candidate.via_way), 4);
  const uint8_t earlier_ways = Join(Number(candidate.pattern_way), other.recent_ways & 3U, 4);
  return {
      // Triangles.
      Join(HalfOctave(candidate.score, 63), Flag(candidate.score == last_score_), 2),
      Join(HalfOctave(candidate.shared, 15), HalfOctave(other.known() - candidate.shared, 15), 16),
      Join(Octave(candidate.shared, 7), HalfOctave(own.known() - candidate.shared, 31), 32),
      Join(via.answers.bits, Octave(via.open, 7), 8),
      // The urn.
      LogClass(urn, 48),
      Join(HalfOctave(other.open(), 31), Octave(row.open, 7), 8),
      Join(Difference(other.open(), row.open + row.found.size(), 7), Octave(other.open(), 7), 8),
      // The row so far.
      misses_ > 6 ? Join(1, HalfOctave(misses_), 128) : answers_.bits,
      Join(LogClass(FixedLog(unasked) - FixedLog(row.open), 15), Octave(row.found.size(), 7), 8),
      // Patterns.
      Join(candidate.patterns, row.twin_likeness, 8),
      Join(answers_in(kTwin), Join(Flag(row.twin_likeness > 4), row.pattern_fit[kTwin], 8), 16),
      Join(answers_in(kSecondTwin), answers_in(kRowBeforeLast), 16),
      Join(answers_in(kLastRow), row.pattern_fit[kLastRow], 8),
      Join(answers_in(kLastRowMovedUp), row.pattern_fit[kLastRowMovedUp], 8),
      // The candidate's place and past.
      HalfOctave(v - row.vertex),
      Join(beside, Difference(other.open(), vertices_[v - 1].open(), 2), 5),
      Join(HalfOctave(age, 63), other.answers.bits & 1U, 2),
      Join(other.answers.bits, Difference(other.degree(), own.degree(), 3), 8),
      // Directions.
      Join(path_ways, earlier_ways, 16),
      Join(Habit(own), Habit(other), 16),
  };
}

}  // namespace tilegraph::codec::triadic
