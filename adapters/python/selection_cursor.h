// Reads the edges of chosen sources in large batches, for the scans of a partition.

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tilegraph/graph.h"

namespace tilegraph::python {

struct SourceSelection {
  // Both are included.
  VertexId first = 0;
  VertexId last = UINT64_MAX;

  // If set, these sources are read instead of the range.
  std::optional<std::vector<VertexId>> sources = {};

  // kOut keeps only the arcs with source <= target, and kIn those with source >= target.
  std::optional<Direction> half = {};
};

// `graph` does not change while the cursor lives. The memory does not depend on the degrees.
std::unique_ptr<RecordCursor> NewSelectionCursor(const Graph& graph, SourceSelection selection,
                                                 std::vector<std::string> columns);

}  // namespace tilegraph::python
