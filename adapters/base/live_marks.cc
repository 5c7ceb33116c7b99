#include "adapters/base/live_marks.h"

#include <cassert>
#include <numeric>

#include "adapters/graph/live_scanner.h"

namespace tilegraph {

using rocksdb::Status;

Status LiveMarks::Mark(const GraphImpl& graph, uint64_t epoch, ThrottledWriter* writer) {
  // With several changes for each tile few are empty, and finding those would read all changes.
  constexpr uint64_t kMinBytesPerFullTile = 64;
  assert(epoch > 0 && !found_tiles_);
  std::string mark;
  codec::EncodeMark(epoch, &mark);
  const auto mark_tiles = [&](const LiveLayout& layout) {
    TILEGRAPH_RETURN_IF_ERROR(writer->CheckCancelled());
    MarkedTiles& tiles = marked_tiles_.emplace_back(MarkedTiles{layout, {}});
    if (layout.is_hashed() &&
        graph.state().trigger.GetPendingBytes() >= kMinBytesPerFullTile * layout.bucket_count()) {
      tiles.numbers.resize(layout.bucket_count());
      std::iota(tiles.numbers.begin(), tiles.numbers.end(), layout.bucket_count());
      found_tiles_ = true;
    } else {
      TILEGRAPH_RETURN_IF_ERROR(FindTiles(graph, &tiles));
    }
    return tiles.Merge(mark, writer);
  };
  for (const Direction side : StoredDirections(graph.kind())) {
    TILEGRAPH_RETURN_IF_ERROR(mark_tiles(graph.live_layout(side)));
  }
  TILEGRAPH_RETURN_IF_ERROR(writer->Drain());
  // Tiles of format 2 come last. Otherwise a change behind their marks could outlive a later change
  // that overrides it.
  const std::shared_ptr<const Base> base = graph.state().base();
  TILEGRAPH_RETURN_IF_ERROR(graph.state().UpdateStoredLayouts(graph.store(), *base));
  if (!base->stored_layouts().has_format2()) return Status::OK();
  for (const Direction side : StoredDirections(graph.kind())) {
    TILEGRAPH_RETURN_IF_ERROR(mark_tiles(base->live_layouts(side).front()));
  }
  return writer->Drain();
}

Status LiveMarks::FindTiles(const GraphImpl& graph, MarkedTiles* tiles) {
  const std::string end = PrefixRange(tiles->layout.tiles().prefix).end;
  const rocksdb::Slice upper_bound(end);
  const auto iterator = graph.NewReader(UncachedRead()).NewIterator(&upper_bound);
  const auto add_tile = [&](const TileScanner& scanner, const codec::LiveTile& /*tile*/) {
    found_tiles_ = true;
    if (!codec::IsEmptyLiveTile(scanner.value())) {
      tiles->numbers.push_back(scanner.span().first.source);
    }
    return codec::Result();
  };
  return ForEachLiveTile(tiles->layout, iterator.get(), add_tile);
}

Status LiveMarks::Cut(uint64_t epoch, ThrottledWriter* writer) const {
  std::string cut;
  codec::EncodeCut(epoch, &cut);
  for (const MarkedTiles& tiles : marked_tiles_) {
    TILEGRAPH_RETURN_IF_ERROR(tiles.Merge(cut, writer));
  }
  return writer->Drain();
}

Status LiveMarks::MarkedTiles::Merge(std::string_view operand, ThrottledWriter* writer) const {
  std::string key;
  for (const uint64_t number : numbers) {
    TILEGRAPH_RETURN_IF_ERROR(writer->CheckCancelled());
    layout.GetTileKey(number, &key);
    TILEGRAPH_RETURN_IF_ERROR(writer->Merge(key, operand));
  }
  return Status::OK();
}

}  // namespace tilegraph
