// docs/format-numbering.md, "Classes": the class of each vertex in one piece of a numbering.

#pragma once

#include <cstdint>
#include <vector>

#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {

std::vector<uint64_t> ReadClasses(ByteReader* input, uint64_t vertices, uint64_t class_count);

}  // namespace tilegraph::reference
