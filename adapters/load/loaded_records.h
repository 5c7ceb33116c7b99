// The records of a graph after a load: those that it had, and over them those of the input.

#pragma once

#include "adapters/base/graph_snapshot.h"

namespace tilegraph {

// As an ArcSource, it gives only the arcs of the input.
class LoadedRecords final : public RecordSource, public ArcSource {
 public:
  // `old_graph` may be null. `schema` extends its schema, and outlives this object.
  LoadedRecords(GraphKind kind, const Schema& schema, RecordSorter* input,
                const GraphSnapshot* old_graph);

  // A change that came while the marks of `epoch` were written may lie before the mark for one of
  // its arcs, and behind it for the other. So every such change counts as later than the load.
  rocksdb::Status FindLateChanges(uint64_t epoch);

  rocksdb::Status ScanRecords(Direction side, RecordRun* run) override;

  rocksdb::Status Scan(Direction side, ArcRun* run) override;
  uint64_t expected_arcs() const override;
  size_t memory_bytes() const override { return input_->GetMemoryBytes(); }

  // Parallel edges included, as of the last ScanRecords().
  uint64_t edge_count() const { return edge_count_; }

 private:
  rocksdb::Status ApplyInput(Direction side, const Projection& projection, RecordRun* run);

  const GraphKind kind_;
  const Schema& schema_;
  RecordSorter* const input_;
  const GraphSnapshot* const old_graph_;
  Projection all_properties_;
  Projection edge_key_;
  std::array<std::vector<codec::RecordChange>, 2> late_changes_;  // By Direction.
  std::deque<std::vector<char>> late_values_;
  uint64_t edge_count_ = 0;
};

}  // namespace tilegraph
