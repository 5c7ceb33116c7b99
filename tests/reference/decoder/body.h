// docs/format.md, "Bodies": a set of arcs in any of the codecs.

#pragma once

#include <vector>

#include "tests/reference/decoder/arc.h"
#include "tests/reference/decoder/bytes.h"

namespace tilegraph::reference {

// Returns the arcs in ascending order.
std::vector<Arc> ReadBody(ByteReader* input);

}  // namespace tilegraph::reference
