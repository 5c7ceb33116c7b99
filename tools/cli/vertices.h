// Vertices as the user writes them: numbers, or the names of a graph that has names.

#pragma once

#include <optional>
#include <string>

#include "tilegraph/graph.h"
#include "tools/cli/errors.h"
#include "tools/formats/output/edge_writer.h"

namespace tilegraph::tools {

// A notice says how a number such as 007 was read.
Status ParseVertexNumber(const std::string& text, VertexId* vertex);

// `text` itself, unless it is a name of the graph in the quotes that the verbs print.
std::string StoredName(const Graph& graph, const std::string& text);

// A name that the graph lacks leaves the result unset, with a notice, and is no error.
Status ResolveVertex(const Graph& graph, const std::string& text, std::optional<VertexId>* vertex);
Status ResolveEdge(const Graph& graph, const std::string& source, const std::string& target,
                   std::optional<Edge>* edge);

// Null for a graph of numbers. Keeps a bounded cache, and must not outlive the graph.
NameLookup NewNameLookup(const Graph& graph);

}  // namespace tilegraph::tools
