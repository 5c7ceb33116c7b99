// A graph is a set of edges in a Store. See docs/embedding.md.

#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <rocksdb/options.h>
#include <rocksdb/status.h>

#include "tilegraph/cursor.h"
#include "tilegraph/export.h"
#include "tilegraph/properties.h"
#include "tilegraph/store.h"
#include "tilegraph/types.h"

namespace rocksdb {
class Transaction;
}

namespace tilegraph {

struct GraphOptions {
  // 1 to 255 bytes, none of them zero.
  std::string name = "default";

  bool create_if_missing = false;

  // If set, these must agree with a stored graph. A new graph is otherwise directed, with numbers.
  std::optional<GraphKind> kind;
  std::optional<IdKind> ids;

  // For a new graph: about how many edges it will reach. It fixes the number of live tiles. If it
  // is 0, a load takes the size of its input, and otherwise the default suits up to 10^8 edges.
  uint64_t expected_edges = 0;

  // Makes point queries check the tile's own checksum, as scans and compactions always do.
  // RocksDB's block checksums already catch damage on disk.
  bool paranoid_checks = false;

  // If true, schedules a background flush or fold when the accumulated cost of reading merge
  // operands exceeds its threshold. Queries never wait for either.
  bool flush_for_reads = true;

  // If true, recent changes are folded into the compressed base in the background, once this
  // process has written to the graph through a handle. A replica therefore never folds.
  bool auto_fold = true;

  // If true, folds even if all changes come in batches that another process has filled. Set it on
  // a replica that receives the leader's batches, but never on one that receives the leader's WAL,
  // which includes the leader's folds.
  bool fold_foreign_writes = false;

  // The edge properties of a new graph. A stored graph must have each of them with the same type,
  // and the edge key if one is named. A load adds those that it lacks.
  Schema schema = {};
};

// Where a write goes: straight to the database, or into the host's batch or transaction, to commit
// with the host's other keys. A call that fails leaves the batch or transaction as it was.
struct WriteTarget {
  WriteTarget() = default;
  WriteTarget(const rocksdb::WriteOptions& write_options) : options(write_options) {}
  WriteTarget(rocksdb::WriteBatchBase* host_batch) : batch(host_batch) {}
  WriteTarget(rocksdb::Transaction* host_transaction) : transaction(host_transaction) {}

  rocksdb::WriteOptions options;
  rocksdb::WriteBatchBase* batch = nullptr;
  rocksdb::Transaction* transaction = nullptr;
};

// What a read sees: the latest state, a snapshot in `options`, and a transaction's own writes.
// It points to its arguments, so make one for each call.
struct ReadView {
  ReadView() = default;
  ReadView(const rocksdb::ReadOptions& read_options) : options(&read_options) {}
  ReadView(rocksdb::Transaction* host_transaction) : transaction(host_transaction) {}
  ReadView(const rocksdb::ReadOptions& read_options, rocksdb::Transaction* host_transaction)
      : options(&read_options), transaction(host_transaction) {}

  const rocksdb::ReadOptions* options = nullptr;
  rocksdb::Transaction* transaction = nullptr;
  bool for_update = false;  // Point queries lock or track what they read, as GetForUpdate does.
};

// A page of a vertex's neighbours.
struct NeighborRange {
  VertexId first = 0;
  size_t limit = SIZE_MAX;
};

// Safe to use from many threads. A vertex exists only through its edges: one without any has no
// neighbours, which is no error.
class TILEGRAPH_API Graph {
 public:
  // Opens a database for this graph alone, and closes it with the graph.
  static rocksdb::Status Open(const DatabaseOptions& database_options, const GraphOptions& options,
                              const std::string& path, std::unique_ptr<Graph>* graph);

  // NotFound if the graph is missing and may not be created.
  static rocksdb::Status Attach(const Store& store, const GraphOptions& options,
                                std::unique_ptr<Graph>* graph);

  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  virtual ~Graph() = default;

  virtual Store store() const = 0;
  virtual const std::string& name() const = 0;
  virtual GraphKind kind() const = 0;
  virtual IdKind ids() const = 0;
  virtual std::optional<DeclaredVertices> declared_vertices() const = 0;

  // Applies the changes in order and atomically, both directions together. Adding an edge that is
  // there, or removing one that is not, changes nothing. Many changes in one call cost far less
  // than a call for each.
  virtual rocksdb::Status Write(const WriteTarget& to, std::span<const EdgeChange> changes) = 0;

  rocksdb::Status AddEdge(const WriteTarget& to, VertexId source, VertexId target) {
    const EdgeChange change{{source, target}, ChangeType::kAdd};
    return Write(to, {&change, 1});
  }

