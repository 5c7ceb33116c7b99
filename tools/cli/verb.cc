#include "tools/cli/verb.h"

#include <charconv>
#include <string_view>

namespace tilegraph::tools {
namespace {

// Parses a number at the start of `text`, and gives what follows it.
template <typename T>
std::optional<std::string_view> ParseLeading(std::string_view text, T* value) {
  const auto result = std::from_chars(text.data(), text.data() + text.size(), *value);
  if (result.ec != std::errc()) return std::nullopt;
  return text.substr(static_cast<size_t>(result.ptr - text.data()));
}

std::optional<size_t> ParseSize(std::string_view text) {
  double amount = 0;
  std::optional<std::string_view> unit = ParseLeading(text, &amount);
  if (!unit) return std::nullopt;
  const size_t letter = unit->empty() ? unit->npos : std::string_view("KkMmGgTt").find((*unit)[0]);
  if (letter != unit->npos) {
    amount *= static_cast<double>(uint64_t{1024} << (10 * (letter / 2)));
    unit->remove_prefix(unit->substr(1).starts_with('i') ? 2 : 1);
  }
  const bool known_unit = unit->empty() || unit == "B" || unit == "b";
  if (!known_unit || !(amount >= 1 && amount < 0x1p63)) return std::nullopt;
  return static_cast<size_t>(amount);
}

}  // namespace

Parameter& Syntax::Option(std::string flag, std::string value_name, std::string help, Setter set) {
  parameters.push_back({std::move(flag), std::move(value_name), std::move(help), std::move(set)});
  return parameters.back();
}

Parameter& Syntax::Text(std::string flag, std::string value_name, std::string help,
                        std::string* value) {
  return Option(std::move(flag), std::move(value_name), std::move(help),
                [value](const std::string& given) {
                  if (given.empty()) return Status::InvalidArgument("it may not be empty");
                  *value = given;
                  return Status::OK();
                });
}

Parameter& Syntax::OptionalArgument(std::string label, std::string help, std::string* value) {
  return Text(std::move(label), "", std::move(help), value);
}

Parameter& Syntax::Argument(std::string label, std::string help, std::string* value) {
  Parameter& parameter = OptionalArgument(std::move(label), std::move(help), value);
  parameter.required = true;
  return parameter;
}

Parameter& Syntax::Arguments(std::string label, std::string help,
                             std::vector<std::string>* values) {
  Parameter& parameter =
      Option(std::move(label), "", std::move(help), [values](const std::string& given) {
        values->push_back(given);
        return Status::OK();
      });
  parameter.required = parameter.repeated = true;
  return parameter;
}

Parameter& Syntax::Switch(std::string flag, std::string help, bool* value) {
  return Option(std::move(flag), "", std::move(help), [value](const std::string&) {
    *value = true;
    return Status::OK();
  });
}

Parameter& Syntax::Number(std::string flag, std::string value_name, std::string help,
                          uint64_t* value) {
  return Option(std::move(flag), std::move(value_name), std::move(help),
                [value](const std::string& given) {
                  if (ParseLeading(given, value) == "") return Status::OK();
                  return Status::InvalidArgument("expected a whole number from 0 to 2^64 - 1");
                });
}

Parameter& Syntax::Fraction(std::string flag, std::string help, double* value) {
  return Option(std::move(flag), "P", std::move(help), [value](const std::string& given) {
    if (ParseLeading(given, value) == "" && *value >= 0 && *value <= 1) return Status::OK();
    return Status::InvalidArgument("expected a number from 0 to 1");
  });
}

Parameter& Syntax::Size(std::string flag, std::string help, size_t* bytes) {
  return Option(std::move(flag), "SIZE", std::move(help), [bytes](const std::string& given) {
    const std::optional<size_t> size = ParseSize(given);
    if (!size) return Status::InvalidArgument("expected a size such as 512M or 2G");
    *bytes = *size;
    return Status::OK();
  });
}

}  // namespace tilegraph::tools
