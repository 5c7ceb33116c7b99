// Codes which way each link of a directed graph's row points.

#pragma once

#include <cstdint>
#include <span>

#include "codec/archive/triadic/row.h"
#include "codec/entropy/context_net.h"

namespace tilegraph::codec::triadic {

class WayCoder {
 public:
  using Net = ContextNet<10>;

  explicit WayCoder(std::span<VertexState> vertices) : vertices_(vertices) {}

  // `ways` has an entry for each of `row.found`, which is complete and ascending.
  void Code(BitChannel channel, const Row& row, std::span<Way> ways);

 private:
  Net::Contexts ContextsOf(const Row& row, const Candidate& candidate, size_t index) const;

  std::span<VertexState> vertices_;
  Net both_net_;
  Net out_net_;
  unsigned copies_ = 0;  // Whether the row's last two links from patterns kept their way.
};

}  // namespace tilegraph::codec::triadic
