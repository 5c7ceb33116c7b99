#include "codec/archive/triadic/skeleton.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace tilegraph::codec::triadic {
namespace {

std::vector<VertexId> DistinctIds(std::span<const Edge> edges, Cancellation cancellation) {
  std::vector<VertexId> ids;
  ids.reserve(2 * edges.size());
  for (size_t i = 0; i < edges.size(); ++i) {
    if (i == 0 || edges[i].source != edges[i - 1].source) ids.push_back(edges[i].source);
    ids.push_back(edges[i].target);
  }
  cancellation.Sort(&ids);
  return {ids.begin(), std::unique(ids.begin(), ids.end())};
}

// Sorts by the earlier end, then the later.
uint64_t PackLink(uint64_t earlier, uint64_t later, Way way) {
  return earlier << 33 | later << 2 | Number(way);
}
uint32_t EarlierEnd(uint64_t link) { return static_cast<uint32_t>(link >> 33); }
uint32_t LaterEnd(uint64_t link) { return static_cast<uint32_t>(link >> 2) & INT32_MAX; }

// Ascending, and one for each pair of vertices.
std::vector<uint64_t> PackLinks(bool directed, std::span<const Edge> edges,
                                Cancellation cancellation, Skeleton* skeleton) {
  const auto number = [&ids = skeleton->ids](VertexId id) {
    if (ids.back() - ids.front() == ids.size() - 1) return id - ids.front();
    return static_cast<uint64_t>(std::ranges::lower_bound(ids, id) - ids.begin());
  };
  std::vector<uint64_t> links;
  links.reserve(edges.size());
  for (const Edge& edge : edges) {
    cancellation.ThrowIfCancelled();
    const uint64_t u = number(edge.source);
    const uint64_t v = number(edge.target);
    if (u == v) skeleton->loops[u] = true;
    if (u < v) links.push_back(PackLink(u, v, directed ? Way::kOut : Way::kBoth));
    if (u > v) links.push_back(PackLink(v, u, Way::kIn));
  }
  if (!directed) return links;

  cancellation.Sort(&links);
  size_t kept = 0;
  for (const uint64_t link : links) {
    if (kept > 0 && links[kept - 1] >> 2 == link >> 2) {
      links[kept - 1] |= link;
    } else {
      links[kept++] = link;
    }
  }
  links.resize(kept);
  return links;
}

}  // namespace

Skeleton MakeSkeleton(const PartShape& shape, std::span<const Edge> edges,
                      Cancellation cancellation) {
  Skeleton skeleton;
  skeleton.ids = DistinctIds(edges, cancellation);
  skeleton.loops.resize(skeleton.size());
  const std::vector<uint64_t> links = PackLinks(shape.directed, edges, cancellation, &skeleton);

  skeleton.starts.resize(skeleton.ids.size() + 1);
  for (const uint64_t link : links) {
    ++skeleton.starts[EarlierEnd(link) + 1];
    ++skeleton.starts[LaterEnd(link) + 1];
  }
  std::partial_sum(skeleton.starts.begin(), skeleton.starts.end(), skeleton.starts.begin());

  skeleton.neighbors.resize(2 * links.size());
  skeleton.ways.resize(2 * links.size());
  std::vector<uint32_t> ends(skeleton.starts.begin() + 1, skeleton.starts.end());
  for (auto link = links.rbegin(); link != links.rend(); ++link) {
    const uint32_t at = --ends[EarlierEnd(*link)];
    skeleton.neighbors[at] = LaterEnd(*link);
    skeleton.ways[at] = Way(*link & 3);
  }
  return skeleton;
}

bool ListEdges(const Skeleton& skeleton, const PartShape& shape, std::vector<Edge>* edges) {
  edges->reserve(shape.edges);
  for (uint32_t u = 0; u < skeleton.size(); ++u) {
    bool loop_due = skeleton.loops[u];
    const auto add = [&](uint32_t v) {
      if (edges->size() == shape.edges) return false;
      edges->push_back({skeleton.ids[u], skeleton.ids[v]});
      return true;
    };
    for (uint32_t at = skeleton.starts[u]; at < skeleton.starts[u + 1]; ++at) {
      const uint32_t v = skeleton.neighbors[at];
      if (v > u && std::exchange(loop_due, false) && !add(u)) return false;
      if ((shape.directed ? skeleton.ways[at] != Way::kIn : v > u) && !add(v)) return false;
    }
    if (loop_due && !add(u)) return false;
  }
  return edges->size() == shape.edges;
}

}  // namespace tilegraph::codec::triadic
