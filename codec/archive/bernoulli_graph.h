// BernoulliZip over the cells of an adjacency matrix. It visits every cell, so it is for small
// graphs only.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/archive/part.h"

namespace tilegraph::codec {

// Refuses a graph whose matrix is too large, and names a better method.
Result CheckBernoulliSize(bool directed, VertexId last_vertex);

Result EncodeBernoulliGraph(const PackOptions& options, const PartShape& shape,
                            std::span<const Edge> edges, std::string* out);
Result DecodeBernoulliGraph(const PartShape& shape, std::string_view body,
                            std::vector<Edge>* edges);

}  // namespace tilegraph::codec
