// The body is one AnsStack. For each edge the decoder
//
//   1. pops the number of its ends, less `least_ends`, from an urn, unless all edges have the same;
//   2. pops each end from the urn of vertices and, if the graph is undirected, pushes that end's
//      ranks among the edge's ends so far;
//   3. pushes the edge's ranks among the edges so far.
//
// The encoder does the opposite of each step, last step first.

#include "codec/archive/rec.h"

#include <algorithm>
#include <array>
#include <type_traits>

#include "codec/archive/cancellation.h"
#include "codec/entropy/ans_stack.h"
#include "codec/entropy/polya_urn.h"
#include "codec/entropy/ranked_multiset.h"

namespace tilegraph::codec {
namespace {

using EndPair = std::array<VertexId, 2>;

// `Ends` is EndPair or Hyperedge.
template <typename Ends>
class RandomEdgeCoder {
 public:
  explicit RandomEdgeCoder(const HypergraphShape& shape)
      : shape_(shape), vertices_(shape.last_vertex), sizes_(shape.most_ends - shape.least_ends) {}

  // The encoder starts from the state in which the decoder ends.
  void Add(Ends edge) {
    if (!shape_.directed) std::ranges::sort(edge);
    if (SizesVary()) sizes_.Draw(edge.size() - shape_.least_ends);
    for (const VertexId end : edge) vertices_.Draw(end);
    edges_.Add(edge);
  }

  void Encode(Cancellation cancellation, std::string* out) {
    while (edges_.size() > 0) {
      cancellation.ThrowIfCancelled();
      const Ends edge = PopMember(&edges_);
      if (shape_.directed) {
        for (size_t i = edge.size(); i > 0; --i) PushDraw(edge[i - 1], &vertices_);
      } else {
        ends_.Clear();
        for (const VertexId end : edge) ends_.Add(end);
        while (ends_.size() > 0) PushDraw(PopMember(&ends_), &vertices_);
      }
      if (SizesVary()) PushDraw(edge.size() - shape_.least_ends, &sizes_);
    }
    stack_.Store(out);
  }

  Result Decode(std::string_view body) {
    if (!stack_.Load(body)) return Damaged();
    uint64_t ends_left = shape_.ends;
    Ends edge{};
    while (edges_.size() < shape_.edges) {
      const uint64_t size = shape_.least_ends + (SizesVary() ? PopDraw(&sizes_) : 0);
      if (size > ends_left) return Damaged();
      ends_left -= size;
      if constexpr (std::is_same_v<Ends, Hyperedge>) edge.resize(size);
      ends_.Clear();
      for (VertexId& end : edge) {
        end = PopDraw(&vertices_);
        if (!shape_.directed) PushMember(end, &ends_);
      }
      if (!shape_.directed) std::ranges::sort(edge);
      PushMember(edge, &edges_);
    }
    return ends_left == 0 && stack_.AtStart() ? Result() : Damaged();
  }

  // After Decode(), gives the edges in ascending order.
  const Ends& TakeLeast() { return *edges_.RemoveAt(0).key; }

 private:
  static Result Damaged() { return Result::Corrupt("the rec stream is damaged"); }

  bool SizesVary() const { return shape_.least_ends != shape_.most_ends; }

  void PushDraw(uint64_t number, PolyaUrn* urn) {
    const PolyaUrn::Slots slots = urn->Undraw(number);
    stack_.Push(slots.start, slots.count, slots.total);
  }

  uint64_t PopDraw(PolyaUrn* urn) {
    const uint64_t number = urn->Owner(stack_.Peek(urn->total()));
    const PolyaUrn::Slots slots = urn->Draw(number);
    stack_.Pop(slots.start, slots.count);
    return number;
  }

  template <typename Key>
  void PushMember(const Key& key, RankedMultiset<Key>* set) {
    const auto ranks = set->Add(key);
    stack_.Push(ranks.below, ranks.copies, set->size());
  }

  template <typename Key>
  Key PopMember(RankedMultiset<Key>* set) {
    const auto [key, ranks] = set->RemoveAt(static_cast<uint64_t>(stack_.Peek(set->size())));
    stack_.Pop(ranks.below, ranks.copies);
    return *key;
  }

  HypergraphShape shape_;
  AnsStack stack_;
  PolyaUrn vertices_;
  PolyaUrn sizes_;
  RankedMultiset<Ends> edges_;
  RankedMultiset<VertexId> ends_;
};

HypergraphShape ShapeOfPairs(const PartShape& shape) {
  return {shape.directed, shape.edges, 2 * shape.edges, shape.last_vertex, 2, 2};
}

}  // namespace

Result EncodeRec(const PackOptions& options, const PartShape& shape, std::span<const Edge> edges,
                 std::string* out) {
  RandomEdgeCoder<EndPair> coder(ShapeOfPairs(shape));
  const Cancellation cancellation(options);
  for (const Edge& edge : edges) {
    cancellation.ThrowIfCancelled();
    coder.Add({edge.source, edge.target});
  }
  coder.Encode(cancellation, out);
  return {};
}

Result DecodeRec(const PartShape& shape, std::string_view body, std::vector<Edge>* edges) {
  RandomEdgeCoder<EndPair> coder(ShapeOfPairs(shape));
  TILEGRAPH_RETURN_IF_ERROR(coder.Decode(body));
  edges->resize(shape.edges);
  for (Edge& edge : *edges) {
    const auto [source, target] = coder.TakeLeast();
    edge = {source, target};
  }
  return {};
}

HypergraphShape ShapeOfHypergraph(bool directed, std::span<const Hyperedge> edges) {
  HypergraphShape shape{.directed = directed, .edges = edges.size()};
  if (!edges.empty()) shape.least_ends = edges.front().size();
  for (const Hyperedge& edge : edges) {
    shape.ends += edge.size();
    shape.least_ends = std::min<uint64_t>(shape.least_ends, edge.size());
    shape.most_ends = std::max<uint64_t>(shape.most_ends, edge.size());
    for (const VertexId end : edge) shape.last_vertex = std::max(shape.last_vertex, end);
  }
  return shape;
}

void EncodeHypergraph(const HypergraphShape& shape, std::span<const Hyperedge> edges,
                      std::string* out) {
  RandomEdgeCoder<Hyperedge> coder(shape);
  for (const Hyperedge& edge : edges) coder.Add(edge);
  coder.Encode({}, out);
}

Result DecodeHypergraph(const HypergraphShape& shape, std::string_view body,
                        std::vector<Hyperedge>* edges) {
  RandomEdgeCoder<Hyperedge> coder(shape);
  TILEGRAPH_RETURN_IF_ERROR(coder.Decode(body));
  edges->resize(shape.edges);
  for (Hyperedge& edge : *edges) edge = coder.TakeLeast();
  return {};
}

}  // namespace tilegraph::codec
