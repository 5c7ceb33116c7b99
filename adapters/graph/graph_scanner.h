// Walks one direction of a graph in order, with the live changes laid over the base.

#pragma once

#include <deque>

#include "adapters/graph/base_scanner.h"
#include "adapters/graph/graph_iterators.h"
#include "adapters/graph/sorted_changes.h"

namespace tilegraph {

// The sorted changes of all rows, which several scans of one direction at one state can share.
struct SharedChanges {
  size_t memory_bytes = size_t{256} << 20;
  std::shared_ptr<const Base> base;  // Null until they are gathered.
  Direction side = Direction::kOut;
  std::vector<std::shared_ptr<SortedChanges>> layers;  // Oldest first.
};

// Sees the state at its creation. Its bands follow each other without gaps, and may have no arcs.
class GraphScanner {
 public:
  // Errors come from the other calls. `shared` may be null.
  GraphScanner(const GraphImpl& graph, const ReadView& view, Direction direction,
               VertexId first_row = 0, SharedChanges* shared = nullptr);

  // Clears `found` at the end. After a Corruption, the band says what could not be read, and the
  // next call goes on behind it. After any other error the scan is over.
  rocksdb::Status Next(Band* band, bool* found);

  // Fills the `shared` of a scanner that starts at row 0, as the first Next() would.
  rocksdb::Status GatherChanges();

 private:
  rocksdb::Status Advance(Band* band);
  rocksdb::Status ReadBaseBand(Edge cell, Band* damaged);
  rocksdb::Status GatherChanges(const TileSpan& cells);
  void ApplyChanges(Band* band);

  const GraphImpl& graph_;
  Direction side_;
  const GraphIterators iterators_;
  rocksdb::Status failure_;  // For the next call to return.
  std::unique_ptr<BaseScanner> base_scanner_;
  std::optional<Edge> next_cell_;  // The first not yet passed; unset at the end.

  // What is left of the base's current band, or the span that could not be read.
  std::optional<Band> base_band_;
  rocksdb::Status base_damage_;

  SharedChanges own_changes_;
  SharedChanges* const changes_;
  std::deque<ChangeOverlay> overlays_;
  std::optional<Edge> last_gathered_cell_;
  int remaining_windows_;
  std::vector<LiveDamage> live_damage_;
  size_t reported_damage_count_ = 0;
};

// An EdgeCursor over the bands of `scanner`.
std::unique_ptr<EdgeCursor> NewBandCursor(std::unique_ptr<GraphScanner> scanner,
                                          bool upper_half_only);

}  // namespace tilegraph
