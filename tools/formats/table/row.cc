#include "tools/formats/table/row.h"

#include "tools/formats/input/lines.h"

namespace tilegraph::tools {
namespace {

size_t SkipPadding(std::string_view text, size_t at, char delimiter) {
  while (at < text.size() && (text[at] == ' ' || (text[at] == '\t' && delimiter != '\t'))) ++at;
  return at;
}

bool EndsField(std::string_view text, size_t at, char delimiter) {
  return at == text.size() || text[at] == delimiter || IsLineEnd(text[at]) ||
         (delimiter == ' ' && text[at] == '\t');
}

size_t FindClosingQuote(std::string_view text, size_t opening) {
  const char quote = text[opening];
  size_t at = text.find(quote, opening + 1);
  while (at != text.npos && text.substr(at + 1).starts_with(quote)) at = text.find(quote, at + 2);
  return at;
}

size_t CountLineEnds(std::string_view text) {
  size_t ends = 0;
  while (!text.empty()) {
    const size_t before = text.size();
    if (TakeLine(&text).size() < before) ++ends;
  }
  return ends;
}

std::string_view UnescapeQuotes(std::string_view text, char quote, Row* row) {
  if (text.find(quote) == text.npos) return text;
  std::string& value = *row->unescaped_fields.emplace_back(std::make_unique<std::string>());
  for (size_t i = 0; i < text.size(); i += text[i] == quote ? 2U : 1U) value.push_back(text[i]);
  return value;
}

}  // namespace

std::string_view Row::Split(std::string_view* text, Dialect dialect, bool limit_columns) {
  const auto [delimiter, quote] = dialect;
  const std::string_view row = *text;
  fields.clear();
  unescaped_fields.clear();
  has_attributes = false;
  inner_line_ends = 0;
  const auto fail = [&](std::string_view problem) {
    TakeLine(text);
    inner_line_ends = 0;
    return problem;
  };
  size_t at = 0;
  for (;; ++at) {
    if (limit_columns && fields.size() == kMaxColumns)
      return fail("it has more than 65536 columns");
    const size_t start = at = SkipPadding(row, at, delimiter);
    const char first = at < row.size() ? row[at] : '\n';
    // Behind the ids of an edge list may stand a comment, or NetworkX's attributes.
    const bool remark = fields.size() >= 2 && (first == '#' || first == '%' || first == '{');
    if (delimiter == ' ' && (IsLineEnd(first) || remark)) {
      has_attributes = first == '{' && !row.substr(at).starts_with("{}");
      break;
    }
    bool quoted = false;
    if (first == quote) {
      const size_t closing = FindClosingQuote(row, start);
      if (closing == row.npos) return fail("a quote is not closed");
      const std::string_view inside = row.substr(start + 1, closing - start - 1);
      at = delimiter == ' ' ? closing + 1 : SkipPadding(row, closing + 1, delimiter);
      quoted = EndsField(row, at, delimiter);
      // Tab-separated files seldom quote, so there a name may simply begin with a quoted word.
      if (!quoted && delimiter != '\t') {
        return fail(inside.ends_with('\\')
                        ? "a quote is escaped with a backslash, but must be doubled"
                        : "text follows a closing quote");
      }
      if (quoted) fields.push_back({UnescapeQuotes(inside, quote, this), true});
      if (quoted) inner_line_ends += CountLineEnds(inside);
    }
    if (!quoted) {
      for (at = start; !EndsField(row, at, delimiter);) ++at;
      fields.push_back({Trim(row.substr(start, at - start))});
    }
    if (at == row.size() || IsLineEnd(row[at])) break;
  }
  text->remove_prefix(at);
  TakeLine(text);
  return {};
}

size_t Row::width() const {
  size_t width = fields.size();
  while (width > 0 && fields[width - 1].text.empty()) --width;
  return width;
}

}  // namespace tilegraph::tools
