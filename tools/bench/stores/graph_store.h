// What the workloads ask of each layout that is measured.

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <rocksdb/db.h>
#include <rocksdb/utilities/transaction.h>

#include "tilegraph/adjacency.h"
#include "tilegraph/bulk_loader.h"
#include "tilegraph/graph.h"
#include "tools/bench/digest.h"
#include "tools/cli/errors.h"

namespace tilegraph::bench {

using rocksdb::Status;

enum class Transactions { kNone, kPessimistic, kOptimistic };

struct StoreSettings {
  GraphKind kind = GraphKind::kDirected;
  std::string policy;            // For tilegraph, as DatabaseOptions::policy.
  std::string baseline_options;  // For the others, as a RocksDB column family option string.
  Transactions transactions = Transactions::kNone;
  GraphOptions graph = {};  // For tilegraph; `kind` above overrides its own.
  LoadOptions load = {};    // For tilegraph.
};

// One graph in a database of its own, with the WAL on and not synced. Queries follow edges
// outwards, and may come from many threads.
class GraphStore {
 public:
  virtual ~GraphStore() = default;

  // Creates the database if it is missing. May be called again after Close().
  virtual Status Open(const std::string& path, size_t cache_bytes) = 0;
  virtual Status Close() = 0;

  // Fills a new database in bulk, before any other use. The edges, if any, are in no order.
  virtual Status Load(std::span<const Edge> edges) = 0;

  // One atomic write of all stored directions.
  virtual Status Write(std::span<const EdgeChange> changes) = 0;
  virtual Status Compact() = 0;

  // The two calls below need a store that has them, opened with StoreSettings::transactions. They
  // may come from many threads.
  virtual bool has_transactions() const { return false; }
  virtual std::unique_ptr<rocksdb::Transaction> Begin() { return nullptr; }
  virtual Status AddEdge(rocksdb::Transaction* /*transaction*/, Edge /*edge*/) {
    return Status::NotSupported("this store has no transactions");
  }

  virtual Status HasEdge(Edge edge, bool* present) = 0;
  virtual Status Neighbors(VertexId vertex, const NeighborRange& range,
                           std::vector<VertexId>* neighbors) = 0;
  virtual Status Degree(VertexId vertex, uint64_t* degree) = 0;

  // For traversals, on one snapshot.
  virtual Status OpenReader(std::unique_ptr<AdjacencyReader>* /*reader*/) {
    return Status::NotSupported("only the stores tilegraph and vertex-list have traversals");
  }

  // Adds every arc, ascending. Direction::kIn needs GraphKind::kDirected.
  virtual Status Scan(Direction direction, Digest* arcs) = 0;

  // Those that it keeps in tilegraph, which does work of its own in the background.
  virtual std::vector<Graph*> graphs() { return {}; }

  // The database underneath any transaction layer, and those of its column families that hold data.
  virtual rocksdb::DB* base_db() = 0;
  virtual std::vector<rocksdb::ColumnFamilyHandle*> column_families() = 0;
};

// Makes the store that `name` stands for, such as "edge-key" or "tilegraph:lz4:4096".
Status NewStore(const std::string& name, const StoreSettings& settings,
                std::unique_ptr<GraphStore>* store);

// The names that NewStore() takes, for help text.
std::string StoreNames();

}  // namespace tilegraph::bench
