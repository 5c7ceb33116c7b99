// Routes the reads of a traversal to the partitions of a graph. See docs/format-partitions.md.

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "graph_view.h"
#include "tilegraph/adjacency.h"

namespace tilegraph::python {

// The out-only graphs of all partitions, by partition index. A Call on the first one's session
// protects them all, so that session must be closed first.
struct PartitionSet {
  GraphKind kind;
  std::vector<GraphView> forward;
  std::vector<GraphView> reversed;  // Empty unless `kind` is kDirected.
};

// Opens a reader of `view`'s partitions if it has any, and else of its graph. `view` and `filter`
// outlive the reader.
rocksdb::Status OpenAdjacencyReader(const GraphView& view, const std::optional<RangeFilter>& filter,
                                    std::unique_ptr<AdjacencyReader>* reader);

void BindPartitions(nanobind::module_& module);

}  // namespace tilegraph::python
