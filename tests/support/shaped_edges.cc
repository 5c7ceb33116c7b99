#include "tests/support/shaped_edges.h"

namespace tilegraph::test {

Edge DrawEdge(Shape shape, uint64_t vertices, std::mt19937_64* random) {
  constexpr uint64_t kGroup = 16;
  const auto any = [&] { return (*random)() % vertices; };
  const auto popular = [&] {
    uint64_t place = any();
    for (int i = 0; i < 3; ++i) place = place * any() / vertices;
    return place;
  };
  // Both steps are one to one below a power of two.
  const auto shuffled = [vertices](uint64_t place) {
    place = place * 0x9e3779b1 % vertices;
    return (place ^ place >> 3) * 0x85ebca6b % vertices;
  };
  const uint64_t source = any();
  if (shape == Shape::kEven) return {source, any()};
  const uint64_t target =
      shape == Shape::kSkewed ? popular() : source / kGroup * kGroup + any() % kGroup;
  return {shuffled(source), shuffled(target)};
}

VertexId Hashed(uint64_t number) {
  const uint64_t mixed = number * 0x9e3779b97f4a7c15;
  return (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93;
}

std::vector<Edge> ShapedEdges(Shape shape, uint64_t seed, uint64_t vertices, size_t count) {
  std::mt19937_64 random(seed);
  std::vector<Edge> edges(count);
  for (Edge& edge : edges) edge = DrawEdge(shape, vertices, &random);
  return edges;
}

std::vector<Edge> WithHashedIds(std::vector<Edge> edges) {
  for (Edge& edge : edges) edge = {Hashed(edge.source), Hashed(edge.target)};
  return edges;
}

}  // namespace tilegraph::test
