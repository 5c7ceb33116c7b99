#include <algorithm>
#include <string_view>

#include <fmt/format.h>

#include "tools/package/manuals.h"

namespace tilegraph::tools {
namespace {

// Where it sets no words, bash completes file names.
constexpr std::string_view kCompletionScript = R"(# bash completion for {program}

{function}() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} words=
  case "{verb} $previous $current" in
{cases}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}

complete -o default -F {function} {program}
)";

std::string CompletionCase(std::string_view pattern, const std::vector<std::string>& words) {
  return fmt::format("    {}) words='{}' ;;\n", pattern, fmt::join(words, " "));
}

// The cases for the text "VERB PREVIOUS CURRENT".
std::string CompletionCases(std::string_view verb, const Syntax& syntax) {
  std::string cases;
  std::vector<std::string> flags = {"--help"};
  for (const Parameter& parameter : syntax.parameters) {
    if (parameter.is_flag()) flags.push_back(parameter.name);
  }
  cases += CompletionCase(fmt::format("'{} '*' -'*", verb), flags);
  for (const Parameter& parameter : syntax.parameters) {
    if (parameter.choices.empty()) continue;
    const std::string_view previous = parameter.is_flag() ? parameter.name : verb;
    cases += CompletionCase(fmt::format("'{} {} '*", verb, previous), parameter.choices);
  }
  return cases;
}

}  // namespace

std::string BashCompletion(const ProgramSyntax& program) {
  std::string cases;
  std::vector<std::string> names;
  for (const Syntax& verb : program.verbs) {
    cases += CompletionCases(verb.name, verb);
    names.push_back(verb.name);
  }
  if (names.empty()) {
    cases = CompletionCases("", program.own);
  } else {
    cases += CompletionCase("'help help '*", names);
    names.insert(names.end(), {"help", "--help", "--version"});
    // The word being completed is the verb itself.
    cases += CompletionCase(R"("$current ${COMP_WORDS[0]} $current")", names);
  }
  std::string function = '_' + program.own.name;
  std::replace(function.begin(), function.end(), '-', '_');
  return fmt::format(kCompletionScript, fmt::arg("program", program.own.name),
                     fmt::arg("function", function), fmt::arg("cases", cases),
                     fmt::arg("verb", names.empty() ? "" : "${COMP_WORDS[1]}"));
}

}  // namespace tilegraph::tools
