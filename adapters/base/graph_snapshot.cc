#include "adapters/base/graph_snapshot.h"

#include "adapters/graph/graph_iterators.h"
#include "adapters/graph/live_scanner.h"
#include "adapters/graph/records/graph_record_cursor.h"
#include "codec/tile/format1/tile_reader.h"
#include "plugin/merge_operator.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// These two decode nothing, and count up to the first error.
uint64_t CountLiveChanges(const GraphIterators& state) {
  uint64_t sum = 0;
  const auto add = [&](const TileScanner& /*tiles*/, const codec::LiveTile& tile) {
    uint64_t operands = 0;
    uint64_t changes = 0;
    codec::Result result = tile.Count(state.base().epoch(), &operands, &changes);
    sum += changes;
    return result;
  };
  for (const LiveLayout& layout : state.base().live_layouts(Direction::kOut)) {
    ForEachLiveTile(layout, state.over_live(), add).PermitUncheckedError();
  }
  return sum;
}

uint64_t CountFormat1Arcs(const GraphIterators& state) {
  TileScanner tiles(state.over_base(), state.base().tiles(Direction::kOut));
  uint64_t arcs = 0;
  for (bool found = false; tiles.Next(&found).ok() && found;) {
    const std::string_view value = tiles.value();
    codec::TileReader tile;
    if (!tile.Open({&value, 1}, /*verify_checksums=*/true).ok()) break;
    arcs += tile.tile().body.arcs() + tile.tile().adds.arcs() + tile.deltas().size();
  }
  return arcs;
}

}  // namespace

GraphSnapshot::GraphSnapshot(const Graph& graph)
    : graph_(GraphImpl::Of(graph)),
      snapshot_(graph.store().db),
      options_(UncachedRead()),
      reader_(graph_.NewReader(options_)) {
  // A secondary instance refuses them, and changes only when the host has it catch up.
  if (!graph_.host().secondary) options_.snapshot = snapshot_.snapshot();
}

Status GraphSnapshot::Open(const Graph& graph, std::unique_ptr<GraphSnapshot>* snapshot) {
  std::unique_ptr<GraphSnapshot> opened(new GraphSnapshot(graph));
  const auto iterator = opened->reader_.NewIterator(nullptr);
  TILEGRAPH_RETURN_IF_ERROR(
      opened->graph_.ReadBase(IteratorReader(iterator.get()), &opened->base_));
  if (opened->base_ == nullptr) {
    return Status::Corruption(DescribeGraph(graph.name()), "the descriptor is missing");
  }
  *snapshot = std::move(opened);
  return Status::OK();
}

ArcRun GraphSnapshot::Scan(Direction side) const {
  return NewBandCursor(
      std::make_unique<GraphScanner>(graph_, view(), side, /*first_row=*/0, &sorted_changes_),
      /*upper_half_only=*/false);
}

Status GraphSnapshot::Scan(Direction side, ArcRun* run) {
  *run = Scan(side);
  return Status::OK();
}

RecordRun GraphSnapshot::ScanRecords(Direction side, const Schema& schema) const {
  return std::make_unique<GraphRecordCursor>(graph_, view(), ScanOptions{side, /*both_arcs=*/true},
                                             schema, std::nullopt, sorted_changes_.memory_bytes);
}

Status GraphSnapshot::ScanRecords(Direction side, RecordRun* run) {
  *run = ScanRecords(side, base_->schema());
  return Status::OK();
}

void GraphSnapshot::SetMemoryBudget(size_t bytes) {
  sorted_changes_.memory_bytes = std::max(bytes / 4, size_t{1} << 20);
}

size_t GraphSnapshot::memory_bytes() const {
  size_t bytes = 0;
  for (const auto& layer : sorted_changes_.layers) bytes += layer->GetMemoryBytes();
  return bytes;
}

Status GraphSnapshot::CountChanges(uint64_t* count) {
  const std::span<const Direction> sides = StoredDirections(graph_.kind());
  *count = 0;
  // The directions differ only in changes that came between their marks.
  for (size_t side = 0; side < sides.size() && *count == 0; ++side) {
    TILEGRAPH_RETURN_IF_ERROR(
        GraphScanner(graph_, view(), sides[side], /*first_row=*/0, &sorted_changes_)
            .GatherChanges());
    for (const auto& layer : sorted_changes_.layers) {
      if (!layer->damage().empty()) return layer->damage().front().status;
      *count += sides.size() * layer->change_count();
    }
  }
  change_count_ = *count;
  return Status::OK();
}

uint64_t GraphSnapshot::expected_arcs() const {
  const Descriptor& descriptor = base_->descriptor();
  if (change_count_ && !descriptor.format1_grid) return descriptor.base.arcs + *change_count_;
  const GraphIterators state(graph_, view());
  if (!state.status().ok()) return 0;
  const size_t sides = StoredDirections(descriptor.kind).size();
  if (!change_count_) change_count_ = sides * CountLiveChanges(state);
  return *change_count_ +
         (descriptor.format1_grid ? sides * CountFormat1Arcs(state) : descriptor.base.arcs);
}

std::unique_ptr<NameCursor> GraphSnapshot::NewNameCursor() const {
  return std::make_unique<NameCursor>(*base_, reader_, sorted_changes_.memory_bytes,
                                      graph_.NewScratchDirectory());
}

Status GraphSnapshot::VisitNames(const NameVisitor& visit) const {
  for (const std::unique_ptr<NameCursor> names = NewNameCursor();;) {
    TILEGRAPH_RETURN_IF_ERROR(names->Next());
    if (names->name().empty()) return Status::OK();
    TILEGRAPH_RETURN_IF_ERROR(visit(names->name(), names->id()));
  }
}

Status GraphSnapshot::CountNameIds(uint64_t* id_count) const {
  *id_count = 0;
  return graph_.ids() == IdKind::kName ? PlainNames(*base_, reader_).CountIds(id_count)
                                       : Status::OK();
}

Status GraphSnapshot::VisitKeys(const KeyRange& keys, const EntryVisitor& visit) const {
  const rocksdb::Slice end(keys.end);
  const auto entry = reader_.NewIterator(&end);
  for (SeekAfresh(entry.get(), keys.begin); entry->Valid();) {
    TILEGRAPH_RETURN_IF_ERROR(visit(entry->key().ToStringView(), entry->value().ToStringView()));
    const MergeBypass bundle;
    entry->Next();
  }
  return entry->status();
}

Status GraphSnapshot::VisitHostKeys(const EntryVisitor& visit) const {
  return VisitKeys({SectionPrefix(graph_.name(), Section::kEdgeKeyFormat),
                    SectionPrefix(graph_.name(), Section::kLocks)},
                   visit);
}

}  // namespace tilegraph
