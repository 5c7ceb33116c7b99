// docs/format-blocks.md, "A block" and "Sections": from a compressed block to RocksDB's own.

#pragma once

#include <string>
#include <string_view>

#include "tests/reference/decoder/block_dictionary.h"

namespace tilegraph::reference {

std::string DecodeBlock(const Dictionary& dictionary, std::string_view block);

}  // namespace tilegraph::reference
