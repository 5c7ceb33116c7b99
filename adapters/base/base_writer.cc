#include "adapters/base/base_writer.h"

#include <algorithm>
#include <cassert>

#include "adapters/base/reordering.h"
#include "adapters/base/tile_cutter.h"
#include "adapters/sort/arc_sorter.h"
#include "adapters/sort/work_queue.h"
#include "codec/checksum.h"

namespace tilegraph {

using rocksdb::Status;

BaseWriter::BaseWriter(const Store& store, std::string graph, const LoadOptions& options,
                       ScratchDirectory* scratch, Descriptor* descriptor, EntryVisitor put)
    : graph_(std::move(graph)),
      options_(options),
      scratch_(scratch),
      descriptor_(descriptor),
      put_(std::move(put)),
      encoder_(store, graph_, options) {
  descriptor_->format1_grid.reset();
  descriptor_->format2_shift.reset();
  descriptor_->bounds_checksum.reset();
  descriptor_->base = {.tile_arcs = options.tile_arcs,
                       .hub_tile_arcs = options.hub_tile_arcs,
                       .memory_bytes = options.memory_bytes,
                       .reorder = options.reorder};
}

Status BaseWriter::WriteArcs(ArcSource* source, const GraphSnapshot* bisected) {
  expected_arcs_ = source->expected_arcs();
  TILEGRAPH_RETURN_IF_ERROR(Number(source, bisected));
  for (const Direction side : StoredDirections(descriptor_->kind)) {
    TILEGRAPH_RETURN_IF_ERROR(WriteSide(source, side));
  }
  if (descriptor_->base.arcs == 0) return Status::OK();
  const std::string bounds = EncodeBounds(bounds_[0], bounds_[1]);
  descriptor_->bounds_checksum = codec::Checksum(bounds);
  TILEGRAPH_RETURN_IF_ERROR(Put(BaseKey(graph_, descriptor_->epoch, BasePart::kBounds), bounds));
  if (numbering_ != nullptr) TILEGRAPH_RETURN_IF_ERROR(WriteNumbering());
  numbering_.reset();
  statistics_.reset();
  return Status::OK();
}

Status BaseWriter::Number(ArcSource* source, const GraphSnapshot* bisected) {
  const GraphKind kind = descriptor_->kind;
  TILEGRAPH_RETURN_IF_ERROR(
      VertexStatistics::Collect(source, kind, options_, scratch_, &statistics_));
  if (statistics_ == nullptr) return Status::OK();
  expected_arcs_ = statistics_->out_arcs * StoredDirections(kind).size();
  if (bisected != nullptr) {
    return KeepBisection(*statistics_, bisected->base(), bisected->reader(), &numbering_);
  }
  TILEGRAPH_RETURN_IF_ERROR(
      ChooseNumbering(*statistics_, kind, encoder_, options_.threads, &numbering_));
  if (options_.reorder) {
    TILEGRAPH_RETURN_IF_ERROR(
        TryBisection(*statistics_, kind, options_, encoder_, source, &numbering_));
  }
  if (numbering_ == nullptr) statistics_.reset();
  return Status::OK();
}

Status BaseWriter::WriteSide(ArcSource* source, Direction side) {
  ArcRun arcs;
  TILEGRAPH_RETURN_IF_ERROR(source->Scan(side, &arcs));
  if (numbering_ == nullptr || numbering_->keeps_row_order()) {
    return WriteTiles(arcs.get(), side, numbering_.get());
  }
  LoadOptions share = options_;
  share.memory_bytes = std::max(statistics_->spare_bytes, options_.memory_bytes / 8);
  ArcSorter sorter(GraphKind::kDirectedOutOnly, share, scratch_);
  std::vector<Edge> renumbered;
  TILEGRAPH_RETURN_IF_ERROR(ForEachBatch(arcs.get(), [&](std::span<const Edge> batch) {
    renumbered.assign(batch.begin(), batch.end());
    TILEGRAPH_RETURN_IF_ERROR(numbering_->Apply(renumbered));
    TILEGRAPH_RETURN_IF_ERROR(sorter.Add(renumbered));
    return Report("sorting", sorter.expected_arcs(), statistics_->out_arcs);
  }));
  ArcRun sorted;
  TILEGRAPH_RETURN_IF_ERROR(sorter.Scan(Direction::kOut, &sorted));
  return WriteTiles(sorted.get(), side, nullptr);
}

Status BaseWriter::WriteTiles(EdgeCursor* arcs, Direction side, const Renumbering* numbering) {
  struct Tile {
    std::vector<Edge> arcs;
    std::string value;
  };
  last_row_.reset();
  // A codec takes several times the size of its arcs.
  WorkQueue queue(encode_ ? 1 : options_.threads, options_.memory_bytes / 16);
  const auto submit = [&](std::vector<Edge> tile_arcs) {
    const auto tile = std::make_shared<Tile>(Tile{std::move(tile_arcs), {}});
    const auto code = [this, numbering, tile] {
      if (numbering != nullptr) TILEGRAPH_RETURN_IF_ERROR(numbering->Apply(tile->arcs));
      return encode_ ? encode_(tile->arcs, &tile->value)
                     : encoder_.Encode(tile->arcs, &tile->value);
    };
    return queue.Submit(tile->arcs.size() * sizeof(Edge), code,
                        [this, side, tile] { return PutTile(side, tile->arcs, tile->value); });
  };
  TILEGRAPH_RETURN_IF_ERROR(TileCutter(options_, submit).CutAll(arcs));
  return queue.Drain();
}

Status BaseWriter::PutTile(Direction side, std::span<const Edge> arcs, std::string_view value) {
  assert(!arcs.empty() && (!last_row_ || *last_row_ <= arcs[0].source));
  Edge start = kAllCells.first;
  if (last_row_) start = arcs[0].source == last_row_ ? arcs[0] : Edge{arcs[0].source, 0};
  last_row_ = arcs.back().source;
  bounds_[static_cast<size_t>(side)].StartTile(start);
  std::string key = TilePrefix(graph_, Section::kBase, descriptor_->epoch, side);
  AppendTileStart(start, &key);
  TILEGRAPH_RETURN_IF_ERROR(Put(key, value));
  return Report("coding", descriptor_->base.arcs += arcs.size(), expected_arcs_);
}

Status BaseWriter::WriteNumbering() {
  const codec::NumberingPlan& plan = numbering_->plan();
  const uint64_t epoch = descriptor_->epoch;
  descriptor_->base.numbered = true;
  std::string directory;
  plan.directory.EncodeTo(&directory);
  TILEGRAPH_RETURN_IF_ERROR(Put(BaseKey(graph_, epoch, BasePart::kNumbering), directory));
  WorkQueue queue(options_.threads, options_.memory_bytes / 16);
  for (size_t piece = 0; piece < plan.directory.pieces.size(); ++piece) {
    const auto bytes = std::make_shared<std::string>();
    const auto code = [&plan, piece, bytes] {
      plan.EncodePiece(piece, bytes.get());
      return Status::OK();
    };
    TILEGRAPH_RETURN_IF_ERROR(queue.Submit(codec::kPieceRanks * sizeof(VertexId), code, [=, this] {
      return Put(BaseKey(graph_, epoch, BasePart::kNumberingPiece, piece), *bytes);
    }));
  }
  return queue.Drain();
}

Status BaseWriter::Put(const std::string& key, std::string_view value) {
  descriptor_->base.bytes += value.size();
  return put_(key, value);
}

Status BaseWriter::Report(std::string_view phase, uint64_t done, uint64_t total) const {
  return options_.progress ? options_.progress(phase, done, std::max(done, total)) : Status::OK();
}

}  // namespace tilegraph
