#include "tools/bench/vertex_ids.h"

#include <algorithm>
#include <vector>

#include "tools/generate/random.h"

namespace tilegraph::bench {

VertexId MakeVertexId(IdScheme scheme, uint64_t index) {
  constexpr uint64_t kTypeCount = 8;
  constexpr uint64_t kCounterStride = 1024;
  constexpr uint64_t kFirstMillisecond = 100'000'000'000;
  constexpr uint64_t kMillisecondsPerVertex = 60'000;
  constexpr uint64_t kWorkerCount = 32;
  tools::SplitMix random(index);
  switch (scheme) {
    case IdScheme::kPublished:
      break;
    case IdScheme::kHashed:
      return random.Next();
    case IdScheme::kTagged:
      return (1 + index % kTypeCount) << 56 | index / kTypeCount * kCounterStride;
    case IdScheme::kSnowflake: {
      const uint64_t millisecond =
          kFirstMillisecond + index * kMillisecondsPerVertex + random.Below(kMillisecondsPerVertex);
      const uint64_t worker = random.Below(kWorkerCount);
      return millisecond << 22 | worker << 12 | random.Below(2);
    }
  }
  return index;
}

void RelabelEdges(IdScheme scheme, std::span<Edge> edges) {
  if (scheme == IdScheme::kPublished) return;
  std::vector<VertexId> ids;
  for (const Edge& edge : edges) ids.insert(ids.end(), {edge.source, edge.target});
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  const auto relabel = [&](VertexId id) {
    const auto rank = std::lower_bound(ids.begin(), ids.end(), id) - ids.begin();
    return MakeVertexId(scheme, static_cast<uint64_t>(rank));
  };
  for (Edge& edge : edges) edge = {relabel(edge.source), relabel(edge.target)};
}

}  // namespace tilegraph::bench
