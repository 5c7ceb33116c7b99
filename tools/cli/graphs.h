// For the verbs that take every graph of a database, unless --graph picks one.

#pragma once

#include <functional>

#include "tools/cli/database.h"

namespace tilegraph::tools {

// Stops at the first error. It is one if there is no graph.
Status ForEachGraph(const DatabaseFlags& flags, const Store& store,
                    const std::function<Status(Graph* graph)>& visit);

// For a `destination` that cannot hold properties. The error names --drop-properties.
Status CheckHasNoProperties(const Graph& graph, std::string_view destination);

}  // namespace tilegraph::tools
