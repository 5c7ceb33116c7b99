// Makes the values of a base's arcs, in the order of their keys: tiles, bounds and numbering.

#pragma once

#include <array>
#include <functional>

#include "adapters/base/graph_snapshot.h"
#include "adapters/base/renumbering.h"
#include "adapters/base/tile_encoder.h"

namespace tilegraph {

class BaseWriter {
 public:
  // `descriptor` says what kind of graph it is and gives the epoch. The writer fills in what it has
  // to say of the base. `options` and `descriptor` outlive it.
  BaseWriter(const Store& store, std::string graph, const LoadOptions& options,
             ScratchDirectory* scratch, Descriptor* descriptor, EntryVisitor put);

  // Stands in for the TileEncoder where the tiles are coded, but not where a numbering is chosen.
  // It gets the tiles in order, on one thread.
  using Encode = std::function<rocksdb::Status(std::span<const Edge> arcs, std::string* value)>;
  void EncodeWith(Encode encode) { encode_ = std::move(encode); }

  // Takes over the order of `bisected`, if that is not null.
  rocksdb::Status WriteArcs(ArcSource* source, const GraphSnapshot* bisected);

 private:
  rocksdb::Status Number(ArcSource* source, const GraphSnapshot* bisected);
  rocksdb::Status WriteSide(ArcSource* source, Direction side);
  rocksdb::Status WriteTiles(EdgeCursor* arcs, Direction side, const Renumbering* numbering);
  rocksdb::Status PutTile(Direction side, std::span<const Edge> arcs, std::string_view value);
  rocksdb::Status WriteNumbering();
  rocksdb::Status Put(const std::string& key, std::string_view value);
  rocksdb::Status Report(std::string_view phase, uint64_t done, uint64_t total) const;

  const std::string graph_;
  const LoadOptions& options_;
  ScratchDirectory* const scratch_;
  Descriptor* const descriptor_;
  const EntryVisitor put_;
  const TileEncoder encoder_;
  Encode encode_;

  uint64_t expected_arcs_ = 0;
  std::unique_ptr<VertexStatistics> statistics_;
  std::unique_ptr<Renumbering> numbering_;  // Null for the host's own ids.
  std::array<TileBounds, 2> bounds_{TileBounds(0), TileBounds(0)};
  std::optional<VertexId> last_row_;  // Of the side's last tile.
};

}  // namespace tilegraph
