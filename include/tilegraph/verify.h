// Finds damage in a graph, and reads what is left of a damaged one. See docs/operations.md.

#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <rocksdb/status.h>

#include "tilegraph/bulk_loader.h"
#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

struct VerifyReport {
  // One line each. A damaged tile is named with the vertices that it covers.
  std::vector<std::string> problems;

  // What could be read.
  uint64_t tiles = 0;
  uint64_t arcs = 0;
  uint64_t names = 0;
};

// Decodes every tile of one snapshot, and checks the names and that the two directions agree.
// Corruption if the report has problems. `progress` may be empty.
TILEGRAPH_API rocksdb::Status VerifyGraph(const Graph& graph, const ProgressCallback& progress,
                                          VerifyReport* report);

// Gives the edges as Graph::NewEdgeCursor() does, but passes over damage. What a damaged tile held
// is taken from the other direction, if the graph has one, and waits in memory. Destroy it before
// the graph.
class TILEGRAPH_API SalvageCursor : public EdgeCursor {
 public:
  static rocksdb::Status Open(const Graph& graph, std::unique_ptr<SalvageCursor>* cursor);

  // As Next(), with parallel edges and all properties. Use only one of the two calls. A value that
  // neither direction can give is null, and missing() says so.
  virtual rocksdb::Status NextRecords(EdgeTable* edges) = 0;

  // One line for each damaged place that was met.
  virtual const std::vector<std::string>& damage() const = 0;

  // One line for each part of the matrix whose edges, if it had any, are lost.
  virtual const std::vector<std::string>& missing() const = 0;

  // As tilegraph::FindName(), but falls back on the way from names to ids.
  virtual rocksdb::Status FindName(VertexId vertex, std::string* name) = 0;
};

}  // namespace tilegraph
