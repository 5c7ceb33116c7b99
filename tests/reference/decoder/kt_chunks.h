// docs/format-kt.md, "`kt-seq`" and "`kt`": the two ways to store the model's symbols.

#pragma once

#include <string_view>
#include <vector>

#include "tests/reference/decoder/arc.h"

namespace tilegraph::reference {

// Both return the arcs in ascending order.
std::vector<Arc> DecodeKtSeqChunk(std::string_view chunk);
std::vector<Arc> DecodeKtChunk(std::string_view chunk);

}  // namespace tilegraph::reference
