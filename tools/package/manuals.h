// The man pages and the bash completion, derived from what a program's verbs declare.

#pragma once

#include <string>
#include <vector>

#include "tools/cli/verb.h"

namespace tilegraph::tools {

struct ProgramSyntax {
  Syntax own;  // Has no parameters if there are verbs.
  std::vector<Syntax> verbs;
};

std::string ManPage(const ProgramSyntax& program, const std::string& see_also);
std::string BashCompletion(const ProgramSyntax& program);

}  // namespace tilegraph::tools
