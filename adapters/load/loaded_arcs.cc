#include "adapters/load/loaded_arcs.h"

#include <algorithm>
#include <iterator>

#include "adapters/graph/graph_iterators.h"
#include "adapters/graph/live_scanner.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Passes arcs on, and counts the edges that they stand for.
class EdgeCounter final : public EdgeCursor {
 public:
  EdgeCounter(GraphKind kind, ArcRun arcs, uint64_t* edges)
      : undirected_(kind == GraphKind::kUndirected), arcs_(std::move(arcs)), edges_(edges) {
    *edges_ = 0;
  }

  Status Next(std::span<const Edge>* arcs) override {
    TILEGRAPH_RETURN_IF_ERROR(arcs_->Next(arcs));
    uint64_t mirrored = 0;
    if (undirected_) {
      for (const Edge& arc : *arcs) mirrored += arc.source > arc.target ? 1 : 0;
    }
    *edges_ += arcs->size() - mirrored;
    return Status::OK();
  }

 private:
  const bool undirected_;
  const ArcRun arcs_;
  uint64_t* const edges_;
};

// Passes arcs on, but for those in an ascending list.
class Difference final : public EdgeCursor {
 public:
  Difference(ArcRun arcs, std::span<const Edge> left_out)
      : arcs_(std::move(arcs)), left_out_(left_out) {}

  Status Next(std::span<const Edge>* arcs) override {
    for (kept_.clear(); kept_.empty();) {
      TILEGRAPH_RETURN_IF_ERROR(arcs_->Next(arcs));
      if (arcs->empty()) break;
      left_out_ = {std::ranges::lower_bound(left_out_, arcs->front()), left_out_.end()};
      std::ranges::set_difference(*arcs, left_out_, std::back_inserter(kept_));
    }
    *arcs = kept_;
    return Status::OK();
  }

 private:
  const ArcRun arcs_;
  std::span<const Edge> left_out_;
  std::vector<Edge> kept_;
};

}  // namespace

Status LoadedArcs::FindLateRemoves(uint64_t epoch) {
  if (old_graph_ == nullptr) return Status::OK();
  const GraphIterators state(old_graph_->graph(), old_graph_->view());
  TILEGRAPH_RETURN_IF_ERROR(state.status());
  std::vector<EdgeChange> changes;
  for (const Direction side : StoredDirections(kind_)) {
    const auto own = static_cast<size_t>(side);
    const size_t other = kind_ == GraphKind::kDirected ? 1 - own : own;
    const auto collect = [&](const TileScanner& /*tiles*/, const codec::LiveTile& tile) {
      TILEGRAPH_RETURN_IF_ERROR(tile.ReadAll(epoch, &changes));
      for (const auto& [arc, type] : changes) {
        if (type != ChangeType::kRemove) continue;
        late_removes_[own].push_back(arc);
        if (kind_ == GraphKind::kDirectedOutOnly) continue;
        late_removes_[other].push_back({arc.target, arc.source});
      }
      return codec::Result();
    };
    for (const LiveLayout& layout : state.base().live_layouts(side)) {
      TILEGRAPH_RETURN_IF_ERROR(ForEachLiveTile(layout, state.over_live(), collect));
    }
  }
  for (std::vector<Edge>& arcs : late_removes_) std::ranges::sort(arcs);
  return Status::OK();
}

Status LoadedArcs::Scan(Direction side, ArcRun* run) {
  std::vector<ArcRun> runs(1);
  TILEGRAPH_RETURN_IF_ERROR(input_->Scan(side, runs.data()));
  if (const auto& removed = late_removes_[static_cast<size_t>(side)]; !removed.empty()) {
    runs[0] = std::make_unique<Difference>(std::move(runs[0]), removed);
  }
  if (old_graph_ != nullptr) {
    runs.push_back(std::make_unique<EdgeCounter>(kind_, old_graph_->Scan(side), &old_edges_));
  }
  *run = std::make_unique<EdgeCounter>(kind_, MergeRuns(runs), &edges_);
  return Status::OK();
}

uint64_t LoadedArcs::expected_arcs() const {
  return input_->expected_arcs() + (old_graph_ == nullptr ? 0 : old_graph_->expected_arcs());
}

}  // namespace tilegraph
