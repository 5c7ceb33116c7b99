#pragma once

#include <string>
#include <vector>

namespace tilegraph::bench {

// The pieces between separators, empty ones included, so always at least one.
inline std::vector<std::string> SplitAt(char separator, const std::string& text) {
  std::vector<std::string> pieces(1);
  for (const char c : text) {
    if (c == separator) {
      pieces.emplace_back();
    } else {
      pieces.back() += c;
    }
  }
  return pieces;
}

}  // namespace tilegraph::bench
