// A verb declares its command line as data, from which parsing and help are derived.

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tools/cli/errors.h"
#include "tools/cli/output.h"

namespace tilegraph::tools {

// Takes a value from the command line. An error says what was expected, and is wrong usage.
using Setter = std::function<Status(const std::string& value)>;

struct Parameter {
  std::string name;        // "DB" for an argument, "--graph" for a flag.
  std::string value_name;  // Empty for arguments, and for flags that take no value.
  std::string help;
  Setter set;
  std::vector<std::string> choices = {};  // If not empty, all values that are allowed.
  bool required = false;
  bool repeated = false;
  const bool* waived = nullptr;  // A switch that makes a required argument optional.

  bool is_flag() const { return name.starts_with("--"); }
};

// What a parameter points to keeps its value, the default, unless the parameter is given.
struct Syntax {
  std::string name;
  std::string alias;    // Optional; another spelling of the name.
  std::string summary;  // One short line, without a full stop.
  std::string details;  // Optional; sentences for the verb's own help.
  std::vector<std::string> examples;
  std::vector<Parameter> parameters;

  // Each returns the new parameter, for changes such as `required`, until the next is added.
  Parameter& Argument(std::string label, std::string help, std::string* value);
  Parameter& OptionalArgument(std::string label, std::string help, std::string* value);
  Parameter& Arguments(std::string label, std::string help, std::vector<std::string>* values);

  Parameter& Switch(std::string flag, std::string help, bool* value);
  Parameter& Option(std::string flag, std::string value_name, std::string help, Setter set);
  Parameter& Text(std::string flag, std::string value_name, std::string help, std::string* value);
  Parameter& Number(std::string flag, std::string value_name, std::string help, uint64_t* value);
  Parameter& Fraction(std::string flag, std::string help, double* value);  // From 0 to 1.
  Parameter& Size(std::string flag, std::string help, size_t* bytes);      // Such as 512M.

  // One of a few words, each standing for a value. `T` may be a std::optional.
  template <typename T>
  Parameter& Choice(std::string flag, std::string value_name, std::string help,
                    const std::vector<std::pair<std::string, T>>& choices, T* value) {
    Parameter& parameter = Option(std::move(flag), std::move(value_name), std::move(help), nullptr);
    parameter.set = [choices, value](const std::string& given) {
      for (const auto& choice : choices) {
        if (choice.first == given) *value = choice.second;
      }
      return Status::OK();
    };
    for (const auto& choice : choices) parameter.choices.push_back(choice.first);
    return parameter;
  }
};

class Verb {
 public:
  virtual ~Verb() = default;

  // Points the parameters at the verb's own members.
  virtual void Declare(Syntax* syntax) = 0;

  // `out` is standard output. The caller flushes it, and reports a write that failed.
  virtual Status Run(Output* out) = 0;
};

}  // namespace tilegraph::tools
