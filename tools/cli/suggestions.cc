#include "tools/cli/suggestions.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "tools/cli/errors.h"
#include "tools/formats/input/lines.h"

namespace tilegraph::tools {
namespace {

// The letters to add, drop or change, where swapping two counts as one.
size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> before(b.size() + 1);
  std::vector<size_t> above(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), size_t{0});
  for (size_t i = 1; i <= a.size(); ++i) {
    before.swap(above);
    above.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] =
          std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before[j - 2] + 1);
      }
    }
  }
  return row.back();
}

// Without letter case and the dashes of a flag, and short enough to compare.
std::string Essence(std::string_view word) {
  constexpr size_t kMostBytes = 256;
  return ToLower(word.substr(std::min(word.size(), word.find_first_not_of('-')), kMostBytes));
}

}  // namespace

std::string DidYouMean(std::string_view given, std::span<const std::string> known) {
  const std::string typed = Essence(given);
  const std::string* nearest = nullptr;
  size_t least = SIZE_MAX;
  for (const std::string& word : known) {
    const std::string meant = Essence(word);
    const size_t distance = EditDistance(typed, meant);
    const bool is_near = 3 * distance <= std::max(typed.size(), meant.size()) ||
                         (typed.size() >= 3 && meant.find(typed) != meant.npos) ||
                         (meant.size() >= 4 && typed.starts_with(meant));
    if (!is_near || distance >= least) continue;
    nearest = &word;
    least = distance;
  }
  return nearest != nullptr ? "; did you mean " + Excerpt(*nearest) + '?' : "";
}

}  // namespace tilegraph::tools
