// body := options:u8 (reserved, 0)  range-coded bytes
//
// The stream holds the vertices (vertex_coder.h), then each vertex's links to later ones: answers
// about its candidates (candidate_coder.h), the links that remain (gap_coder.h) and, if the graph
// is directed, which way each points (way_coder.h). docs/archive-triadic.md has every context.

#include "codec/archive/triadic/triadic.h"

#include <algorithm>
#include <cassert>

#include "codec/archive/triadic/candidate_coder.h"
#include "codec/archive/triadic/candidate_finder.h"
#include "codec/archive/triadic/gap_coder.h"
#include "codec/archive/triadic/vertex_coder.h"
#include "codec/archive/triadic/way_coder.h"
#include "codec/bytes.h"

namespace tilegraph::codec {
namespace triadic {
namespace {

std::vector<VertexState> InitialStates(const Skeleton& skeleton) {
  std::vector<VertexState> states(skeleton.size());
  for (uint32_t v = 0; v < skeleton.size(); ++v) {
    states[v].begin = states[v].next = skeleton.starts[v];
    states[v].end = skeleton.starts[v + 1];
  }
  return states;
}

class RowCoder {
 public:
  RowCoder(BitChannel channel, bool directed, Skeleton* skeleton)
      : channel_(channel), directed_(directed), skeleton_(*skeleton) {
    row_.open_later = skeleton_.starts.back();
  }

  // False on damage.
  bool CodeAll(Cancellation cancellation) {
    for (row_.vertex = 0; row_.vertex < skeleton_.size(); ++row_.vertex) {
      const VertexState& own = vertices_[row_.vertex];
      for (uint32_t at = own.begin; at < own.next; ++at) ++vertices_[skeleton_.neighbors[at]].next;
      row_.open = own.open();
      row_.open_later -= own.open();
      if (row_.open == 0) continue;
      cancellation.ThrowIfCancelled();
      if (channel_.Overran() || !CodeNeighbors()) return false;
      CloseLinks();
    }
    return true;
  }

 private:
  bool CodeNeighbors() {
    const VertexState& own = vertices_[row_.vertex];
    wanted_.clear();
    if (channel_.encoding()) {
      wanted_.assign(&skeleton_.neighbors[own.next], skeleton_.neighbors.data() + own.end);
      for (const uint32_t v : wanted_) vertices_[v].wanted_by = row_.vertex + 1;
    }
    row_.found.clear();
    finder_.Find(&row_);
    candidates_.Code(channel_, &row_);
    if (row_.open > 0) {
      std::erase_if(wanted_, [&](uint32_t v) {
        const Candidate* candidate = row_.FindCandidate(v, vertices_[v]);
        return candidate != nullptr && candidate->answer == Answer::kYes;
      });
      if (!gaps_.Code(channel_, wanted_, &row_)) return false;
    }
    std::ranges::sort(row_.found);
    return true;
  }

  void CloseLinks() {
    const uint32_t first = vertices_[row_.vertex].next;
    assert(row_.open == 0 && first + row_.found.size() == vertices_[row_.vertex].end);
    const std::span<Way> ways(&skeleton_.ways[first], row_.found.size());
    if (directed_) {
      ways_.Code(channel_, row_, ways);
    } else {
      std::ranges::fill(ways, Way::kBoth);
    }
    std::ranges::copy(row_.found, &skeleton_.neighbors[first]);
    for (size_t i = 0; i < ways.size(); ++i) {
      VertexState& other = vertices_[row_.found[i]];
      assert(row_.found[i] > row_.vertex && other.open() > 0);
      skeleton_.neighbors[other.next] = row_.vertex;
      skeleton_.ways[other.next++] = Reversed(ways[i]);
      other.last_row = row_.vertex + 1;
    }
    row_.open_later -= static_cast<uint32_t>(ways.size());
    gaps_.Record(row_);
  }

  BitChannel channel_;
  bool directed_;
  Skeleton& skeleton_;
  std::vector<VertexState> vertices_ = InitialStates(skeleton_);
  CandidateFinder finder_{skeleton_, vertices_};
  CandidateCoder candidates_{vertices_};
  GapCoder gaps_{vertices_};
  WayCoder ways_{vertices_};
  Row row_;
  std::vector<uint32_t> wanted_;
};

bool CodeSkeleton(BitChannel channel, const PartShape& shape, Cancellation cancellation,
                  Skeleton* skeleton) {
  return CodeVertices(channel, shape, skeleton) &&
         RowCoder(channel, shape.directed, skeleton).CodeAll(cancellation);
}

}  // namespace
}  // namespace triadic

Result EncodeTriadic(const PackOptions& options, const PartShape& shape,
                     std::span<const Edge> edges, std::string* out) {
  const Cancellation cancellation(options);
  triadic::Skeleton skeleton = triadic::MakeSkeleton(shape, edges, cancellation);
  PutFixed<uint8_t>(0, out);
  RangeEncoder encoder(out);
  if (!triadic::CodeSkeleton(BitChannel(&encoder), shape, cancellation, &skeleton)) {
    return Result::InvalidArgument("the edges do not have the shape that was given");
  }
  encoder.Finish();
  return {};
}

Result DecodeTriadic(const PartShape& shape, std::string_view body, std::vector<Edge>* edges) {
  uint8_t options = 0;
  if (!GetFixed(&body, &options)) return Result::Corrupt("the triadic stream is empty");
  if (options != 0) return Result::Unsupported("these triadic options need a newer tilegraph");
  RangeDecoder decoder(body);
  triadic::Skeleton skeleton;
  if (triadic::CodeSkeleton(BitChannel(&decoder), shape, {}, &skeleton) && decoder.AtEnd() &&
      triadic::ListEdges(skeleton, shape, edges)) {
    return {};
  }
  return Result::Corrupt("the triadic stream is damaged");
}

}  // namespace tilegraph::codec
