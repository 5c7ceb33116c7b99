#include "tools/formats/brackets.h"

#include "tools/formats/input/lines.h"

namespace tilegraph::tools {

bool OpensBracket(char c) { return c == '(' || c == '[' || c == '{' || c == '<'; }
bool ClosesBracket(char c) { return c == ')' || c == ']' || c == '}' || c == '>'; }

size_t FindOutside(std::string_view text, std::string_view stops) {
  size_t depth = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (depth == 0 && (stops.find(c) != stops.npos || ClosesBracket(c))) return at;
    if (OpensBracket(c)) ++depth;
    if (ClosesBracket(c)) --depth;
    // An apostrophe inside a word quotes nothing.
    if ((c != '\'' && c != '"') || (at > 0 && IsLetter(text[at - 1]))) continue;
    for (++at; at < text.size() && text[at] != c; ++at) at += text[at] == '\\' ? 1U : 0U;
  }
  return text.npos;
}

bool IsInBrackets(std::string_view text) {
  return text.size() > 1 && OpensBracket(text[0]) &&
         FindOutside(text.substr(1), "") == text.size() - 2;
}

std::vector<std::string_view> SplitItems(std::string_view text, std::string_view stops) {
  std::vector<std::string_view> items;
  for (text = Trim(text); !text.empty();) {
    size_t end = FindOutside(text, stops);
    if (end == text.npos || ClosesBracket(text[end])) end = text.size();
    items.push_back(Trim(text.substr(0, end)));
    text = Trim(text.substr(end));
    if (!text.empty() && stops.find(text[0]) != stops.npos) text = Trim(text.substr(1));
  }
  return items;
}

}  // namespace tilegraph::tools
