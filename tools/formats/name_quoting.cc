#include "tools/formats/name_quoting.h"

#include <algorithm>

#include "tools/formats/format.h"
#include "tools/formats/numbers.h"
#include "tools/formats/properties/value_text.h"

namespace tilegraph::tools {
namespace {

bool NeedsQuotes(std::string_view name, bool spaces_delimit) {
  const auto special = [&](char c) {
    return static_cast<unsigned char>(c) < ' ' || (c == ' ' && spaces_delimit) || c == '"' ||
           c == ',' || c == ';' || c == '|';
  };
  return std::ranges::any_of(name, special) || Trim(name).size() != name.size() ||
         name.starts_with('#') || name.starts_with('%') || name.starts_with("//") ||
         LooksRoundedBySpreadsheet(name);
}

// A name that looks guarded already gets one more apostrophe, so that removing one is always right.
bool NeedsGuard(std::string_view name, bool is_name) {
  name.remove_prefix(std::min(name.size(), name.find_first_not_of('\'')));
  const std::string_view trimmed = Trim(name);
  return name.starts_with('\t') || name.starts_with('\r') || name.starts_with('\n') ||
         trimmed.find_first_of("=+-@") == 0 || (is_name && LooksNumeric(name));
}

}  // namespace

void AppendName(std::string_view name, bool quote, std::string* text) {
  if (!quote) {
    text->append(name);
    return;
  }
  text->push_back('"');
  for (const char c : name) text->append(c == '"' ? 2 : 1, c);
  text->push_back('"');
}

std::string Unquote(std::string_view text) {
  const bool quoted =
      text.size() > 1 && (text[0] == '"' || text[0] == '\'') && text.back() == text[0];
  if (!quoted) return std::string(text);
  std::string value;
  for (size_t i = 1; i + 1 < text.size(); ++i) {
    const bool escapes = text[i] == '\\' && (text[i + 1] == '\\' || text[i + 1] == text[0]);
    if (escapes && i + 2 < text.size()) ++i;
    value += text[i];
  }
  return value;
}

void AppendQuotedName(std::string_view name, std::string* text) {
  AppendName(name, NeedsQuotes(name, true), text);
}

void AppendGuardedName(std::string_view name, std::string* text) {
  // Unquoted, an edge from "source" would pass for a second header.
  const bool quote = NeedsQuotes(name, false) || name == "source";
  if (NeedsGuard(name, true)) return AppendName("'" + std::string(name), quote, text);
  AppendName(name, quote, text);
}

void AppendGuardedString(std::string_view value, std::string* text) {
  const bool quote = NeedsQuotes(value, false) || IsNullMarker(value) || ParseDirection(value) ||
                     GetInferableTypes(value) != GetTypeBit(PropertyType::kString);
  if (NeedsGuard(value, false)) return AppendName("'" + std::string(value), quote, text);
  AppendName(value, quote, text);
}

std::string_view RemoveFormulaGuard(std::string_view text, bool is_name) {
  return text.substr(text.starts_with('\'') && NeedsGuard(text, is_name) ? 1 : 0);
}

}  // namespace tilegraph::tools