  rocksdb::Status RemoveEdge(const WriteTarget& to, VertexId source, VertexId target) {
    const EdgeChange change{{source, target}, ChangeType::kRemove};
    return Write(to, {&change, 1});
  }

  // Removes every edge at the vertex, in several atomic writes of bounded size. After a crash, call
  // it again. An out-only graph is scanned for the edges that point to the vertex.
  virtual rocksdb::Status RemoveVertex(const rocksdb::WriteOptions& options, VertexId vertex) = 0;

  virtual rocksdb::Status HasEdge(const ReadView& view, VertexId source, VertexId target,
                                  bool* present) const = 0;

  // Replaces `neighbors` with those in the range, ascending.
  virtual rocksdb::Status Neighbors(const ReadView& view, VertexId vertex, Direction direction,
                                    const NeighborRange& range,
                                    std::vector<VertexId>* neighbors) const = 0;

  rocksdb::Status Neighbors(const ReadView& view, VertexId vertex, Direction direction,
                            std::vector<VertexId>* neighbors) const {
    return Neighbors(view, vertex, direction, NeighborRange{}, neighbors);
  }

  // One list for each vertex, in the order given, all from one state. Reads each tile once.
  virtual rocksdb::Status MultiNeighbors(const ReadView& view, std::span<const VertexId> vertices,
                                         Direction direction,
                                         std::vector<std::vector<VertexId>>* lists) const = 0;

  // The exact number of neighbours. A self-loop counts once.
  virtual rocksdb::Status Degree(const ReadView& view, VertexId vertex, Direction direction,
                                 uint64_t* degree) const = 0;

  // The exact number of edges, found by a scan.
  virtual rocksdb::Status CountEdges(const ReadView& view, uint64_t* edges) const = 0;

  // Cursors see the state at their creation, and must be destroyed before the graph.
  virtual std::unique_ptr<NeighborCursor> NewNeighborCursor(const ReadView& view, VertexId vertex,
                                                            Direction direction) const = 0;
  virtual std::unique_ptr<EdgeCursor> NewEdgeCursor(const ReadView& view,
                                                    const ScanOptions& options) const = 0;

  // The rest is for edge properties; see docs/properties.md. A bad name, type or value gets
  // InvalidArgument, and then nothing is written.

  virtual Schema schema() const = 0;

  // Appends a property, which is null on all existing edges. It cannot be an edge key. Busy during
  // a load or repack.
  virtual rocksdb::Status AddProperty(const Property& property) = 0;

  // Adds an edge, or replaces all of its values. A property that is not named becomes null. In a
  // graph with an edge key, that key is one of the values, and AddEdge() is refused.
  virtual rocksdb::Status PutEdge(const WriteTarget& to, VertexId source, VertexId target,
                                  std::span<const NamedValue> values) = 0;

  rocksdb::Status PutEdge(const WriteTarget& to, VertexId source, VertexId target,
                          std::initializer_list<NamedValue> values) {
    return PutEdge(to, source, target, std::span(values.begin(), values.size()));
  }

  // The same for each edge of the table, in order and atomically.
  virtual rocksdb::Status PutEdges(const WriteTarget& to, const EdgeTable& edges) = 0;

  // Removes the one parallel edge that has the edge key `key`.
  virtual rocksdb::Status RemoveEdge(const WriteTarget& to, VertexId source, VertexId target,
                                     int64_t key) = 0;

  // Removes the edges of the table atomically. Without a column for the edge key, it removes all
  // parallel edges of each pair. Other columns are ignored.
  virtual rocksdb::Status RemoveEdges(const WriteTarget& to, const EdgeTable& edges) = 0;

  // Replaces `edges` with those of `vertex` that `query` selects. `vertex` is their source, or with
  // Direction::kIn their target. `next_page_token` is set if the limit was reached, else cleared.
  virtual rocksdb::Status GetEdges(const ReadView& view, VertexId vertex, const EdgeQuery& query,
                                   EdgeTable* edges, std::string* next_page_token) const = 0;

  rocksdb::Status GetEdges(const ReadView& view, VertexId vertex, const EdgeQuery& query,
                           EdgeTable* edges) const {
    return GetEdges(view, vertex, query, edges, nullptr);
  }

  // As Degree(), but counts each parallel edge.
  virtual rocksdb::Status CountRecords(const ReadView& view, VertexId vertex, Direction direction,
                                       uint64_t* record_count) const = 0;

  // As NewEdgeCursor(), with parallel edges and the named properties. Unset means all properties.
  virtual std::unique_ptr<RecordCursor> NewRecordCursor(
      const ReadView& view, const ScanOptions& options,
      const std::optional<std::vector<std::string>>& columns) const = 0;

 protected:
  Graph() = default;
};

}  // namespace tilegraph
