// Turns a host's arcs into the rows and columns of a base under one numbering.

#pragma once

#include "adapters/base/vertex_statistics.h"
#include "codec/numbering/numbering_plan.h"

namespace tilegraph {

// Safe to use from many threads.
class Renumbering {
 public:
  // The statistics outlives it. `classes` are as for codec::NumberingPlan.
  Renumbering(const VertexStatistics& statistics, codec::NumberingKind kind,
              std::vector<uint32_t> classes);

  const codec::NumberingPlan& plan() const { return plan_; }
  const std::vector<uint32_t>& numbers() const { return numbers_; }
  bool keeps_row_order() const { return plan_.directory.kind != codec::NumberingKind::kBisection; }

  // Renumbers arcs whose rows ascend inside. Each row stays in its place, and ascends again. Busy
  // if the statistics has not seen one of the vertices.
  rocksdb::Status Apply(std::span<Edge> arcs) const;

  // About what the numbering takes in the table files.
  uint64_t EstimateBytes() const;

 private:
  const VertexStatistics& statistics_;
  const codec::NumberingPlan plan_;
  const std::vector<uint32_t> numbers_;
};

// The error for a graph that differs between two scans. Only a source without snapshots can.
rocksdb::Status ChangedWhileRead();

}  // namespace tilegraph
