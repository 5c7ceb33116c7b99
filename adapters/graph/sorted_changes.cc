#include "adapters/graph/sorted_changes.h"

#include <algorithm>

#include "adapters/graph/live_scanner.h"
#include "adapters/graph/records/emptied_arcs.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

ArcSorter NewChangeSorter(size_t memory_bytes, ScratchDirectory* scratch) {
  LoadOptions options;
  options.memory_bytes = memory_bytes / 2;
  options.threads = 1;
  return {GraphKind::kDirectedOutOnly, options, scratch};
}

// Takes the arcs up to `last` off the front.
std::span<const Edge> TakeThrough(Edge last, std::span<const Edge>* arcs) {
  const auto end = std::ranges::upper_bound(*arcs, last);
  return {std::exchange(*arcs, {end, arcs->end()}).begin(), end};
}

}  // namespace

SortedChanges::SortedChanges(const LiveLayout& layout, std::unique_ptr<ScratchDirectory> scratch,
                             size_t memory_bytes)
    : layout_(layout),
      scratch_(std::move(scratch)),
      sorters_{NewChangeSorter(memory_bytes, scratch_.get()),
               NewChangeSorter(memory_bytes, scratch_.get())},
      key_removes_(std::in_place, GraphKind::kDirectedOutOnly, memory_bytes / 2, /*threads=*/1,
                   scratch_.get()) {}

Status SortedChanges::Gather(const GraphIterators& state, Direction side, const TileSpan& rows) {
  TILEGRAPH_RETURN_IF_ERROR(GatherTiles(state, rows));
  if (key_removes_->change_count() > 0) TILEGRAPH_RETURN_IF_ERROR(RemoveEmptiedArcs(state, side));
  key_removes_.reset();
  return Status::OK();
}

codec::Result SortedChanges::ReadTile(const codec::LiveTile& tile, const Base& base,
                                      const TileSpan& rows, std::vector<EdgeChange>* changes) {
  const VertexId first = rows.first.source;
  const VertexId last = rows.last.source;
  if (!base.key_index()) {
    TILEGRAPH_RETURN_IF_ERROR(tile.ReadRows(base.epoch(), first, last, changes));
    // A fold would drop their values.
    return tile.has_met_records() && base.schema().properties.empty()
               ? codec::Result::Corrupt("it holds records, but the graph has no properties")
               : codec::Result();
  }
  std::vector<codec::RecordChange> records;
  TILEGRAPH_RETURN_IF_ERROR(
      tile.ReadRecords(base.epoch(), {first, 0}, {last, UINT64_MAX}, &records));
  codec::KeepNetChanges(&records);
  changes->clear();
  tile_key_removes_.clear();
  for (std::span<const codec::RecordChange> rest = records; !rest.empty();) {
    const std::span<const codec::RecordChange> of_arc = codec::TakeFirstArc(&rest);
    if (const std::optional<ChangeType> effect = codec::GetEffectOnArc(of_arc)) {
      changes->push_back({of_arc[0].edge, *effect});
    } else {
      tile_key_removes_.insert(tile_key_removes_.end(), of_arc.begin(), of_arc.end());
    }
  }
  return {};
}

Status SortedChanges::RemoveEmptiedArcs(const GraphIterators& state, Direction side) {
  ChangeRun removes;
  TILEGRAPH_RETURN_IF_ERROR(key_removes_->Scan(Direction::kOut, &removes));
  change_count_ += key_removes_->change_count();
  const auto remove = [this](Edge arc) {
    return sorters_[static_cast<size_t>(ChangeType::kRemove)].Add({&arc, 1});
  };
  const auto add_damage = [this](Edge arc, const Status& status) {
    const auto covers = [arc](const LiveDamage& damage) { return damage.Covers(arc.source); };
    if (std::ranges::any_of(damage_, covers)) return;
    damage_.push_back(
        {layout_, layout_.tiles().Find({layout_.GetTileNumbers(arc.source)[0], 0}), status});
  };
  return FindEmptiedArcs(state.base(), side, state.over_base(), removes.get(), remove, add_damage);
}

