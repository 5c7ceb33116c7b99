// Knows which rows have no live changes over one base, so that queries need not read their live
// tile.
//
// The write tracker knows every row that was written since some moment. For a base that this
// process has folded, that is enough. For any other, a scan of the live tiles first records their
// rows in the tracker. Queries do that scan in small steps, so that none waits long.

#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <optional>
#include <span>

#include "adapters/graph/live_layout.h"
#include "plugin/write_tracker.h"

namespace tilegraph {

// A moment from which the tracker has seen every write.
struct TrackingStart {
  uint64_t sequence = 0;
  uint64_t memtable_count = 0;
};

// Thread-safe.
class CleanRows {
 public:
  // A row whose last write is older than this has no live changes. It is 0 while that is unknown.
  uint64_t sequence() const { return sequence_.load(); }
  uint64_t memtable_count() const { return memtable_count_.load(); }

  // Every row with live changes has been written, or recorded by a scan, at or after `start`.
  void SetStart(const TrackingStart& start) {
    sequence_ = std::max<uint64_t>(start.sequence, 1);  // No write has the number 0.
    memtable_count_ = start.memtable_count;
  }

  // Counts a query that had to read a live tile because sequence() is unknown or outdated. Returns
  // true if this one should take a step of the scan.
  bool CountUntrackedQuery();

  struct ScanInput {
    Store store;
    uint64_t epoch;
    std::array<std::span<const LiveLayout>, 2> layouts;  // By Direction.
    GraphWrites* writes;
    std::function<std::optional<TrackingStart>()> get_start;
    std::function<bool()> is_base_current;  // Otherwise the changes over it may have been cut.
  };

  // Does nothing while another thread takes a step. After an error, the scan starts again later.
  void TakeScanStep(const ScanInput& input);

 private:
  struct ScanPosition {
    TrackingStart start;
    size_t side = 0;
    size_t layout = 0;
    uint64_t tile_number = 0;
  };

  static rocksdb::Status ScanTiles(const ScanInput& input, ScanPosition* position);

  std::atomic<uint64_t> sequence_ = 0;
  std::atomic<uint64_t> memtable_count_ = 0;

  alignas(64) std::atomic<uint64_t> untracked_query_count_ = 0;
  std::atomic<bool> is_scanning_ = false;
  std::optional<ScanPosition> position_;  // Belongs to the thread that has set `is_scanning_`.
};

}  // namespace tilegraph
