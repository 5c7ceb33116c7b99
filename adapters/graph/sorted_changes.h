// The changes in one layout of live tiles, gathered and sorted for scans.

#pragma once

#include <array>
#include <memory>
#include <vector>

#include "adapters/graph/graph_iterators.h"
#include "adapters/sort/arc_sorter.h"
#include "adapters/sort/record_sorter.h"
#include "codec/tile/live_tile.h"

namespace tilegraph {

// Live tiles that cannot be read, and so leave the state of their rows unknown.
struct LiveDamage {
  bool Covers(VertexId row) const { return layout.MayHold(numbers, row); }

  LiveLayout layout;
  TileSpan numbers;
  rocksdb::Status status;
};

// For one thread at a time. What exceeds the memory budget spills to disk.
class SortedChanges {
 public:
  // `layout` outlives it.
  SortedChanges(const LiveLayout& layout, std::unique_ptr<ScratchDirectory> scratch,
                size_t memory_bytes);

  // Reads the changes to the rows of `rows` that the base of `state` lacks. Call it once.
  rocksdb::Status Gather(const GraphIterators& state, Direction side, const TileSpan& rows);

  // The arcs that were added, or removed. None is in both.
  rocksdb::Status Scan(ChangeType type, ArcRun* run);

  const std::vector<LiveDamage>& damage() const { return damage_; }
  uint64_t change_count() const { return change_count_; }
  uint64_t tile_count() const { return tile_count_; }
  uint64_t stored_bytes() const { return stored_bytes_; }
  size_t GetMemoryBytes() const;

 private:
  rocksdb::Status GatherTiles(const GraphIterators& state, const TileSpan& rows);
  codec::Result ReadTile(const codec::LiveTile& tile, const Base& base, const TileSpan& rows,
                         std::vector<EdgeChange>* changes);
  rocksdb::Status RemoveEmptiedArcs(const GraphIterators& state, Direction side);
  rocksdb::Status AddChanges(std::span<const EdgeChange> changes);

  const LiveLayout& layout_;
  const std::unique_ptr<ScratchDirectory> scratch_;
  std::array<ArcSorter, 2> sorters_;  // By ChangeType.

  // With an edge key: the changes of the arcs that only the base can decide, and the last tile's.
  std::optional<RecordSorter> key_removes_;
  std::vector<codec::RecordChange> tile_key_removes_;

  std::vector<Edge> arcs_;
  std::vector<LiveDamage> damage_;
  uint64_t change_count_ = 0;
  uint64_t tile_count_ = 0;
  uint64_t stored_bytes_ = 0;
};

// Applies sorted changes to consecutive ranges of cells.
class ChangeOverlay {
 public:
  explicit ChangeOverlay(std::shared_ptr<SortedChanges> changes) : changes_(std::move(changes)) {}

  const SortedChanges& changes() const { return *changes_; }

  // Skips the changes before `span`, and shortens it to what is in memory.
  rocksdb::Status Prepare(TileSpan* span);

  // `arcs` are those of a span that has not grown since Prepare(). The result may overwrite them,
  // or lie in a buffer that is valid until the next call. Adds the changes to `change_count`.
  void Apply(const TileSpan& span, std::span<Edge>* arcs, uint64_t* change_count);

 private:
  struct Input {
    ArcRun run;  // Null at the end.
    std::span<const Edge> arcs;
  };

  const std::shared_ptr<SortedChanges> changes_;
  bool started_ = false;
  std::array<Input, 2> inputs_;  // By ChangeType.
  std::vector<Edge> merged_;
};

}  // namespace tilegraph
