#include "codec/kt/kt_writer.h"

#include <cassert>

#include "codec/kt/elias_fano.h"
#include "codec/kt/frozen_tables.h"
#include "codec/kt/rans_writer.h"
#include "codec/kt/shape_choice.h"
#include "codec/kt/vector_instructions.h"

namespace tilegraph::codec {
namespace {

// How much a group may hold. A restart costs about 3 bytes, for the index and the rANS state, and a
// query decodes half a group on average, so these trade size for time. Readers do not depend on
// them.
struct RestartIntervals {
  uint32_t group_work;  // In submatrices, with kWorkOfCounts for each strip.
  uint32_t piece;       // In submatrices. A longer strip is cut into pieces of this many.
};

// Cells are decoded two at a time, so they can have longer intervals.
constexpr RestartIntervals kCellIntervals{.group_work = 56, .piece = 96};
constexpr RestartIntervals kPatternIntervals{.group_work = 32, .piece = 64};
static_assert(kCellIntervals.group_work + kCellIntervals.piece <= kMaxGroupSubmatrices);
static_assert(kCellIntervals.piece <= UINT8_MAX);

// A strip's two counts take a reader about as long as so many submatrices.
constexpr uint32_t kWorkOfCounts = 2;

// Only a strip's own queries decode the last one of a group, and they would in any group. So just
// this fraction of it counts as work, which keeps a long strip from following many short ones.
constexpr uint32_t kLastStripDivisor = 4;

// A query skips about half a group. The times are such that a shape has to save 1% of the size for
// about each 0.05 us that it adds to a query; they rise with the nibbles of a pattern.
constexpr ShapeCost PatternCost(int ppm_per_submatrix) {
  return {.millibits_per_submatrix = 650,
          .ppm_per_submatrix = ppm_per_submatrix,
          .skipped = kPatternIntervals.group_work / 2};
}
constexpr ShapeCosts kKtShapeCosts{ShapeCost{.millibits_per_submatrix = 400,  // 1 x 1
                                             .ppm_per_submatrix = 1230,
                                             .skipped = kCellIntervals.group_work / 2},
                                   PatternCost(2130),   // 2 x 2
                                   PatternCost(2130),   // 4 x 1
                                   PatternCost(2670),   // 8 x 1
                                   PatternCost(4200)};  // 4 x 4

// A step for each submatrix at most, and for each strip its counts, a mark, and the steps that
// empty the pipeline of both sides. Very long runs take more.
size_t ExpectedSteps(const SubmatrixList& list) {
  return list.submatrices.size() + (3 + 2 * list.frame.shape().nibbles()) * list.strips.size();
}

// How many of `strips` make the next group. The first is not one to be cut into pieces.
size_t StripsInGroup(std::span<const Strip> strips, RestartIntervals intervals) {
  uint32_t work = strips[0].size() + kWorkOfCounts;
  size_t count = 1;
  for (; count < strips.size(); ++count) {
    const uint32_t size = strips[count].size();
    if (size > intervals.piece || work + size / kLastStripDivisor >= intervals.group_work) break;
    work += size + kWorkOfCounts;
  }
  return count;
}

template <unsigned kNibbles>
class GroupWriter {
 public:
  GroupWriter(const SubmatrixList& list, RansWriter* coder, std::vector<uint64_t>* first_strips)
      : list_(list), coder_(coder), first_strips_(first_strips) {}

  TILEGRAPH_ALWAYS_INLINE void WriteAll(RestartIntervals intervals) {
    for (std::span<const Strip> left = list_.strips; !left.empty();) {
      size_t count = 1;
      if (left[0].size() > intervals.piece) {
        WritePieces(left[0], intervals.piece);
      } else {
        count = StripsInGroup(left, intervals);
        const uint64_t last = count < left.size() ? left[count].number - 1 : list_.frame.last_strip;
        WriteStrips<kNibbles>(coder_, list_, left.first(count), last);
        EndGroup(left[0]);
      }
      left = left.subspan(count);
    }
  }

 private:
  TILEGRAPH_ALWAYS_INLINE void WritePieces(const Strip& strip, uint32_t piece) {
    for (uint32_t begin = strip.begin; begin < strip.end; begin += piece) {
      const Submatrix* const first = &list_.submatrices[begin];
      const bool is_last = strip.end - begin <= piece;
      uint32_t count = is_last ? strip.end - begin : piece;
      const uint64_t bound = is_last ? list_.frame.last_column : first[piece].column - 1;
      CodePieceColumn(coder_, list_.frame, first->column);
      if (is_last) CodeCount(coder_, kPieceCountContext, 0, 0, &count);
      const Side side{first->column, count, bound - first->column - (count - 1), kIdleContext,
                      bound};
      CodeSide<kNibbles, kRightwards>(coder_, side, first);
      EndGroup(strip);
    }
  }

  void EndGroup(const Strip& first) {
    coder_->EndGroup();
    first_strips_->push_back(first.number);
  }

  const SubmatrixList& list_;
  RansWriter* const coder_;
  std::vector<uint64_t>* const first_strips_;
};

}  // namespace

uint8_t ChooseKtShape(std::span<const Edge> arcs) { return ChooseShape(arcs, kKtShapeCosts); }

void WriteKtChunk(std::span<const Edge> arcs, uint8_t shape_id, std::string* out) {
  assert(arcs.size() <= kKtChunkArcs);
  SubmatrixList list;
  list.Build(arcs, shape_id);
  const SubmatrixShape shape = list.frame.shape();
  const RestartIntervals intervals = shape.nibbles() == 0 ? kCellIntervals : kPatternIntervals;
  RansWriter coder(ContextCount(list.frame), ExpectedSteps(list));
  std::vector<uint64_t> first_strips;
  WithNibbles(shape, [&](auto nibbles) {
    GroupWriter<nibbles> writer(list, &coder, &first_strips);
    RunWithBestInstructions([&]() __attribute__((always_inline)) { writer.WriteAll(intervals); });
  });
  std::string tables;
  std::string groups;
  std::vector<uint64_t> ends;
  coder.Finish(&tables, &groups, &ends);

  list.frame.Put(out);
  PutFixed(static_cast<uint8_t>(intervals.piece), out);
  PutVarint(ends.size(), out);
  PutVarint(groups.size(), out);
  out->append(tables);
  const size_t margin_end = out->size() + kTableMargin;
  PutEliasFano(first_strips, list.frame.last_strip, out);
  PutEliasFano(ends, groups.size(), out);
  out->append(groups);
  out->resize(std::max(out->size(), margin_end));
}

}  // namespace tilegraph::codec
