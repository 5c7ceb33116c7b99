// Help text, derived from what the verbs declare.

#pragma once

#include <span>
#include <string>
#include <string_view>

#include "tools/cli/verb.h"

namespace tilegraph::tools {

// What follows the command's name, such as "DB FILE... [flags]".
std::string Synopsis(const Syntax& syntax);

// A parameter's help with its choices.
std::string ParameterHelp(const Parameter& parameter);

// `command` is what the user types before the arguments, such as "tilegraph import".
std::string VerbHelp(std::string_view command, const Syntax& syntax);

std::string ProgramHelp(std::span<const Syntax> verbs);

}  // namespace tilegraph::tools
