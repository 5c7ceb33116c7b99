// What all comparisons of the product with the reference decoder need.

#pragma once

#include <random>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "tests/reference/decoder/arc.h"
#include "tests/reference/decoder/bytes.h"
#include "tests/reference/decoder/modes.h"
#include "tests/support/checks.h"
#include "tests/support/graph_model.h"

namespace tilegraph::test {

class ReferenceTest : public testing::Test {
 protected:
  ReferenceTest() { reference::ForgetModes(); }

  static void ExpectEveryModeOf(std::string_view prefix) {
    EXPECT_THAT(reference::MissedModes(prefix), testing::IsEmpty());
  }

  uint64_t Below(uint64_t bound) { return random_() % bound; }

  // Each width from 0 to `most_bits` bits is about as likely as any other.
  uint64_t OfAnyWidth(unsigned most_bits) {
    return random_() >> (64 - most_bits) >> Below(most_bits);
  }

  void ChangeOneByte(std::string* bytes) {
    const uint64_t flipped = Below(2) == 0 ? uint64_t{1} << Below(8) : 1 + Below(255);
    char& byte = (*bytes)[Below(bytes->size())];
    byte = static_cast<char>(static_cast<uint8_t>(byte) ^ flipped);
  }

  std::mt19937_64 random_{1};
};

template <typename Arcs>
std::vector<Edge> AsEdges(const Arcs& arcs) {
  std::vector<Edge> edges;
  edges.reserve(arcs.size());
  for (const reference::Arc& arc : arcs) edges.push_back({arc.source, arc.target});
  return edges;
}

// Whether the reference decoder finds no broken rule while `decode` runs.
template <typename Decode>
bool IsWellFormed(const Decode& decode) {
  try {
    decode();
    return true;
  } catch (const reference::Malformed&) {
    return false;
  }
}

}  // namespace tilegraph::test
