// Small sets of arcs that between them call for every submatrix shape and kind of gap.

#pragma once

#include <random>
#include <set>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph::fuzz {

inline constexpr Codec kAllCodecs[] = {Codec::kRaw, Codec::kSnappy, Codec::kLz4, Codec::kKt,
                                       Codec::kKtSeq};

// Each is ascending and distinct.
inline std::vector<std::vector<Edge>> SampleArcs() {
  std::mt19937_64 random(1);
  std::set<Edge> scattered;
  std::set<Edge> hub;
  std::set<Edge> band;
  std::set<Edge> blocks;
  std::set<Edge> like_rows;
  for (VertexId i = 0; i < 400; ++i) {
    scattered.insert({random() % 40, random() % 5000});
    hub.insert({500, random() % 3000});
    band.insert({i / 3, i / 3 + i % 3});
    blocks.insert({i / 20, i % 20 + i / 80 * 40});
    like_rows.insert({i % 16, i / 16 * 997});
  }
  std::vector<std::vector<Edge>> samples{
      {{7, 9}}, {{0, 0}, {0, UINT64_MAX}, {uint64_t{1} << 40, 5}, {UINT64_MAX, UINT64_MAX}}};
  for (const std::set<Edge>& arcs : {scattered, hub, band, blocks, like_rows}) {
    samples.emplace_back(arcs.begin(), arcs.end());
  }
  return samples;
}

}  // namespace tilegraph::fuzz
