#include "codec/numbering/mirroring.h"

#include <algorithm>

#include "codec/numbering/vertex_set.h"

namespace tilegraph::codec {
namespace {

class Mirrorer {
 public:
  Mirrorer(const RankGraph& graph, CutOrder* order, BisectionWork* work)
      : set_(VertexSet::Of(graph)), members_(set_, order->ranks), order_(order), work_(work) {
    inside_.reserve(set_.line_count);
  }

  // Visits the halves of the places [begin, end), left before right, so `begin` never falls.
  void Visit(uint32_t begin, uint32_t end) {
    if (end - begin < 2 || work_->cancelled()) return;
    if (GainOfMirroring(begin, end) > 0) Mirror(begin, end);
    const uint8_t* const depths = order_->depths.data();
    const auto middle =
        static_cast<uint32_t>(std::min_element(depths + begin + 1, depths + end) - depths);
    if (depths[middle] == CutOrder::kNeverCut) return work_->Step(end - begin, 0, 0);
    work_->Step(end - begin, middle - begin, end - middle);
    Visit(begin, middle);
    Visit(middle, end);
  }

 private:
  // In the logarithms of the gaps. Leaves each line's members among these places in `inside_`.
  int64_t GainOfMirroring(uint32_t begin, uint32_t end) {
    inside_.clear();
    int64_t gain = 0;
    for (uint32_t place = begin; place < end; ++place) {
      for (const uint32_t line : set_.LinesOf(order_->ranks[place])) {
        // A line's start moves on past the members that no later visit will meet.
        uint64_t& start = members_.starts[line];
        while (members_.places[start] < begin) ++start;
        uint32_t* const first = &members_.places[start];
        if (*first != place) continue;  // The line was counted at its first member.
        uint32_t* last = first;
        while (last[1] < end) ++last;
        inside_.emplace_back(first, last + 1);
        if (const uint32_t before = first[-1]; before != LineMembers::kEnd) {
          gain += FixedLog(*first - before) - FixedLog(begin + end - 1 - *last - before);
        }
        if (const uint32_t behind = last[1]; behind != LineMembers::kEnd) {
          gain += FixedLog(behind - *last) - FixedLog(behind - (begin + end - 1 - *first));
        }
      }
    }
    return gain;
  }

  void Mirror(uint32_t begin, uint32_t end) {
    std::reverse(order_->ranks.begin() + begin, order_->ranks.begin() + end);
    std::reverse(order_->depths.begin() + begin + 1, order_->depths.begin() + end);
    for (const std::span<uint32_t> places : inside_) {
      std::ranges::reverse(places);
      for (uint32_t& place : places) place = begin + end - 1 - place;
    }
  }

  const VertexSet set_;
  LineMembers members_;
  std::vector<std::span<uint32_t>> inside_;
  CutOrder* const order_;
  BisectionWork* const work_;
};

}  // namespace

void MirrorHalves(const RankGraph& graph, CutOrder* order, BisectionWork* work) {
  Mirrorer(graph, order, work).Visit(0, graph.vertices());
}

}  // namespace tilegraph::codec
