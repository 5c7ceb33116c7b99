// The only file that includes CLI11, which is slow to compile.

#include "tools/cli/parse_arguments.h"

#include <algorithm>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include "tools/cli/suggestions.h"

namespace tilegraph::tools {
namespace {

Status SetParameter(const Parameter& parameter, const std::string& value) {
  const std::vector<std::string>& choices = parameter.choices;
  const bool allowed = choices.empty() || std::count(choices.begin(), choices.end(), value) > 0;
  Status status =
      allowed ? parameter.set(value)
              : Status::InvalidArgument(fmt::format(
                    "expected one of {}{}", fmt::join(choices, ", "), DidYouMean(value, choices)));
  if (status.ok()) return status;
  if (parameter.is_flag() && parameter.value_name.empty()) return UsageError(Describe(status));
  return UsageError(fmt::format("{} {}: {}", parameter.name, Excerpt(value), Describe(status)));
}

// CLI11 sees only the flags. It would give an unknown flag's value to an argument and then blame
// the wrong word, and would read "[a,b]" as a list, though that is a fine name for a vertex.
Status ParseFlags(const Syntax& syntax, const std::vector<std::string>& arguments,
                  std::vector<std::string>* rest) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  std::vector<std::string> known = {"--help"};
  for (const Parameter& parameter : syntax.parameters) {
    if (!parameter.is_flag()) continue;
    known.push_back(parameter.name);
    CLI::Option* option = parameter.value_name.empty()
                              ? app.add_flag(parameter.name)->disable_flag_override()
                              : app.add_option(parameter.name);
    if (parameter.repeated) option->take_all();
  }
  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::ParseError& error) {
    return UsageError(error.what());
  }
  *rest = app.remaining();
  for (const std::string& word : *rest) {
    if (word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9')) {
      return UsageError(fmt::format("there is no flag {}{}", Excerpt(word),
                                    DidYouMean(word.substr(0, word.find('=')), known)));
    }
  }
  for (const Parameter& parameter : syntax.parameters) {
    if (!parameter.is_flag()) continue;
    const std::vector<std::string>& values = app.get_option(parameter.name)->results();
    if (values.empty() && parameter.required) return UsageError(parameter.name + " is missing");
    if (values.size() > 1 && !parameter.repeated && !parameter.value_name.empty()) {
      return UsageError(parameter.name + " is given more than once");
    }
    for (const std::string& value : values) RETURN_IF_FAILED(SetParameter(parameter, value));
  }
  return Status::OK();
}

}  // namespace

Status ParseArguments(const Syntax& syntax, const std::vector<std::string>& arguments) {
  const auto end_of_flags = std::find(arguments.begin(), arguments.end(), "--");
  std::vector<std::string> words;
  RETURN_IF_FAILED(ParseFlags(syntax, {arguments.begin(), end_of_flags}, &words));
  if (end_of_flags != arguments.end()) words.insert(words.end(), end_of_flags + 1, arguments.end());

  size_t used = 0;
  for (const Parameter& parameter : syntax.parameters) {
    if (parameter.is_flag()) continue;
    if (used == words.size() && parameter.required &&
        !(parameter.waived != nullptr && *parameter.waived)) {
      return UsageError(parameter.name + " is missing");
    }
    const size_t end = parameter.repeated ? words.size() : std::min(words.size(), used + 1);
    for (; used < end; ++used) RETURN_IF_FAILED(SetParameter(parameter, words[used]));
  }
  if (used == words.size()) return Status::OK();
  return UsageError(fmt::format("{} is one argument too many", Excerpt(words[used])));
}

}  // namespace tilegraph::tools
