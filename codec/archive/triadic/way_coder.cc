#include "codec/archive/triadic/way_coder.h"

namespace tilegraph::codec::triadic {
namespace {

void CountWay(Way way, VertexState* state) {
  state->recent_ways = static_cast<uint8_t>(unsigned{state->recent_ways} << 2 | Number(way));
  if (++state->way_counts[Number(way) - 1] < UINT16_MAX) return;
  for (uint16_t& count : state->way_counts) count /= 2;
}

// How often each end of a link has given either answer so far.
struct Votes {
  uint32_t own_yes, own_no, other_yes, other_no;
};

// KT's estimates at the two ends make the prior, and the first two contexts.
bool AskWay(BitChannel channel, bool bit, const Votes& votes, WayCoder::Net::Contexts contexts,
            WayCoder::Net* net) {
  const auto kt = [](uint32_t yes, uint32_t no) {
    return FixedLog(2 * yes + 1) - FixedLog(2 * no + 1);
  };
  contexts[0] = Join(HalfOctave(votes.own_yes, 15), HalfOctave(votes.own_no, 15), 16);
  contexts[1] = Join(HalfOctave(votes.other_yes, 15), HalfOctave(votes.other_no, 15), 16);
  const int prior = kt(votes.own_yes, votes.own_no) + kt(votes.other_yes, votes.other_no);
  return net->Code(channel, bit, contexts, 3 * prior >> 2);
}

}  // namespace

void WayCoder::Code(BitChannel channel, const Row& row, std::span<Way> ways) {
  VertexState& own = vertices_[row.vertex];
  copies_ = 0;
  for (size_t i = 0; i < ways.size(); ++i) {
    VertexState& other = vertices_[row.found[i]];
    const Candidate* listed = row.FindCandidate(row.found[i], other);
    const Candidate candidate = listed != nullptr ? *listed : Candidate{.vertex = row.found[i]};
    const Net::Contexts contexts = ContextsOf(row, candidate, i);
    const auto [own_out, own_in, own_both] = own.way_counts;
    const auto [other_out, other_in, other_both] = other.way_counts;
    const Votes for_both = {own_both, 0U + own_out + own_in, other_both, 0U + other_out + other_in};
    const Votes for_out = {own_out, own_in, other_in, other_out};
    if (AskWay(channel, ways[i] == Way::kBoth, for_both, contexts, &both_net_)) {
      ways[i] = Way::kBoth;
    } else {
      const bool out = AskWay(channel, ways[i] == Way::kOut, for_out, contexts, &out_net_);
      ways[i] = out ? Way::kOut : Way::kIn;
    }
    CountWay(ways[i], &own);
    CountWay(Reversed(ways[i]), &other);
    if (candidate.patterns != 0)
      copies_ = (copies_ << 1 | Flag(ways[i] == candidate.pattern_way)) & 3;
  }
}

WayCoder::Net::Contexts WayCoder::ContextsOf(const Row& row, const Candidate& candidate,
                                             size_t index) const {
  const uint32_t v = candidate.vertex;
  const VertexState& own = vertices_[row.vertex];
  const VertexState& other = vertices_[v];
  const Way to_via = candidate.shared > 0 ? row.vias[candidate.via].way : Way::kUnknown;
  const uint8_t path_ways = Join(Number(to_via), Number(candidate.via_way), 4);
  const uint8_t last_ways = Join(own.recent_ways & 3U, other.recent_ways & 3U, 4);
  const uint8_t to_come =
      Join(Octave(row.found.size() - index - 1, 3), Octave(other.open() - 1, 3), 4);
  const uint32_t gap = v - (index == 0 ? row.vertex : row.found[index - 1]);
  const uint32_t age = other.known() == 0 ? 0 : row.vertex + 1 - other.last_row;
  return {
      0,
      0,
      own.recent_ways,
      other.recent_ways,
      Join(path_ways, Join(Number(candidate.pattern_way), copies_, 4), 16),
      Join(HalfOctave(v - row.vertex, 63), Capped(index, 3), 4),
      Join(Octave(own.degree(), 15), Octave(other.degree(), 15), 16),
      Join(Octave(gap, 15), last_ways, 16),
      Join(Octave(candidate.shared, 7), candidate.patterns, 32),
      Join(Octave(age, 15), to_come, 16),
  };
}

}  // namespace tilegraph::codec::triadic
