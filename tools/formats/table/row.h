// Splits a row of a table into fields, with the quoting of RFC 4180.

#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace tilegraph::tools {

inline constexpr size_t kMaxColumns = size_t{1} << 16;
inline constexpr size_t kMaxQuotedBytes = size_t{4} << 20;  // Beyond a row's first line.

struct Dialect {
  char delimiter = ' ';  // ' ' stands for any run of spaces and tabs.
  char quote = '"';
};

struct Field {
  std::string_view text;  // Trimmed, or else the unescaped text between the quotes.
  bool quoted = false;
};

struct Row {
  std::vector<Field> fields;
  size_t inner_line_ends = 0;   // In quoted fields.
  bool has_attributes = false;  // NetworkX's {...} follows the fields.
  std::vector<std::unique_ptr<std::string>> unescaped_fields;

  // Consumes the first row of `text`. Returns an error message, or an empty string.
  std::string_view Split(std::string_view* text, Dialect dialect, bool limit_columns = true);

  // The fields up to the last one that is not empty.
  size_t width() const;

  // Empty beyond the last field.
  std::string_view operator[](size_t column) const {
    return column < fields.size() ? fields[column].text : std::string_view();
  }
};

}  // namespace tilegraph::tools
