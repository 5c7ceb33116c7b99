#include "adapters/graph/graph_scanner.h"

#include <algorithm>
#include <utility>

#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// A scan from a given row is often short. For so many tiles of the base it seeks in each live tile,
// and only then reads and sorts all that is left.
constexpr int kMaxWindows = 3;

}  // namespace

GraphScanner::GraphScanner(const GraphImpl& graph, const ReadView& view, Direction direction,
                           VertexId first_row, SharedChanges* shared)
    : graph_(graph),
      side_(direction),
      iterators_(graph, view),
      failure_(graph.ToStoredDirection(&side_)),
      changes_(shared == nullptr ? &own_changes_ : shared),
      remaining_windows_(first_row == 0 ? 0 : kMaxWindows) {
  if (failure_.ok()) failure_ = iterators_.status();
  if (!failure_.ok()) return;
  base_scanner_ = BaseScanner::New(iterators_.base(), side_, iterators_.over_base());
  if (first_row != 0) failure_ = base_scanner_->Seek(first_row);
  next_cell_ = Edge{first_row, 0};
}

Status GraphScanner::Next(Band* band, bool* found) {
  *band = {};
  *found = false;
  if (!failure_.ok()) {
    band->span = kAllCells;
    next_cell_.reset();
    return std::exchange(failure_, Status::OK());
  }
  if (!next_cell_) return Status::OK();
  Status status = CatchExceptionsAsStatus([&] { return Advance(band); });
  if (!status.ok() && !status.IsCorruption()) {
    next_cell_.reset();
  } else if (band->span) {
    next_cell_ = CellAfter(band->span->last);
  }
  *found = status.ok();
  return status;
}

Status GraphScanner::Advance(Band* band) {
  const Edge cell = *next_cell_;
  TILEGRAPH_RETURN_IF_ERROR(ReadBaseBand(cell, band));
  TileSpan span{cell, base_band_->span->last};
  if (!base_damage_.ok()) {
    if (base_band_->span->first <= cell) {
      band->span = span;
      return base_damage_;
    }
    span.last = CellBefore(base_band_->span->first);
  }
  if (!last_gathered_cell_ || *last_gathered_cell_ < cell) {
    const Status status =
        GatherChanges({cell, remaining_windows_-- > 0 ? span.last : kAllCells.last});
    if (!status.ok()) return status.IsCorruption() ? Status::IOError(status.ToString()) : status;
  }
  if (reported_damage_count_ < live_damage_.size()) {
    band->live_damage = &live_damage_[reported_damage_count_++];
    return band->live_damage->status;
  }
  span.last = std::min(span.last, *last_gathered_cell_);
  for (ChangeOverlay& overlay : overlays_) {
    // This is a spill file, so the scan cannot go on behind it.
    if (Status status = overlay.Prepare(&span); !status.ok()) {
      return Status::IOError(status.ToString());
    }
  }
  band->span = span;
  std::span<Edge>& rest = base_band_->arcs;
  const auto end = std::ranges::upper_bound(rest, span.last);
  band->arcs = {std::ranges::lower_bound(rest.begin(), end, cell), end};
  rest = {end, rest.end()};
  if (!band->arcs.empty()) {
    band->tiles = std::exchange(base_band_->tiles, 0);
    band->bytes = std::exchange(base_band_->bytes, 0);
  }
  ApplyChanges(band);
  return Status::OK();
}

// Returns only errors that have no span.
Status GraphScanner::ReadBaseBand(Edge cell, Band* damaged) {
  while (!base_band_ || base_band_->span->last < cell) {
    bool found = false;
    base_band_.reset();
    Status status = base_scanner_->Next(damaged, &found);
    if (!status.ok() && (!status.IsCorruption() || !damaged->span)) return status;
    base_band_ = std::exchange(*damaged, {});
    base_damage_ = status;
    if (!found) base_band_->arcs = {};
    if (status.ok() && !found) base_band_->span = kAllCells;
  }
  return Status::OK();
}

Status GraphScanner::GatherChanges() { return failure_.ok() ? GatherChanges(kAllCells) : failure_; }

Status GraphScanner::GatherChanges(const TileSpan& cells) {
  const Base& base = iterators_.base();
  const bool is_whole = cells.first == kAllCells.first && cells.last == kAllCells.last;
  overlays_.clear();
  if (changes_->base == nullptr || changes_->base->descriptor() != base.descriptor() ||
      changes_->side != side_) {
    changes_->base.reset();
    changes_->layers.clear();
    for (const LiveLayout& layout : base.live_layouts(side_)) {
      const auto& changes = changes_->layers.emplace_back(std::make_shared<SortedChanges>(
          layout, graph_.NewScratchDirectory(), changes_->memory_bytes));
      TILEGRAPH_RETURN_IF_ERROR(changes->Gather(iterators_, side_, cells));
    }
    changes_->side = side_;
    if (is_whole) changes_->base = iterators_.shared_base();
  }
  for (const std::shared_ptr<SortedChanges>& changes : changes_->layers) {
    overlays_.emplace_back(changes);
    for (const LiveDamage& damage : changes->damage()) {
      const auto is_same = [&](const LiveDamage& known) {
        return known.layout.tiles().prefix == damage.layout.tiles().prefix &&
               known.numbers.first == damage.numbers.first;
      };
      if (std::ranges::none_of(live_damage_, is_same)) live_damage_.push_back(damage);
    }
  }
  last_gathered_cell_ = cells.last;
  return Status::OK();
}

void GraphScanner::ApplyChanges(Band* band) {
  for (ChangeOverlay& overlay : overlays_) {
    const SortedChanges& all = overlay.changes();
    uint64_t count = 0;
    overlay.Apply(*band->span, &band->arcs, &count);
    if (count > 0) band->bytes += count * all.stored_bytes() / all.change_count();
  }
  for (const LiveDamage& damage : live_damage_) {
    const auto is_unknown = [&damage](const Edge& arc) { return damage.Covers(arc.source); };
    band->arcs = {band->arcs.begin(),
                  std::remove_if(band->arcs.begin(), band->arcs.end(), is_unknown)};
  }
}

}  // namespace tilegraph
