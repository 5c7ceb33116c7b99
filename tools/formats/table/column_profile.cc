#include "tools/formats/table/column_profile.h"

#include "tools/formats/numbers.h"
#include "tools/generate/random.h"

namespace tilegraph::tools {
namespace {

uint64_t GetValueKey(std::string_view text) {
  const ParsedId id = ParseId(text);
  return id.has_value() ? id.value : std::hash<std::string_view>()(text);
}

}  // namespace

ValueKind GetValueKind(std::string_view text) {
  if (text.empty()) return ValueKind::kEmpty;
  const IdForm form = ParseId(text).form;
  if (form == IdForm::kFraction || form == IdForm::kNegative) return ValueKind::kMeasure;
  if (form != IdForm::kWord) return ValueKind::kInteger;
  const bool is_date = IsDigit(text[0]) &&
                       text.find_first_not_of("0123456789-/:.+ TZ") == text.npos &&
                       (std::ranges::count(text, '-') > 1 || std::ranges::count(text, '/') > 1 ||
                        (text.find(':') != text.npos && text.find('.') > text.find(':')));
  return is_date ? ValueKind::kMeasure : ValueKind::kWord;
}

ColumnProfile::ColumnProfile(SampleRows rows, size_t column_index) : index(column_index) {
  std::array<size_t, 4> counts = {};
  for (const Row& row : rows) {
    const ValueKind value_kind = GetValueKind(row[index]);
    if (value_kind == ValueKind::kEmpty) continue;
    ++counts[static_cast<size_t>(value_kind)];
    values.push_back(GetValueKey(row[index]));
    run_count += values.size() == 1 || values.back() != values[values.size() - 2] ? 1U : 0U;
    if (value_kind != ValueKind::kInteger) continue;
    is_sorted &= values.back() >= max;
    min = std::min(min, values.back());
    max = std::max(max, values.back());
  }
  value_count = values.size();
  // Measures are often whole numbers, and ids are seldom measures.
  counts[static_cast<size_t>(ValueKind::kMeasure)] *= 3;
  kind = static_cast<ValueKind>(std::ranges::max_element(counts) - counts.begin());
  is_sorted &= kind == ValueKind::kInteger;
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

bool ColumnProfile::Contains(std::string_view text) const {
  return std::ranges::binary_search(values, GetValueKey(text));
}

ColumnOverlap::ColumnOverlap(const ColumnProfile& first, const ColumnProfile& second) {
  const auto get_magnitude = [](const ColumnProfile& column) {
    return static_cast<double>(column.max) + 10;
  };
  const double ratio = get_magnitude(first) / get_magnitude(second);
  has_similar_domain =
      first.kind == second.kind && (first.kind == ValueKind::kWord || (ratio > 0.25 && ratio < 4));
  std::vector<uint64_t> shared;
  std::ranges::set_intersection(first.values, second.values, std::back_inserter(shared));
  shared_count = shared.size();
  if (shared.empty()) return;
  const auto divide_by = [&](size_t count) {
    return static_cast<double>(shared_count) / static_cast<double>(count);
  };
  jaccard = divide_by(first.values.size() + second.values.size() - shared_count);
  containment = divide_by(std::min(first.values.size(), second.values.size()));
}

void ColumnSketch::AddRow(const std::array<uint64_t, 3>& values) {
  constexpr size_t kMaxValueCount = 2048;
  for (size_t i = 0; i < values.size(); ++i) {
    const uint64_t hash = SplitMix::Mix(values[i]);
    if (hash <= max_hash_) column_masks_[hash] |= 1U << i;
  }
  while (column_masks_.size() > kMaxValueCount) {
    max_hash_ /= 2;
    std::erase_if(column_masks_, [this](const auto& entry) { return entry.first > max_hash_; });
  }
}

bool ColumnSketch::FavorsThirdColumn() const {
  const auto count_in_any = [this](unsigned mask) {
    return std::ranges::count_if(column_masks_, [&](auto& entry) { return entry.second & mask; });
  };
  const auto get_jaccard_with_first = [&](unsigned mask) {
    const auto union_count = static_cast<double>(count_in_any(1 | mask));
    return static_cast<double>(count_in_any(1) + count_in_any(mask)) / union_count - 1;
  };
  return count_in_any(4) > count_in_any(2) && get_jaccard_with_first(4) > get_jaccard_with_first(2);
}

}  // namespace tilegraph::tools
