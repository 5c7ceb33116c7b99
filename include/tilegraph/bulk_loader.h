// Loads edges in any order and number straight into a graph's compressed base.

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/graph.h"
#include "tilegraph/names.h"

namespace tilegraph {

// Told `done` of `total` units of the named phase, on the calling thread. A status that is not OK
// cancels the work, and is what the cancelled call returns.
using ProgressCallback =
    std::function<rocksdb::Status(std::string_view phase, uint64_t done, uint64_t total)>;

struct LoadOptions {
  // For sorting, numbering and coding. Arcs that do not fit spill to a directory inside the
  // database. Sparse ids take 8 bytes a vertex even if that exceeds the budget.
  size_t memory_bytes = size_t{1} << 30;

  // 0 means one for each core.
  unsigned threads = 0;

  // Arcs in a tile. Larger tiles are a little smaller on disk, and cost more on a cache miss.
  uint64_t tile_arcs = 10000;

  // A vertex with more neighbours is split by columns into tiles of this many.
  uint64_t hub_tile_arcs = uint64_t{1} << 21;

  // Unset means what the policy gives settled tiles. Compaction goes back to the policy's choice.
  std::optional<Codec> codec;

  ProgressCallback progress;

  // Spends time, on all threads, on an order of the vertices under which the graph is smaller. It
  // needs the whole graph in memory, and is left out if that does not fit `memory_bytes`.
  bool reorder = false;
};

struct LoadSummary {
  uint64_t edges_given = 0;  // To the loader, repeats included.
  uint64_t edges_added = 0;  // Distinct, and new to the graph.
  uint64_t edges = 0;        // In the graph now.
  uint64_t records = 0;      // The same, counting each parallel edge.
};

// All or nothing: until Finish() succeeds the store is as it was, and a new graph does not exist.
// Loading into a graph that has edges rewrites it. Meanwhile the graph can be read and written, but
// during Finish() a new name gets Busy. So does Start() during another load, a repack or a drop of
// the graph. For one thread at a time.
class TILEGRAPH_API BulkLoader {
 public:
  static rocksdb::Status Start(const Store& store, const GraphOptions& graph,
                               const LoadOptions& options, std::unique_ptr<BulkLoader>* loader);

  BulkLoader(const BulkLoader&) = delete;
  BulkLoader& operator=(const BulkLoader&) = delete;

  // Abandons a load that is not finished.
  virtual ~BulkLoader() = default;

  // For IdKind::kNumber.
  virtual rocksdb::Status Add(std::span<const Edge> edges) = 0;

  // For IdKind::kName. AddName() records a vertex that may have no edge.
  virtual rocksdb::Status AddNamed(std::span<const NamedEdge> edges) = 0;
  virtual rocksdb::Status AddName(std::string_view name) = 0;

  // As Graph::PutEdges(): of two edges with the same identity, the later one stays. Add() and
  // AddNamed() keep an edge's values, and are refused in a graph with an edge key.
  virtual rocksdb::Status AddTable(const EdgeTable& edges) = 0;

  // The same for IdKind::kName. Each of `columns` has a value for each of `edges`.
  virtual rocksdb::Status AddNamedTable(std::span<const NamedEdge> edges,
                                        std::span<const PropertyColumn> columns) = 0;

  // Stores the range with the graph, widened to cover any declared before.
  virtual void Declare(const DeclaredVertices& vertices) = 0;

  // `summary` may be null.
  virtual rocksdb::Status Finish(LoadSummary* summary) = 0;

 protected:
  BulkLoader() = default;
};

}  // namespace tilegraph
