// The arcs of a graph after a load: those that it had, and those of the input.

#pragma once

#include <array>
#include <vector>

#include "adapters/base/graph_snapshot.h"

namespace tilegraph {

class LoadedArcs final : public ArcSource {
 public:
  // `old_graph` may be null.
  LoadedArcs(GraphKind kind, ArcSource* input, const GraphSnapshot* old_graph)
      : kind_(kind), input_(input), old_graph_(old_graph) {}

  // A remove that came while the marks of `epoch` were written may lie before the mark for one of
  // its arcs, and behind it for the other. Then only one would hide the loaded edge. So every such
  // remove counts as later than the load, and its edge is left out of the input.
  rocksdb::Status FindLateRemoves(uint64_t epoch);

  rocksdb::Status Scan(Direction side, ArcRun* run) override;
  uint64_t expected_arcs() const override;
  size_t memory_bytes() const override { return input_->memory_bytes(); }

  // As of the last scan.
  uint64_t edges() const { return edges_; }
  uint64_t old_edges() const { return old_edges_; }

 private:
  const GraphKind kind_;
  ArcSource* const input_;
  const GraphSnapshot* const old_graph_;
  std::array<std::vector<Edge>, 2> late_removes_;
  uint64_t edges_ = 0;
  uint64_t old_edges_ = 0;
};

}  // namespace tilegraph
