// Runs a command line. These functions return the exit status: 0 done, 1 failed, 2 wrong usage.

#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/verb.h"

namespace tilegraph::tools {

// The first of `arguments` picks the verb.
int RunProgram(const std::vector<std::unique_ptr<Verb>>& verbs,
               const std::vector<std::string>& arguments);

// Runs one verb, which may be a whole program. `command` names it in help and messages.
int RunVerb(std::string_view command, Verb* verb, const std::vector<std::string>& arguments);

}  // namespace tilegraph::tools
