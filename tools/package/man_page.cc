#include <string_view>

#include <fmt/core.h>

#include "tilegraph/version.h"
#include "tools/cli/help.h"
#include "tools/package/manuals.h"

namespace tilegraph::tools {
namespace {

// One line of text, in which troff finds no request and changes no character.
std::string TroffLine(std::string_view text) {
  std::string line = "\\&";
  for (const char c : text) {
    line += c == '\\'   ? "\\e"
            : c == '-'  ? "\\-"
            : c == '\'' ? "\\(aq"
            : c == '^'  ? "\\(ha"
            : c == '\n' ? "\n\\&"
                        : std::string(1, c);
  }
  return line + '\n';
}

std::string DescribeCommand(const Syntax& syntax) {
  std::string text = TroffLine(fmt::format("{}. {}", syntax.summary, syntax.details));
  for (const Parameter& parameter : syntax.parameters) {
    text += ".TP\n.B " + TroffLine(parameter.name + ' ' + parameter.value_name);
    text += TroffLine(ParameterHelp(parameter));
  }
  text += ".PP\n.EX\n";
  for (const std::string& example : syntax.examples) text += TroffLine("$ " + example);
  return text + ".EE\n";
}

}  // namespace

std::string ManPage(const ProgramSyntax& program, const std::string& see_also) {
  const Syntax& own = program.own;
  std::string page =
      fmt::format(".TH {} 1 \"\" \"tilegraph {}\"\n.nh\n.ad l\n", own.name, tilegraph_version());
  page += fmt::format(".SH NAME\n{} \\- {}\n.SH SYNOPSIS\n.nf\n", own.name, own.summary);
  if (program.verbs.empty()) page += TroffLine(own.name + ' ' + Synopsis(own));
  for (const Syntax& verb : program.verbs) {
    page += TroffLine(fmt::format("{} {} {}", own.name, verb.name, Synopsis(verb)));
  }
  page += ".fi\n.SH DESCRIPTION\n" + DescribeCommand(own);
  if (!program.verbs.empty()) page += ".SH VERBS\n";
  for (const Syntax& verb : program.verbs) {
    page += ".SS " + TroffLine(verb.name + ' ' + Synopsis(verb)) + DescribeCommand(verb);
  }
  page += ".SH EXIT STATUS\n0 done, 1 failed, 2 wrong usage.\n";
  return page + fmt::format(".SH SEE ALSO\n.BR {} (1),\n.BR ldb (1)\n", see_also);
}

}  // namespace tilegraph::tools
