// Prints lists of vertices, one on each line or as a JSON array.

#pragma once

#include <span>

#include "tilegraph/graph.h"
#include "tools/cli/errors.h"
#include "tools/cli/output.h"

namespace tilegraph::tools {

class VertexPrinter {
 public:
  VertexPrinter(const Graph& graph, bool json, Output* out)
      : graph_(graph), json_(json), out_(out) {}

  // Keeps the order of `vertices`.
  Status Print(std::span<const VertexId> vertices) { return PrintList(vertices, false); }

  // Sorts them by number or by name.
  Status PrintSorted(std::span<const VertexId> vertices) { return PrintList(vertices, true); }

  // Ends the JSON array.
  void Finish();

 private:
  Status PrintList(std::span<const VertexId> vertices, bool sorts);
  void PrintElement(std::string_view text);

  const Graph& graph_;
  const bool json_;
  Output* const out_;
  bool is_first_ = true;
};

}  // namespace tilegraph::tools
