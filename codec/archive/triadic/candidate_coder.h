// Asks about a row's candidates, best first, with one bit each.

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/archive/triadic/row.h"
#include "codec/entropy/context_net.h"

namespace tilegraph::codec::triadic {

class CandidateCoder {
 public:
  explicit CandidateCoder(std::span<VertexState> vertices) : vertices_(vertices) {}

  // Gives the candidates their answers, and adds the neighbours among them to `row->found`.
  void Code(BitChannel channel, Row* row);

 private:
  using Net = ContextNet<20>;

  void RankCandidates(const Row& row);
  Net::Contexts ContextsOf(const Row& row, const Candidate& candidate, size_t unasked) const;
  unsigned AnswerOf(const Row& row, uint32_t vertex) const;

  std::span<VertexState> vertices_;
  Net net_;

  // Of the present row.
  std::vector<uint64_t> ranking_;  // The vertex is in the low half.
  Outcomes<6> answers_;
  uint32_t misses_ = 0;  // Since the last link.
  uint32_t last_score_ = 0;
  std::array<Outcomes<3>, kPatterns> pattern_answers_;
};

}  // namespace tilegraph::codec::triadic
