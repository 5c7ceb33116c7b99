#include <algorithm>

#include "adapters/traversal/search_buffers.h"
#include "adapters/traversal/traversal_limits.h"
#include "codec/hash.h"
#include "codec/result.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// SplitMix64, which gives the same numbers on every platform.
class RandomStream {
 public:
  explicit RandomStream(uint64_t state) : state_(state) {}

  // Exactly uniform, by Lemire's method (arXiv:1805.10941).
  uint64_t DrawBelow(uint64_t bound) {
    for (;;) {
      const auto product = __uint128_t{codec::MixBits(state_ += 0x9e3779b97f4a7c15)} * bound;
      const auto low = static_cast<uint64_t>(product);
      if (low >= bound || low >= -bound % bound) return static_cast<uint64_t>(product >> 64);
    }
  }

 private:
  uint64_t state_;
};

// Each position has a stream of its own, so the order of the calls does not matter.
class UniformSelector final : public IndexSelector {
 public:
  explicit UniformSelector(uint64_t seed) : seed_(codec::MixBits(seed)) {}

  void set_first_position(size_t position) { first_position_ = position; }

  // Floyd's algorithm, which takes one draw for each index.
  void SelectIndexes(size_t position, uint64_t degree, std::span<uint64_t> indexes) override {
    RandomStream random(codec::MixBits(seed_ + first_position_ + position));
    if (selected_bits_.size() <= degree / 64) selected_bits_.resize(degree / 64 + 1);
    uint64_t* const bits = selected_bits_.data();
    uint64_t last = degree - indexes.size();
    for (uint64_t& index : indexes) {
      const uint64_t drawn = random.DrawBelow(last + 1);
      const uint64_t is_repeat = bits[drawn / 64] >> drawn % 64 & 1;
      const uint64_t selected = drawn + is_repeat * (last++ - drawn);
      bits[selected / 64] |= uint64_t{1} << selected % 64;
      index = selected;
    }
    for (const uint64_t index : indexes) bits[index / 64] = 0;
  }

 private:
  const uint64_t seed_;
  size_t first_position_ = 0;
  std::vector<uint64_t> selected_bits_;  // All zero between calls.
};

}  // namespace

Status SampleNeighbors(AdjacencyReader* reader, std::span<const VertexId> vertices,
                       Direction direction, size_t fanout, uint64_t seed, VertexLists* lists) {
  UniformSelector selector(seed);
  return reader->SelectNeighbors(vertices, direction, fanout, &selector, lists);
}

Status SampleNeighborhood(AdjacencyReader* reader, std::span<const VertexId> vertices,
                          std::span<const size_t> fanouts, uint64_t seed,
                          const TraversalOptions& options, NeighborhoodSample* sample) {
  constexpr size_t kRowsPerBatch = 8192;
  *sample = {};
  NeighborhoodSample result;
  const auto buffers = SearchBuffers::Acquire();
  VisitedSet& visited = buffers->visited.front();
  visited.Insert(vertices);
  result.levels.offsets.push_back(visited.size());
  UniformSelector selector(seed);
  VertexLists& lists = buffers->lists;
  size_t next = 0;
  for (const size_t fanout : fanouts.first(std::min(fanouts.size(), options.max_hops))) {
    for (const size_t end = visited.size(); next < end; next += lists.size()) {
      TILEGRAPH_RETURN_IF_ERROR(CheckMayContinue(options, visited.size()));
      selector.set_first_position(next);
      TILEGRAPH_RETURN_IF_ERROR(reader->SelectNeighbors(
          visited.vertices().subspan(next, std::min(kRowsPerBatch, end - next)), options.direction,
          std::min(fanout, GetRowLimit(options)), &selector, &lists));
      visited.Insert(lists.vertices);
      VertexLists& all = result.neighbors;
      for (size_t i = 1; i <= lists.size(); ++i) {
        all.offsets.push_back(all.vertices.size() + lists.offsets[i]);
      }
      all.vertices.insert(all.vertices.end(), lists.vertices.begin(), lists.vertices.end());
    }
    result.levels.offsets.push_back(visited.size());
  }
  TILEGRAPH_RETURN_IF_ERROR(CheckVertexCount(options, visited.size()));
  result.levels.vertices = visited.TakeVertices();
  *sample = std::move(result);
  return Status::OK();
}

}  // namespace tilegraph
