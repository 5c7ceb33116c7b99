// Lists the later vertices that a row is likely to link to. Its work is capped for each link.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/archive/triadic/row.h"

namespace tilegraph::codec::triadic {

class CandidateFinder {
 public:
  CandidateFinder(const Skeleton& skeleton, std::span<VertexState> vertices)
      : skeleton_(skeleton), vertices_(vertices) {}

  // Fills in the row's vias and candidates.
  void Find(Row* row);

 private:
  struct Twin {
    uint32_t vertex;
    uint32_t shared;
    uint32_t score;
  };

  void FollowVias(Row* row);
  void FindTwins(const Row& row);
  void FollowPattern(Pattern pattern, uint32_t earlier, uint32_t score, Row* row);
  Candidate& List(uint32_t vertex, Row* row);

  const Skeleton& skeleton_;
  std::span<VertexState> vertices_;
  std::vector<Twin> twins_;
};

}  // namespace tilegraph::codec::triadic
