// A whole graph file in memory.

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/formats/reader.h"

namespace tilegraph::tools {

struct EdgeList {
  std::vector<Edge> edges;         // Ascending and distinct; if undirected, source <= target.
  std::vector<std::string> names;  // By id, in order of first appearance; only for IdKind::kName.
  ReadSummary summary;
};

Status ReadEdgeList(const std::vector<std::string>& paths, const ReaderOptions& options,
                    EdgeList* list);

// From the contents of a file.
Status ParseEdgeList(std::string_view bytes, const ReaderOptions& options, EdgeList* list);

}  // namespace tilegraph::tools
