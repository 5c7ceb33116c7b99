#pragma once

#include <memory>

#include "tools/formats/input/input.h"

namespace tilegraph::tools {

// Uses zlib, because libarchive does not check gzip's checksums. `packed` must outlive the result.
std::unique_ptr<Input> NewGzipInput(Input* packed);

}  // namespace tilegraph::tools
