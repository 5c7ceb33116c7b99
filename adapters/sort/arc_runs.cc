// A spilled run has one block for each batch:
//
//   block := count:varint (source:varint target:varint)*
//
// A source is given less the one before, and so is a target in the same row.

#include "adapters/sort/arc_runs.h"

#include <algorithm>
#include <utility>

#include "adapters/sort/spill_file.h"
#include "codec/bytes.h"
#include "codec/result.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

void EncodeArcBlock(std::span<const Edge> arcs, std::string* block) {
  block->resize((2 * arcs.size() + 1) * codec::kMaxVarintBytes);
  char* out = codec::WriteVarint(arcs.size(), block->data());
  Edge last{0, 0};
  for (const Edge& arc : arcs) {
    out = codec::WriteVarint(arc.source - last.source, out);
    out = codec::WriteVarint(arc.target - (arc.source == last.source ? last.target : 0), out);
    last = arc;
  }
  block->resize(static_cast<size_t>(out - block->data()));
}

class SpilledRun final : public EdgeCursor {
 public:
  SpilledRun(rocksdb::Env* env, const std::string& path) : file_(env, path) {}

  Status Next(std::span<const Edge>* arcs) override {
    *arcs = {};
    std::string_view block;
    TILEGRAPH_RETURN_IF_ERROR(file_.Next(&block));
    if (block.empty()) return Status::OK();
    uint64_t count = 0;
    if (!codec::GetVarint(&block, &count) || count > block.size()) return file_.Damaged();
    arcs_.resize(count);
    Edge last{0, 0};
    for (Edge& arc : arcs_) {
      Edge step{};
      if (!codec::GetVarint(&block, &step.source) || !codec::GetVarint(&block, &step.target)) {
        return file_.Damaged();
      }
      arc = last = {last.source + step.source, step.target + (step.source == 0 ? last.target : 0)};
    }
    *arcs = arcs_;
    return Status::OK();
  }

 private:
  SpillReader file_;
  std::vector<Edge> arcs_;
};

class UnionOfTwoRuns final : public EdgeCursor {
 public:
  UnionOfTwoRuns(ArcRun left, ArcRun right)
      : left_{std::move(left), {}}, right_{std::move(right), {}} {}

  Status Next(std::span<const Edge>* arcs) override {
    merged_.resize(kArcBatch);
    size_t size = 0;
    while (size < kArcBatch) {
      TILEGRAPH_RETURN_IF_ERROR(left_.Refill());
      TILEGRAPH_RETURN_IF_ERROR(right_.Refill());
      const size_t steps = std::min({left_.arcs.size(), right_.arcs.size(), kArcBatch - size});
      if (steps == 0) break;
      MergeSteps(std::span(merged_).subspan(size, steps));
      size += steps;
    }
    *arcs = size > 0 ? std::span(merged_).first(size)
                     : std::exchange(left_.arcs.empty() ? right_.arcs : left_.arcs, {});
    return Status::OK();
  }

 private:
  struct Input {
    Status Refill() {
      if (!arcs.empty() || run == nullptr) return Status::OK();
      TILEGRAPH_RETURN_IF_ERROR(run->Next(&arcs));
      if (arcs.empty()) run.reset();
      return Status::OK();
    }

    ArcRun run;
    std::span<const Edge> arcs;
  };

  // Free of branches, which shuffled input would mispredict half of the time.
  void MergeSteps(std::span<Edge> out) {
    using Wide = unsigned __int128;
    const Edge* left = left_.arcs.data();
    const Edge* right = right_.arcs.data();
    for (Edge& arc : out) {
      const Wide a = Wide{left->source} << 64 | left->target;
      const Wide b = Wide{right->source} << 64 | right->target;
      const auto take_left = static_cast<uint64_t>(a <= b);
      const uint64_t mask = 0 - take_left;
      arc = {(left->source & mask) | (right->source & ~mask),
             (left->target & mask) | (right->target & ~mask)};
      left += take_left;
      right += static_cast<uint64_t>(b <= a);
    }
    left_.arcs = left_.arcs.subspan(static_cast<size_t>(left - left_.arcs.data()));
    right_.arcs = right_.arcs.subspan(static_cast<size_t>(right - right_.arcs.data()));
  }

  Input left_;
  Input right_;
  std::vector<Edge> merged_;
};

}  // namespace

Status SpillRun(ScratchDirectory* scratch, EdgeCursor* run, std::string* path) {
  SpillWriter file(scratch);
  TILEGRAPH_RETURN_IF_ERROR(ForEachBatch(run, [&file](std::span<const Edge> arcs) {
    EncodeArcBlock(arcs, file.block());
    return file.EndBlock();
  }));
  *path = file.path();
  return file.Close();
}

ArcRun ReadSpilledRun(rocksdb::Env* env, const std::string& path) {
  return std::make_unique<SpilledRun>(env, path);
}

ArcRun MergeRuns(std::span<ArcRun> runs) {
  if (runs.size() == 1) return std::move(runs[0]);
  const size_t half = runs.size() / 2;
  return std::make_unique<UnionOfTwoRuns>(MergeRuns(runs.first(half)),
                                          MergeRuns(runs.subspan(half)));
}

}  // namespace tilegraph
