// Splits the tuples and lists that programs print.

#pragma once

#include <string_view>
#include <vector>

namespace tilegraph::tools {

bool OpensBracket(char c);
bool ClosesBracket(char c);

// The first of `stops` outside all quotes and brackets, or the first bracket that closes none.
size_t FindOutside(std::string_view text, std::string_view stops);

// Whether the bracket at the start closes at the very end.
bool IsInBrackets(std::string_view text);

// The trimmed parts between any of `stops`, with their quotes. A run of spaces is one stop.
std::vector<std::string_view> SplitItems(std::string_view text, std::string_view stops);

}  // namespace tilegraph::tools
