// Finds the rows of a batch of vertices in one direction of a base. Those in packed tiles are read
// in place. The others are grouped by tile, so that each tile is fetched and decoded once.

#pragma once

#include <functional>
#include <span>
#include <vector>

#include "adapters/graph/rows.h"

namespace tilegraph {

// For one thread at a time. It keeps packed tiles pinned from one batch to the next.
class BatchRows {
 public:
  // Reads the vertex at `position` of the batch from `rows`.
  using RowCallback = std::function<rocksdb::Status(size_t position, Rows* rows)>;

  BatchRows(const GraphImpl& graph, Direction side) : graph_(graph), side_(side) {}

  // Call it in the body of `query`. Replaces `rows` with a packed row for each vertex, valid until
  // the next call. For a vertex that has live changes or no packed tile, that row is empty, and
  // `read_row` is called instead.
  rocksdb::Status Find(Query* query, std::span<const VertexId> vertices, bool reads_whole_rows,
                       const RowCallback& read_row, std::vector<codec::PackedRow>* rows);

 private:
  struct DeferredRow {
    size_t tile;  // TileSpan::range, or kNoTile.
    uint64_t row;
    size_t position;
  };
  static constexpr size_t kNoTile = SIZE_MAX;
  static constexpr size_t kGroupSize = 32;

  void PreparePins(const Base& base, size_t row_count);
  const codec::PackedRows* PinTile(const Base& base, size_t tile, GraphCache::Handle handle);
  void FindPackedTiles(const Base& base, std::span<const size_t> tiles,
                       const codec::PackedRows** packed);
  rocksdb::Status FindGroup(const Query& query, std::span<const VertexId> vertices,
                            size_t first_position, codec::PackedRow* rows);
  rocksdb::Status ReadDeferredRows(Query* query, BaseRows* base_rows, bool reads_whole_rows,
                                   const RowCallback& read_row);

  const GraphImpl& graph_;
  const Direction side_;
  std::vector<DeferredRow> deferred_;

  uint64_t pinned_base_ = 0;  // The base's id in the cache.
  uint64_t row_count_ = 0;    // In all batches.
  size_t pin_budget_ = 0;     // The bytes that may still be pinned.
  std::vector<GraphCache::Handle> pins_;
  std::vector<const codec::PackedRows*> pinned_tiles_;  // By TileSpan::range, or empty.
};

}  // namespace tilegraph
