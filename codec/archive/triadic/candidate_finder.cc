#include "codec/archive/triadic/candidate_finder.h"

#include <algorithm>
#include <tuple>

namespace tilegraph::codec::triadic {
namespace {

// The caps on work. A row follows this many paths for each open link and for each via.
constexpr uint64_t kPathsPerOpenLink = 64;
constexpr uint64_t kPathsPerVia = 32;
constexpr uint32_t kTwinsPerVia = 8;
constexpr uint64_t PatternLength(uint64_t open) { return 4 * open + 8; }

// A neighbour in common says less the more neighbours it has.
uint32_t ScoreOfVia(const VertexState& via) { return (1U << 16) / via.degree() + 1; }

}  // namespace

void CandidateFinder::Find(Row* row) {
  const uint32_t u = row->vertex;
  row->candidates.clear();
  row->vias.clear();
  for (uint32_t at = vertices_[u].begin; at < vertices_[u].next; ++at) {
    const uint32_t via = skeleton_.neighbors[at];
    row->vias.push_back({via, vertices_[via].open(), skeleton_.ways[at], {}});
  }
  std::ranges::sort(row->vias, [](const Via& a, const Via& b) {
    return std::tie(a.open, b.vertex) < std::tie(b.open, a.vertex);
  });
  FollowVias(row);

  FindTwins(*row);
  row->twin_likeness = 0;
  row->pattern_fit = {};
  for (unsigned i = 0; i < twins_.size(); ++i) {
    const uint64_t shared = twins_[i].shared;
    const uint64_t score = 3072 * shared / (row->vias.size() + 1) / (i + 1);
    if (i == kTwin) row->twin_likeness = static_cast<uint8_t>(1 + 6 * shared / row->vias.size());
    FollowPattern(Pattern(i), twins_[i].vertex, static_cast<uint32_t>(score), row);
  }
  if (u >= 1) FollowPattern(kLastRow, u - 1, 1024, row);
  if (u >= 2) FollowPattern(kRowBeforeLast, u - 2, 1024, row);
  if (u >= 1) FollowPattern(kLastRowMovedUp, u - 1, 512, row);
}

// Each via gets an equal share of the paths, and passes on what it does not need.
void CandidateFinder::FollowVias(Row* row) {
  const auto vias = static_cast<uint32_t>(row->vias.size());
  uint64_t paths = kPathsPerOpenLink * row->open + kPathsPerVia * vias;
  for (uint32_t i = 0; i < vias; ++i) {
    const VertexState& via = vertices_[row->vias[i].vertex];
    const auto taken = static_cast<uint32_t>(std::min<uint64_t>(via.open(), paths / (vias - i)));
    paths -= taken;
    const uint32_t score = ScoreOfVia(via);
    for (uint32_t at = via.next; at < via.next + taken; ++at) {
      Candidate& candidate = List(skeleton_.neighbors[at], row);
      candidate.score += score;
      if (candidate.shared++ > 0) continue;
      candidate.via = i;
      candidate.via_way = skeleton_.ways[at];
    }
  }
}

// Looks among the last few vertices before this one in each via's list.
void CandidateFinder::FindTwins(const Row& row) {
  twins_.clear();
  for (const Via& entry : row.vias) {
    const VertexState& via = vertices_[entry.vertex];
    const uint32_t here = via.next - 1;
    for (uint32_t at = here - std::min(here - via.begin, kTwinsPerVia); at < here; ++at) {
      const uint32_t vertex = skeleton_.neighbors[at];
      VertexState& state = vertices_[vertex];
      if (state.open() == 0) continue;
      if (state.slot >= twins_.size() || twins_[state.slot].vertex != vertex) {
        state.slot = static_cast<uint32_t>(twins_.size());
        twins_.push_back({vertex, 0, 0});
      }
      ++twins_[state.slot].shared;
    }
  }
  for (Twin& twin : twins_) {
    const uint32_t open = vertices_[twin.vertex].open();
    const uint32_t misfit = std::max(open, row.open) - std::min(open, row.open);
    twin.score = static_cast<uint32_t>((uint64_t{twin.shared} << 16) /
                                       (row.vias.size() + row.open + misfit));
  }
  const auto best = twins_.begin() + std::min<ptrdiff_t>(std::ssize(twins_), 2);
  std::ranges::partial_sort(twins_, best, [](const Twin& a, const Twin& b) {
    return std::tie(a.score, a.vertex) > std::tie(b.score, b.vertex);
  });
  twins_.erase(best, twins_.end());
}

void CandidateFinder::FollowPattern(Pattern pattern, uint32_t earlier, uint32_t score, Row* row) {
  const VertexState& state = vertices_[earlier];
  row->pattern_fit[pattern] = Difference(state.open(), row->open, 3);
  const uint64_t taken = std::min<uint64_t>(state.open(), PatternLength(row->open));
  for (uint32_t at = state.next; at < state.next + taken; ++at) {
    const uint32_t vertex = skeleton_.neighbors[at] + Flag(pattern == kLastRowMovedUp);
    if (vertex == skeleton_.size()) break;
    Candidate& candidate = List(vertex, row);
    candidate.score += score;
    if (candidate.patterns == 0) candidate.pattern_way = skeleton_.ways[at];
    candidate.patterns |= static_cast<uint8_t>(1 << pattern);
  }
}

Candidate& CandidateFinder::List(uint32_t vertex, Row* row) {
  VertexState& state = vertices_[vertex];
  if (row->FindCandidate(vertex, state) == nullptr) {
    state.slot = static_cast<uint32_t>(row->candidates.size());
    row->candidates.push_back({.vertex = vertex});
  }
  return row->candidates[state.slot];
}

}  // namespace tilegraph::codec::triadic
