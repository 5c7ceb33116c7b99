// Our own method: Polya's urn joined with the facts that edges close triangles, that vertices copy
// each other's neighbours, and that neighbours have nearby numbers.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/archive/part.h"

namespace tilegraph::codec {

Result EncodeTriadic(const PackOptions& options, const PartShape& shape,
                     std::span<const Edge> edges, std::string* out);
Result DecodeTriadic(const PartShape& shape, std::string_view body, std::vector<Edge>* edges);

}  // namespace tilegraph::codec
