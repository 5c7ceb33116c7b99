// docs/format-blocks.md, "Rows" and "Fields": the records of a block that have one shape.

#pragma once

#include <vector>

#include "tests/reference/decoder/block_dictionary.h"
#include "tests/reference/decoder/block_streams.h"
#include "tests/reference/decoder/plain_block.h"

namespace tilegraph::reference {

// `shape` has the section's patches in its constants.
std::vector<Record> ReadSection(const Shape& shape, const std::vector<IdTable>& tables,
                                size_t records, Streams* streams);

}  // namespace tilegraph::reference
