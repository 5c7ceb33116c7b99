#include "adapters/graph/clean_rows.h"

#include "adapters/graph/live_scanner.h"
#include "adapters/graph/view_reader.h"
#include "plugin/exceptions.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// A step takes some 30 us, about as long as the Get() calls of the queries between two steps.
constexpr uint64_t kQueriesPerStep = 32;
constexpr size_t kBytesPerStep = size_t{16} << 10;
constexpr size_t kBytesPerKey = 128;

}  // namespace

bool CleanRows::CountUntrackedQuery() {
  return (untracked_query_count_.fetch_add(1, std::memory_order_relaxed) + 1) % kQueriesPerStep ==
         0;
}

void CleanRows::TakeScanStep(const ScanInput& input) {
  if (is_scanning_.exchange(true)) return;
  const Status status = CatchExceptionsAsStatus([&] {
    if (!position_) {
      const std::optional<TrackingStart> start = input.get_start();
      if (!start) return Status::OK();
      position_ = {*start};
    }
    return ScanTiles(input, &*position_);
  });
  if (status.ok() && position_ && position_->side == input.layouts.size()) {
    if (input.is_base_current()) SetStart(position_->start);
    position_.reset();
  }
  if (!status.ok()) position_.reset();
  is_scanning_ = false;
}

Status CleanRows::ScanTiles(const ScanInput& input, ScanPosition* position) {
  size_t bytes = 0;
  for (; position->side < input.layouts.size(); ++position->side, position->layout = 0) {
    const std::span<const LiveLayout> layouts = input.layouts[position->side];
    for (; position->layout < layouts.size(); ++position->layout, position->tile_number = 0) {
      const LiveLayout& layout = layouts[position->layout];
      const std::string end = PrefixRange(layout.tiles().prefix).end;
      const rocksdb::Slice upper_bound(end);
      const auto iterator = ViewReader(input.store, UncachedRead()).NewIterator(&upper_bound);
      // It also outdates the cached changes of the row, which may lack a write that was not
      // tracked.
      const uint64_t sequence = input.store.db->GetLatestSequenceNumber();
      const auto record_rows = [&](const codec::LiveTile& tile) {
        return tile.VisitRows(input.epoch, [&](VertexId row) {
          const auto side = static_cast<Direction>(position->side);
          input.writes->RecordRow(input.writes->HashRow(side, row), sequence);
        });
      };
      LiveScanner scanner(layout, iterator.get());
      scanner.tiles().Seek({position->tile_number, 0});
      for (bool found = true; found;) {
        TILEGRAPH_RETURN_IF_ERROR(scanner.Next(&found, record_rows));
        if (!found || !CellAfter(scanner.tiles().span().last)) break;
        position->tile_number = scanner.tiles().span().last.source + 1;
        bytes += kBytesPerKey + scanner.tiles().value().size();
        if (bytes >= kBytesPerStep) return Status::OK();
      }
    }
  }
  return Status::OK();
}

}  // namespace tilegraph
