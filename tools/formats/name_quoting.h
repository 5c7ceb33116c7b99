// Writes names so that they are read back as they are.

#pragma once

#include <string>
#include <string_view>

namespace tilegraph::tools {

// With `quote`, as in RFC 4180.
void AppendName(std::string_view name, bool quote, std::string* text);

// Takes off the single or double quotes of a string as programs print it, if there are any.
std::string Unquote(std::string_view text);

// Quotes the name if it has to: for spaces, delimiters, quotes, or the look of a comment.
void AppendQuotedName(std::string_view name, std::string* text);

// These two are for CSV and TSV. They put an apostrophe, the *formula guard*, before text that a
// spreadsheet would evaluate, and before a name that it would convert to a number. A string value
// is quoted if it would otherwise be imported as null or as another type.
void AppendGuardedName(std::string_view name, std::string* text);
void AppendGuardedString(std::string_view value, std::string* text);
std::string_view RemoveFormulaGuard(std::string_view text, bool is_name);

}  // namespace tilegraph::tools
