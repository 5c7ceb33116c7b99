#include "adapters/traversal/visited_set.h"

#include <random>
#include <set>

#include <gtest/gtest.h>

namespace tilegraph::test {
namespace {

// Ids of 25 and 26 bits make the set change between its flags and its table.
TEST(VisitedSet, AgreesWithASetAcrossRepresentationsAndReuse) {
  std::mt19937_64 random(1);
  VisitedSet visited;
  for (const unsigned id_bits : {64U, 4U, 26U, 12U, 64U, 25U, 18U, 40U, 24U}) {
    std::set<VertexId> members;
    std::vector<VertexId> expected;
    std::vector<VertexId> all_candidates;
    visited.RecordOrigins();
    const size_t candidate_count = id_bits == 25 ? 400'000 : 20'000;
    while (all_candidates.size() < candidate_count) {
      std::vector<VertexId> candidates(random() % 700);
      for (VertexId& vertex : candidates) {
        vertex = random() >> (64 - id_bits);
        if (random() % 4 == 0 && !expected.empty()) vertex = expected[random() % expected.size()];
        if (random() % 300 == 0) vertex = random() % 2 == 0 ? 0 : UINT64_MAX >> (64 - id_bits);
      }
      const auto member = std::find_if(candidates.begin(), candidates.end(),
                                       [&](VertexId vertex) { return members.contains(vertex); });
      ASSERT_EQ(visited.FindFirstMember(candidates), size_t(member - candidates.begin()));
      visited.Insert(candidates);
      for (const VertexId vertex : candidates) {
        if (members.insert(vertex).second) {
          ASSERT_EQ(visited.GetOrigin(expected.size()), all_candidates.size());
          expected.push_back(vertex);
        }
        all_candidates.push_back(vertex);
      }
    }
    ASSERT_EQ(visited.TakeVertices(), expected) << id_bits << " bits";
  }
}

}  // namespace
}  // namespace tilegraph::test
