// A hypergraph under Random Edge Coding as one checked message, outside any archive.

#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/result.h"
#include "tilegraph/archive_types.h"

namespace tilegraph::codec {

Result EncodeHypergraphMessage(bool directed, std::span<const Hyperedge> edges, std::string* bytes);
Result DecodeHypergraphMessage(std::string_view bytes, const UnpackLimits& limits, bool* directed,
                               std::vector<Hyperedge>* edges);

}  // namespace tilegraph::codec
