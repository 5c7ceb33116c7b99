// What the stages of the triadic coder share. Row u holds u's links to later vertices.

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/archive/triadic/contexts.h"
#include "codec/archive/triadic/skeleton.h"

namespace tilegraph::codec::triadic {

struct VertexState {
  // Its links to the rows that are still to come.
  uint32_t open() const { return end - next; }
  uint32_t known() const { return next - begin; }
  uint32_t degree() const { return end - begin; }

  // Into the skeleton's links. Those in [begin, next) lead to the rows coded so far.
  uint32_t begin = 0;
  uint32_t next = 0;
  uint32_t end = 0;

  uint32_t slot = 0;       // In a list of the present row, if that entry names this vertex.
  uint32_t last_row = 0;   // The last that named this vertex, counted from 1.
  uint32_t wanted_by = 0;  // Encoder only: the present row, counted from 1, if it will.

  // The ways of the known links, seen from this vertex.
  std::array<uint16_t, 3> way_counts{};
  uint8_t recent_ways = 0;  // Two bits each, the last lowest.
  Outcomes<4> answers;      // As a candidate.
};

// Earlier rows that the present one may resemble. Twins share many earlier neighbours with it.
enum Pattern : uint8_t { kTwin, kSecondTwin, kLastRow, kRowBeforeLast, kLastRowMovedUp, kPatterns };

enum class Answer : uint8_t { kNotAsked, kNo, kYes };

// A later vertex that there is a reason to ask about.
struct Candidate {
  uint32_t vertex = 0;
  uint32_t score = 0;
  uint32_t shared = 0;              // Earlier neighbours in common, as far as they were looked for.
  uint32_t via = 0;                 // The rarest of them, in Row::vias.
  uint8_t patterns = 0;             // A bit for each that has the vertex.
  Way via_way = Way::kUnknown;      // From the via to the vertex.
  Way pattern_way = Way::kUnknown;  // In the first pattern that has it.
  Answer answer = Answer::kNotAsked;
};

// An earlier neighbour of the row's vertex.
struct Via {
  uint32_t vertex;
  uint32_t open;
  Way way;  // From the row's vertex.
  Outcomes<4> answers;
};

struct Row {
  const Candidate* FindCandidate(uint32_t other, const VertexState& state) const {
    const bool listed = state.slot < candidates.size() && candidates[state.slot].vertex == other;
    return listed ? &candidates[state.slot] : nullptr;
  }

  uint32_t vertex = 0;
  uint32_t open = 0;        // Links still to find.
  uint32_t open_later = 0;  // The sum of open() over all later vertices.
  std::vector<Via> vias;
  std::vector<Candidate> candidates;
  uint8_t twin_likeness = 0;  // The share of the vias that the twin has: 1 to 7, or 0 without one.
  std::array<uint8_t, kPatterns> pattern_fit{};  // How their lengths differ from `open`.
  std::vector<uint32_t> found;
};

}  // namespace tilegraph::codec::triadic
