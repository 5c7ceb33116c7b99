#include "adapters/sort/arc_sorter.h"

#include <algorithm>
#include <cassert>

#include "adapters/sort/spill_file.h"
#include "codec/result.h"
#include "plugin/keys.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// An eighth of the budget is for the program and RocksDB. The two buffers, and the room for sorting
// one of them, share the rest.
size_t BufferBytes(const LoadOptions& options) {
  return (options.memory_bytes - options.memory_bytes / 8) / 3;
}

}  // namespace

ArcSorter::ArcSorter(GraphKind kind, const LoadOptions& options, ScratchDirectory* scratch)
    : kind_(kind),
      options_(options),
      scratch_(scratch),
      filling_(BufferBytes(options)),
      spilling_(BufferBytes(options)) {}

Status ArcSorter::Add(std::span<const Edge> edges) {
  arcs_given_ += edges.size() * (kind_ == GraphKind::kDirectedOutOnly ? 1 : 2);
  std::array<Edge, 512> turned;
  while (!edges.empty()) {
    const std::span<const Edge> some = edges.first(std::min(edges.size(), turned.size()));
    edges = edges.subspan(some.size());
    TILEGRAPH_RETURN_IF_ERROR(AddArcs(some));
    if (kind_ != GraphKind::kUndirected) continue;
    for (size_t i = 0; i < some.size(); ++i) turned[i] = {some[i].target, some[i].source};
    TILEGRAPH_RETURN_IF_ERROR(AddArcs(std::span(turned).first(some.size())));
  }
  return Status::OK();
}

Status ArcSorter::AddArcs(std::span<const Edge> arcs) {
  while (!filling_.Add(arcs)) {
    TILEGRAPH_RETURN_IF_ERROR(AwaitSpill());
    std::swap(filling_, spilling_);
    has_spilled_ = true;
    spill_ = std::async(options_.threads == 1 ? std::launch::deferred : std::launch::async,
                        &ArcSorter::Spill, this);
  }
  return Status::OK();
}

Status ArcSorter::AwaitSpill() { return spill_.valid() ? spill_.get() : Status::OK(); }

Status ArcSorter::Spill() {
  for (const Direction side : StoredDirections(kind_)) {
    TILEGRAPH_RETURN_IF_ERROR(SortFor(side, &spilling_));
    std::string& path = spilled_[static_cast<size_t>(side)].emplace_back();
    TILEGRAPH_RETURN_IF_ERROR(SpillRun(scratch_, spilling_.Scan().get(), &path));
  }
  spilling_.Clear();
  return Status::OK();
}

Status ArcSorter::SortFor(Direction side, ArcBuffer* buffer) const {
  const bool turn = side == Direction::kIn;
  if (turn) buffer->TurnRound();
  return buffer->Sort({.threads = options_.threads, .targets_ascend = turn});
}

std::vector<ArcRun> ArcSorter::OpenRuns(std::span<const std::string> paths) const {
  std::vector<ArcRun> runs;
  runs.reserve(paths.size() + 1);
  for (const std::string& path : paths) runs.push_back(ReadSpilledRun(scratch_->env(), path));
  return runs;
}

void ArcSorter::RemoveRuns(size_t count, std::vector<std::string>* paths) const {
  for (const std::string& path : std::span(*paths).first(count)) {
    scratch_->env()->DeleteFile(path).PermitUncheckedError();
  }
  paths->erase(paths->begin(), paths->begin() + static_cast<ptrdiff_t>(count));
}

Status ArcSorter::ReduceRuns(std::vector<std::string>* paths) {
  const size_t fan_in = MergeFanIn(BufferBytes(options_));
  for (size_t merged = 0; paths->size() > fan_in; merged += fan_in) {
    if (options_.progress) {
      TILEGRAPH_RETURN_IF_ERROR(options_.progress("merging", merged, merged + paths->size()));
    }
    std::vector<ArcRun> runs = OpenRuns(std::span(*paths).first(fan_in));
    TILEGRAPH_RETURN_IF_ERROR(SpillRun(scratch_, MergeRuns(runs).get(), &paths->emplace_back()));
    RemoveRuns(fan_in, paths);
  }
  return Status::OK();
}

Status ArcSorter::Scan(Direction side, ArcRun* run) {
  assert(side == Direction::kOut ? sorted_for_ != Direction::kIn : sorted_for_.has_value());
  std::vector<std::string>& paths = spilled_[static_cast<size_t>(side)];
  if (sorted_for_ != side) {
    TILEGRAPH_RETURN_IF_ERROR(AwaitSpill());
    spilling_ = ArcBuffer(0);
    if (side == Direction::kIn) RemoveRuns(spilled_[0].size(), &spilled_[0]);
    TILEGRAPH_RETURN_IF_ERROR(ReduceRuns(&paths));
    TILEGRAPH_RETURN_IF_ERROR(SortFor(side, &filling_));
    sorted_for_ = side;
  }
  std::vector<ArcRun> runs = OpenRuns(paths);
  runs.push_back(filling_.Scan());
  *run = MergeRuns(runs);
  return Status::OK();
}

size_t ArcSorter::memory_bytes() const {
  // A buffer that has once been full keeps its pages. The second direction needs room to sort.
  const size_t buffer = has_spilled_ ? BufferBytes(options_) : filling_.bytes();
  return buffer + (kind_ == GraphKind::kDirected ? filling_.bytes() : 0);
}

}  // namespace tilegraph
