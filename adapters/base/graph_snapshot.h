// One state of a graph, for work that reads all of it, perhaps more than once.

#pragma once

#include <rocksdb/snapshot.h>

#include "adapters/base/name_packer.h"
#include "adapters/graph/graph_scanner.h"
#include "adapters/graph/name_cursor.h"
#include "adapters/graph/records/record_scans.h"
#include "adapters/sort/arc_runs.h"

namespace tilegraph {

// Holds a snapshot. Its reads do not fill the cache.
class GraphSnapshot final : public ArcSource, public RecordSource {
 public:
  static rocksdb::Status Open(const Graph& graph, std::unique_ptr<GraphSnapshot>* snapshot);

  const GraphImpl& graph() const { return graph_; }
  const Base& base() const { return *base_; }
  ReadView view() const { return options_; }
  const ViewReader& reader() const { return reader_; }

  ArcRun Scan(Direction side) const;
  rocksdb::Status Scan(Direction side, ArcRun* run) override;

  // With all properties of `schema`, which extends the graph's.
  RecordRun ScanRecords(Direction side, const Schema& schema) const;
  rocksdb::Status ScanRecords(Direction side, RecordRun* run) override;

  uint64_t expected_arcs() const override;
  size_t memory_bytes() const override;

  // The sorted live changes get a share of this.
  void SetMemoryBudget(size_t bytes);

  // An estimate of the live changes in all directions, which is 0 only if there is none. Later
  // scans reuse this work.
  rocksdb::Status CountChanges(uint64_t* count);

  // In bytewise order, without the erased names.
  std::unique_ptr<NameCursor> NewNameCursor() const;
  rocksdb::Status VisitNames(const NameVisitor& visit) const;

  // As CountNames(), but 0 for a graph of numbers.
  rocksdb::Status CountNameIds(uint64_t* id_count) const;

  // Gives a tile with operands as their bundle. Stops when `visit` fails.
  rocksdb::Status VisitKeys(const KeyRange& keys, const EntryVisitor& visit) const;

  // The key format and the kept keys of an edge-key migration, which no fold touches.
  rocksdb::Status VisitHostKeys(const EntryVisitor& visit) const;

 private:
  explicit GraphSnapshot(const Graph& graph);

  const GraphImpl& graph_;
  rocksdb::ManagedSnapshot snapshot_;
  rocksdb::ReadOptions options_;
  const ViewReader reader_;
  std::shared_ptr<const Base> base_;
  mutable SharedChanges sorted_changes_;
  mutable std::optional<uint64_t> change_count_;
};

}  // namespace tilegraph
