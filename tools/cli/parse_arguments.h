#pragma once

#include <string>
#include <vector>

#include "tools/cli/verb.h"

namespace tilegraph::tools {

// Hands each of `arguments` to its parameter. Every error is a UsageError.
Status ParseArguments(const Syntax& syntax, const std::vector<std::string>& arguments);

}  // namespace tilegraph::tools
