// What a graph holds and how it is stored. These calls scan the graph, and fail at a damaged tile.

#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

struct TileUsage {
  uint64_t tiles = 0;
  uint64_t arcs = 0;   // In the tiles' coded bodies.
  uint64_t bytes = 0;  // Of their values, with the changes that wait.
};

// The numbers that a base has given the vertices to make its tiles smaller. No query shows them.
enum class VertexNumbering : uint8_t {
  kIds = 0,         // None: the host's ids.
  kRank = 1,        // Their order, without the gaps.
  kPopularity = 2,  // The same, with the vertices that have many edges first.
  kBisection = 3,   // The order that LoadOptions::reorder has found.
};

// Over all stored directions.
struct TileCounters {
  TileUsage all;  // More than those below, by the live tiles, which hold recent changes.
  std::map<Codec, TileUsage> by_codec;
  std::map<std::pair<unsigned, unsigned>, TileUsage> by_shape;  // Rows and columns of a submatrix.

  uint64_t pending_deltas = 0;   // Merge operands and values that wait for a fold.
  uint64_t pending_changes = 0;  // Arcs added or removed by those.
  uint64_t folds = 0;            // Since the last load or repack.

  VertexNumbering numbering = VertexNumbering::kIds;
  uint64_t numbering_bytes = 0;
  uint64_t numbering_memory_bytes = 0;  // The most that it takes, charged to the block cache.
  uint64_t name_bytes = 0;              // Of the names that are packed into the base.
};

// Decodes nothing of the base, so it is far cheaper than GetGraphStats().
TILEGRAPH_API rocksdb::Status CountTiles(const Graph& graph, const ReadView& view,
                                         TileCounters* counters);

struct VertexDegree {
  VertexId vertex = 0;
  uint64_t degree = 0;

  friend bool operator==(const VertexDegree&, const VertexDegree&) = default;
};

struct GraphStats {
  uint64_t edges = 0;
  uint64_t arcs = 0;  // In all stored directions.
  uint64_t self_loops = 0;

  // With at least one edge. Unset only for an out-only graph with too many large ids to count in
  // memory.
  std::optional<uint64_t> vertices;

  // The first few, largest first. Only GraphKind::kDirected has the second.
  std::vector<VertexDegree> largest_degrees;
  std::vector<VertexDegree> largest_in_degrees;

  // The most arcs in a tile of several rows. Only a tile of format 1 can grow large.
  uint64_t largest_band_arcs = 0;

  TileCounters tiles;

  uint64_t records = 0;  // As `edges`, counting each parallel edge.

  // The bytes of the base's pages for each property of the schema, in all stored directions, and
  // those of the pages that assign records to arcs.
  std::vector<uint64_t> property_bytes;
  uint64_t record_index_bytes = 0;

  // Why the last fold stopped, or empty.
  std::string fold_error;
};

TILEGRAPH_API rocksdb::Status GetGraphStats(const Graph& graph, const ReadView& view,
                                            GraphStats* stats);

// The bytes of the store's table files if the graph is its only one, and else about the graph's
// share of them. Writes that were not flushed do not count.
TILEGRAPH_API rocksdb::Status GetTableBytes(const Graph& graph, uint64_t* bytes);

// Is given the ascending arcs of a tile, and the bytes that it takes. An error ends the scan.
using TileVisitor = std::function<rocksdb::Status(std::span<const Edge> arcs, uint64_t bytes)>;

TILEGRAPH_API rocksdb::Status VisitTiles(const Graph& graph, const ReadView& view,
                                         Direction direction, const TileVisitor& visit);

}  // namespace tilegraph
