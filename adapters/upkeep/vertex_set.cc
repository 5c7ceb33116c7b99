#include "adapters/upkeep/vertex_set.h"

#include <algorithm>
#include <bit>

namespace tilegraph {

// Each of the two parts takes at most 128 MiB.
void VertexSet::Add(VertexId vertex) {
  constexpr VertexId kSmallIds = VertexId{1} << 30;
  constexpr size_t kSlack = 4096;
  if (vertex < kSmallIds) {
    if (vertex / 64 >= small_.size()) small_.resize(std::bit_ceil(vertex / 64 + 1));
    small_[vertex / 64] |= uint64_t{1} << vertex % 64;
  } else if (!gave_up_) {
    large_.push_back(vertex);
    if (large_.size() > 2 * distinct_large_ + kSlack) DropRepeats();
  }
}

std::optional<uint64_t> VertexSet::Count() {
  DropRepeats();
  if (gave_up_) return std::nullopt;
  uint64_t count = large_.size();
  for (const uint64_t word : small_) count += static_cast<uint64_t>(std::popcount(word));
  return count;
}

void VertexSet::DropRepeats() {
  constexpr size_t kMaxLargeIds = 8'000'000;
  std::sort(large_.begin(), large_.end());
  large_.erase(std::unique(large_.begin(), large_.end()), large_.end());
  distinct_large_ = large_.size();
  gave_up_ = gave_up_ || distinct_large_ > kMaxLargeIds;
}

}  // namespace tilegraph
