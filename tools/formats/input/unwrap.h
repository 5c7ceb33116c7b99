// Takes off compression, and opens zip and tar files.

#pragma once

#include <functional>
#include <string>

#include "tools/formats/input/input.h"

namespace tilegraph::tools {

// Calls `read` with what `input` holds. In a zip or tar file that is each member which matches
// `member_pattern`, or without a pattern the only member that may be a graph.
Status Unwrap(Input* input, const std::string& member_pattern,
              const std::function<Status(Input*)>& read);

}  // namespace tilegraph::tools
