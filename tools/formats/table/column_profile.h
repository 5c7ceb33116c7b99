// Statistics on the sampled values of a column, from which its role is inferred.

#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "tools/formats/table/table_sample.h"

namespace tilegraph::tools {

enum class ValueKind {
  kEmpty,
  kInteger,
  kWord,
  kMeasure,  // A fraction, a negative number, a date or a time.
};

ValueKind GetValueKind(std::string_view text);

struct ColumnProfile {
  ColumnProfile(SampleRows rows, size_t column_index);

  bool may_be_vertex() const { return kind == ValueKind::kInteger || kind == ValueKind::kWord; }
  bool is_distinct() const { return values.size() == value_count; }
  bool is_constant() const { return values.size() == 1 && value_count > 1; }
  bool is_grouped() const { return run_count <= 2 * values.size(); }
  bool is_rising() const { return is_sorted && values.size() > 1; }
  bool Contains(std::string_view text) const;

  size_t index;
  ValueKind kind = ValueKind::kEmpty;  // Of most values.
  size_t value_count = 0;              // Empty fields are not counted.
  size_t run_count = 0;                // Of equal consecutive values.
  std::vector<uint64_t> values;        // Distinct and sorted; a hash for what is not an integer.

  // For kInteger.
  uint64_t min = UINT64_MAX;
  uint64_t max = 0;
  bool is_sorted = true;
};

// A similar domain counts as much as this Jaccard index.
inline constexpr double kSimilarDomainAffinity = 0.05;

// The evidence that two columns hold vertices of one set.
struct ColumnOverlap {
  ColumnOverlap(const ColumnProfile& first, const ColumnProfile& second);

  double GetAffinity() const { return jaccard + (has_similar_domain ? kSimilarDomainAffinity : 0); }

  size_t shared_count = 0;
  double jaccard = 0;       // Shared values over all values.
  double containment = 0;   // Shared values over those of the column that has fewer.
  bool has_similar_domain;  // Both hold words, or integers of similar magnitude.
};

// Compares three columns of integers over a whole file, since its first rows may have only the
// smallest sources. It keeps the values with the smallest hashes, which are a uniform sample.
class ColumnSketch {
 public:
  void AddRow(const std::array<uint64_t, 3>& values);

  // Whether the third column has more distinct values than the second, and more in common with the
  // first, as in `subject relation object`.
  bool FavorsThirdColumn() const;

 private:
  uint64_t max_hash_ = UINT64_MAX;
  std::unordered_map<uint64_t, unsigned> column_masks_;  // By hash.
};

}  // namespace tilegraph::tools