Status SortedChanges::GatherTiles(const GraphIterators& state, const TileSpan& rows) {
  LiveScanner scanner(layout_, state.over_live());
  if (!layout_.is_hashed()) scanner.tiles().Seek({layout_.GetTileNumbers(rows.first.source)[0], 0});
  std::vector<EdgeChange> changes;
  const auto read = [&](const codec::LiveTile& tile) {
    TILEGRAPH_RETURN_IF_ERROR(ReadTile(tile, state.base(), rows, &changes));
    const auto belongs = [&](const EdgeChange& change) {
      return layout_.MayHold(scanner.tiles().span(), change.edge.source);
    };
    return std::ranges::all_of(changes, belongs)
               ? codec::Result()
               : codec::Result::Corrupt("it holds arcs outside its bounds");
  };
  for (;;) {
    bool found = false;
    Status status = scanner.Next(&found, read);
    if (!layout_.is_hashed() && rows.last < scanner.tiles().span().first) return Status::OK();
    if (status.IsCorruption()) {
      damage_.push_back({layout_, scanner.tiles().span(), status});
    } else if (!found) {
      return status;
    } else if (!changes.empty() || !tile_key_removes_.empty()) {
      for (const codec::RecordChange& remove : tile_key_removes_) {
        TILEGRAPH_RETURN_IF_ERROR(key_removes_->Add(remove));
      }
      ++tile_count_;
      stored_bytes_ += scanner.tiles().value().size();
      TILEGRAPH_RETURN_IF_ERROR(AddChanges(changes));
    }
  }
}

Status SortedChanges::AddChanges(std::span<const EdgeChange> changes) {
  change_count_ += changes.size();
  for (const ChangeType type : {ChangeType::kAdd, ChangeType::kRemove}) {
    arcs_.clear();
    for (const EdgeChange& change : changes) {
      if (change.type == type) arcs_.push_back(change.edge);
    }
    TILEGRAPH_RETURN_IF_ERROR(sorters_[static_cast<size_t>(type)].Add(arcs_));
  }
  return Status::OK();
}

Status SortedChanges::Scan(ChangeType type, ArcRun* run) {
  ArcSorter& sorter = sorters_[static_cast<size_t>(type)];
  run->reset();
  return sorter.expected_arcs() == 0 ? Status::OK() : sorter.Scan(Direction::kOut, run);
}

size_t SortedChanges::GetMemoryBytes() const {
  return sorters_[0].memory_bytes() + sorters_[1].memory_bytes();
}

Status ChangeOverlay::Prepare(TileSpan* span) {
  for (const ChangeType type : {ChangeType::kAdd, ChangeType::kRemove}) {
    Input& input = inputs_[static_cast<size_t>(type)];
    if (!started_) TILEGRAPH_RETURN_IF_ERROR(changes_->Scan(type, &input.run));
    while (input.run != nullptr) {
      input.arcs = {std::ranges::lower_bound(input.arcs, span->first), input.arcs.end()};
      if (!input.arcs.empty()) break;
      TILEGRAPH_RETURN_IF_ERROR(input.run->Next(&input.arcs));
      if (input.arcs.empty()) input.run.reset();
    }
    if (!input.arcs.empty()) span->last = std::min(span->last, input.arcs.back());
  }
  started_ = true;
  return Status::OK();
}

void ChangeOverlay::Apply(const TileSpan& span, std::span<Edge>* arcs, uint64_t* change_count) {
  const std::span<const Edge> adds = TakeThrough(span.last, &inputs_[0].arcs);
  const std::span<const Edge> removes = TakeThrough(span.last, &inputs_[1].arcs);
  *change_count += adds.size() + removes.size();
  if (!removes.empty()) {
    auto remove = removes.begin();
    size_t kept = 0;
    for (const Edge arc : *arcs) {
      while (remove != removes.end() && *remove < arc) ++remove;
      (*arcs)[kept] = arc;
      kept += remove != removes.end() && *remove == arc ? 0U : 1U;
    }
    *arcs = arcs->first(kept);
  }
  if (adds.empty()) return;
  merged_.resize(arcs->size() + adds.size());
  *arcs = {merged_.begin(), std::ranges::set_union(*arcs, adds, merged_.begin()).out};
}

}  // namespace tilegraph
