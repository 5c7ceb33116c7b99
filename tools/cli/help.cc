#include "tools/cli/help.h"

#include <algorithm>

#include <fmt/format.h>

namespace tilegraph::tools {
namespace {

constexpr size_t kHelpWidth = 80;

// Appends `text` to `line`, folded so that each of its lines starts at column `indent`.
std::string Fold(std::string line, std::string_view text, size_t indent) {
  std::string folded;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    if (line.size() > indent && line.size() + word.size() >= kHelpWidth) {
      folded += std::exchange(line, "") + '\n';
    }
    line.resize(line.empty() ? indent : std::max(indent, line.size() + 1), ' ');
    line += word;
  }
  return folded + line + '\n';
}

std::string Label(const Parameter& parameter) {
  if (parameter.value_name.empty()) return parameter.name + (parameter.repeated ? "..." : "");
  return parameter.name + ' ' + parameter.value_name;
}

}  // namespace

std::string Synopsis(const Syntax& syntax) {
  std::string arguments;
  std::string flags;
  for (const Parameter& parameter : syntax.parameters) {
    if (parameter.required) {
      (parameter.is_flag() ? flags : arguments) += Label(parameter) + ' ';
    } else if (!parameter.is_flag()) {
      arguments += fmt::format("[{}] ", Label(parameter));
    }
  }
  return arguments + flags + "[flags]";
}

std::string ParameterHelp(const Parameter& parameter) {
  if (parameter.choices.empty()) return parameter.help;
  return fmt::format("{} [{}]", parameter.help, fmt::join(parameter.choices, ", "));
}

std::string VerbHelp(std::string_view command, const Syntax& syntax) {
  std::string help = fmt::format("Usage: {} {}\n\n", command, Synopsis(syntax));
  help += Fold("", fmt::format("{}. {}", syntax.summary, syntax.details), 0);
  for (const bool flags : {false, true}) {
    help += flags ? "\nFlags:\n" : "\nArguments:\n";
    for (const Parameter& parameter : syntax.parameters) {
      if (parameter.is_flag() != flags) continue;
      help += Fold("  " + Label(parameter), ParameterHelp(parameter), 24);
    }
  }
  help += syntax.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n";
  for (const std::string& example : syntax.examples) help += fmt::format("  {}\n", example);
  return help;
}

std::string ProgramHelp(std::span<const Syntax> verbs) {
  std::string help =
      "Usage: tilegraph VERB [arguments] [flags]\n\n"
      "Keeps graphs in RocksDB as compressed tiles of their adjacency matrix.\n\nVerbs:\n";
  for (const Syntax& verb : verbs) help += Fold("  " + verb.name, verb.summary, 14);
  return help +
         "\nExample:\n"
         "  tilegraph import graph.db edges.txt\n"
         "  tilegraph neighbors graph.db 42\n\n"
         "\"tilegraph VERB --help\" explains a verb; \"tilegraph --version\" gives the version.\n"
         "Exit status: 0 done, 1 failed, 2 wrong usage.\n";
}

}  // namespace tilegraph::tools
