// Writes edges as lines of text that import to the same graph.

#pragma once

#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>

#include "tilegraph/properties.h"
#include "tools/cli/output.h"

namespace tilegraph::tools {

// Gives the name of a vertex.
using NameLookup = std::function<Status(VertexId vertex, std::string* name)>;

class EdgeWriter {
 public:
  enum class Style { kEdgeList, kCsv, kTsv, kAdjacency };

  // Without `names`, ids are written as numbers. `columns` are the properties that CSV and TSV get.
  EdgeWriter(Output* out, Style style, NameLookup names, std::vector<std::string> columns = {});

  // The edges come in ascending order.
  Status Write(std::span<const Edge> edges);

  // The rows from `begin` up to `end`, in any order. `table` has all of the writer's columns.
  Status Write(const EdgeTable& table, size_t begin, size_t end);

  // Writes what was held back. The caller commits the output.
  Status Finish();

 private:
  Status AppendVertex(VertexId vertex);
  void Release();

  Output* out_;
  Style style_;
  char delimiter_;
  NameLookup names_;
  std::vector<std::string> columns_;
  std::set<std::string> first_names_;  // Those in `text_` before the first write.
  std::string name_;
  std::string text_;
  std::optional<VertexId> head_;  // Of the last row in `text_`, which lacks its line end.
  size_t row_start_ = 0;
  uint64_t edges_ = 0;
  bool started_ = false;
};

}  // namespace tilegraph::tools
