// Finds the two columns that hold an edge's ends from their values. By convention they are the
// first two that can hold vertices. That reading stands unless another pair overlaps clearly more.

#include <numeric>

#include <fmt/core.h>

#include "tools/formats/table/column_profile.h"
#include "tools/formats/table/layout.h"

namespace tilegraph::tools {
namespace {

// Fewer shared integers than this are often chance, as between small ids and weights.
constexpr size_t kMinSignificantShared = 8;

// A column with this many values in the sample is no rating or category.
constexpr size_t kMinWideDistinct = 200;

struct ColumnPair {
  const ColumnProfile* first;
  const ColumnProfile* second;
  ColumnOverlap overlap = {*first, *second};

  EndColumns GetEnds() const { return {first->index, second->index}; }
};

bool IsRowCounter(const ColumnProfile& column) {
  return column.is_sorted && column.is_distinct() && column.value_count > 2 && column.min <= 1 &&
         column.max - column.min == column.value_count - 1;
}

// Whether the values rise by multiples of an interval, as the times of a sensor do.
bool RisesInSteps(const ColumnProfile& column) {
  uint64_t step = 0;
  for (const uint64_t value : column.values) step = std::gcd(step, value - column.min);
  return column.is_sorted && column.values.size() > kMinSignificantShared && step > 1;
}

// Whether all values of `column` are far above those of `other`, as times and years are above ids.
bool LiesFarAbove(const ColumnProfile& column, const ColumnProfile& other) {
  return column.kind == ValueKind::kInteger && other.kind == ValueKind::kInteger &&
         column.min / 4 > other.max + 10;
}

bool Contests(const ColumnPair& rival, const ColumnPair& lead) {
  const ColumnOverlap& theirs = rival.overlap;
  const ColumnOverlap& ours = lead.overlap;
  const size_t distinct_count = std::min(rival.first->values.size(), rival.second->values.size());
  const bool is_significant =
      rival.first->kind == ValueKind::kWord || theirs.shared_count >= kMinSignificantShared;
  const bool is_disjoint = rival.first->index > lead.second->index;
  if (rival.first->is_constant() && rival.second->is_constant()) return false;
  // A sample of a sorted file has only its smallest sources, which coincide with small weights.
  if (rival.first == lead.first && lead.first->is_sorted &&
      lead.second->kind == ValueKind::kInteger) {
    return theirs.GetAffinity() > 0 && LiesFarAbove(*lead.second, *rival.second);
  }
  if (theirs.GetAffinity() < kSimilarDomainAffinity)
    return ours.GetAffinity() == 0 && is_significant && theirs.shared_count > 0;
  if (ours.GetAffinity() == 0) return true;
  // Attributes often come in pairs, such as the classes of both ends, or two times.
  if (is_disjoint) {
    return !(rival.first->is_rising() && rival.second->is_rising()) &&
           theirs.shared_count > 4 * ours.shared_count &&
           (is_significant || ours.shared_count == 0);
  }
  if (IsRowCounter(*lead.first) && theirs.jaccard > ours.jaccard) return true;
  // Ids from a large range share few values in a sample, but they have a similar domain.
  if (lead.first->is_rising() && theirs.has_similar_domain && distinct_count >= kMinWideDistinct &&
      (2 * theirs.jaccard >= ours.jaccard || !ours.has_similar_domain)) {
    return true;
  }
  return is_significant && theirs.GetAffinity() > 2 * ours.GetAffinity() &&
         theirs.containment > 1.5 * ours.containment;
}

// Whether one of the first two columns has the few, scattered values of a rating or a category,
// while a later one has as many as a column of vertices.
bool HasCategoryInLead(std::span<const ColumnProfile> columns, const ColumnPair& lead) {
  if (lead.overlap.jaccard >= 0.5 && !lead.first->is_grouped()) return false;
  for (const ColumnProfile& later : columns.subspan(2)) {
    for (const ColumnProfile* column : {lead.first, lead.second}) {
      if (!column->is_grouped() && !later.is_sorted && !LiesFarAbove(later, *lead.second) &&
          later.kind == ValueKind::kInteger && later.values.size() > 8 * column->values.size()) {
        return true;
      }
    }
  }
  return false;
}

// Of the pairs that contest the first two columns, the leftmost with the most evidence.
std::optional<ColumnPair> FindRival(std::span<const ColumnProfile> columns,
                                    const ColumnPair& lead) {
  const auto get_rank = [](const ColumnPair& pair) {
    const size_t count = pair.overlap.shared_count;
    return count < kMinSignificantShared ? std::min<size_t>(count, 1) : count;
  };
  std::optional<ColumnPair> best;
  for (size_t i = 0; i < columns.size(); ++i) {
    for (size_t j = std::max<size_t>(i + 1, 2); j < columns.size(); ++j) {
      const ColumnPair pair = {&columns[i], &columns[j]};
      if (Contests(pair, lead) && (!best || get_rank(pair) > get_rank(*best))) best = pair;
    }
  }
  return best;
}

// Whether the first column only rises, as a time or an index does, and the next two are the ends.
bool FollowsSortKey(const ColumnPair& rival, const ColumnPair& lead) {
  const ColumnOverlap& overlap = rival.overlap;
  return lead.first->is_rising() && rival.first == lead.second && rival.second == lead.second + 1 &&
         overlap.jaccard >= 4 * lead.overlap.jaccard &&
         (rival.first->kind == ValueKind::kWord
              ? overlap.jaccard >= 0.25
              : overlap.jaccard >= 0.5 && overlap.shared_count > 2);
}

// Why the first two of three or more columns may not be the ends, or an empty string.
std::string_view CheckLeadOfMany(std::span<const ColumnProfile> columns, const ColumnPair& lead,
                                 bool has_header, bool has_properties) {
  const ColumnProfile& first = columns[0];
  const bool is_key = IsRowCounter(first) || (has_header && first.is_sorted &&
                                              first.is_distinct() && first.value_count > 2);
  if ((is_key || RisesInSteps(first)) && lead.overlap.jaccard < 0.5)
    return "the first of them only rises, as an index or a clock does";
  if ((LiesFarAbove(first, columns[1]) && first.values.size() > 1) ||
      (LiesFarAbove(columns[1], first) && columns[1].is_rising() && !first.is_constant())) {
    return "one is far larger than the other, as a time is";
  }
  if (HasCategoryInLead(columns, lead)) return "one has few values, as a rating or a category does";
  if (first.value_count > 3 && std::max(first.max, columns[1].max) == 1)
    return "they hold only 0 and 1, as a matrix does";
  const auto has_words = [](const ColumnProfile& column) {
    return column.kind == ValueKind::kWord;
  };
  if (lead.overlap.shared_count == 0 &&
      (has_header || std::ranges::count_if(columns, has_words) > 2)) {
    return "they share no values";
  }
  const bool may_be_lists =
      !has_header && !has_properties && first.is_distinct() && first.value_count > 3 &&
      (ColumnOverlap(first, columns[2]).jaccard >= 0.5 ||
       (columns.size() > 3 && ColumnOverlap(columns[1], columns[2]).jaccard >= 0.5));
  return may_be_lists ? "the next column holds vertices too" : "";
}

// The text of an id without a field name or punctuation, as in "src=1" and "b;".
std::string_view StripDecoration(std::string_view text) {
  const auto is_alphanumeric = [](char c) { return IsLetter(c) || IsDigit(c); };
  text.remove_prefix(text.rfind('=') + 1);
  while (!text.empty() && !is_alphanumeric(text.front())) text.remove_prefix(1);
  while (!text.empty() && !is_alphanumeric(text.back())) text.remove_suffix(1);
  return text;
}

// Why two columns that share no values may not be a bipartite graph, or an empty string.
std::string_view CheckDisjointLead(SampleRows rows, const ColumnPair& lead, bool has_header) {
  if (lead.first->kind != lead.second->kind && lead.first->is_distinct() &&
      lead.second->is_distinct() && rows.size() > (has_header ? 1 : 2)) {
    return "no value repeats, as in a table of vertices";
  }
  std::vector<SampleRow> stripped(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    stripped[i].fields = {{StripDecoration(rows[i][lead.first->index])},
                          {StripDecoration(rows[i][lead.second->index])}};
  }
  const bool is_decorated = ColumnOverlap({stripped, 0}, {stripped, 1}).jaccard >= 0.25;
  return is_decorated ? "they share values only without their punctuation or field names" : "";
}

// Whether the header's only pair of names is confirmed as the ends by the values.
bool ConfirmsPair(std::span<const ColumnProfile> columns, const EndColumns& ends) {
  const auto source = std::ranges::find(columns, ends.source, &ColumnProfile::index);
  const auto target = std::ranges::find(columns, ends.target, &ColumnProfile::index);
  if (std::min(source, target) - columns.begin() > 1) return false;
  const size_t shared_count = ColumnOverlap(*source, *target).shared_count;
  for (auto i = std::max(source, target) + 1; i != columns.end(); ++i) {
    for (auto j = i + 1; j != columns.end(); ++j) {
      if (ColumnOverlap(*i, *j).shared_count > shared_count) return false;
    }
  }
  return true;
}

// Another flag that a refusal can offer.
std::string_view GetAlternativeFormat(SampleRows rows, size_t start, bool has_header) {
  const ColumnProfile first(rows, start);
  const ColumnProfile second(rows, start + 1);
  const ColumnProfile third(rows, start + 2);
  if (third.kind != first.kind) return "";
  if (second.kind == ValueKind::kWord) return ", or pass --format triples";
  const auto is_integer = [](const Field& field) {
    return GetValueKind(field.text) == ValueKind::kInteger;
  };
  if (has_header || !std::ranges::all_of(rows[0].fields, is_integer)) return "";
  return first.is_distinct() ? ", or pass --format adjacency or --format triples"
                             : ", or pass --format triples";
}

bool IsVertexKeyName(std::string_view name) {
  const std::string lower = ToLower(name);
  return IsOneOf(lower, {"", "id", "node", "vertex"}) || lower.ends_with(":id") ||
         lower.find(":id(") != lower.npos;
}

bool IsRequestedProperty(const PropertySelection& selection, std::string_view name) {
  return !name.empty() && (name == selection.edge_key ||
                           std::ranges::count(selection.listed, name, &PropertyRequest::name) > 0);
}

}  // namespace

bool AreTriples(SampleRows rows, size_t first_column) {
  const ColumnProfile subjects(rows, first_column);
  const ColumnProfile relations(rows, first_column + 1);
  const ColumnProfile objects(rows, first_column + 2);
  const ColumnOverlap ends(subjects, objects);
  const bool is_significant = subjects.kind == ValueKind::kWord ||
                              ends.shared_count >= kMinSignificantShared || objects.min >= 10;
  return relations.kind == ValueKind::kWord && ends.has_similar_domain && ends.shared_count > 0 &&
         is_significant &&
         relations.values.size() <= std::max(subjects.values.size(), objects.values.size()) &&
         10 * (ColumnOverlap(subjects, relations).shared_count +
               ColumnOverlap(relations, objects).shared_count) <
             ends.shared_count;
}

Status InferEnds(const TextFile& file, SampleRows rows, TableLayout* layout) {
  const std::vector<std::string>& header = layout->header;
  const bool has_header = !header.empty();
  const size_t start = layout->has_index_column ? 1 : 0;
  const auto refuse = [&](const EndColumns& ends, std::string_view reason,
                          const EndColumns& example) {
    return file.Refuse(fmt::format(
        "columns {} and {} may not be the ends of the edges, since {}; name the ends, as in "
        "--columns {},{}{}",
        ends.source + 1, ends.target + 1, reason, example.source + 1, example.target + 1,
        GetAlternativeFormat(rows, start, has_header)));
  };
  std::vector<ColumnProfile> columns;  // Those that can hold vertices.
  std::optional<size_t> first_measure;
  for (size_t i = start;
       i < std::min(std::max(header.size(), rows[0].width()), kMaxExaminedColumns); ++i) {
    if (i < header.size() && IsRequestedProperty(file.options.properties, header[i])) continue;
    ColumnProfile column(rows, i);
    if (column.kind == ValueKind::kMeasure && !first_measure) first_measure = i;
    if (column.may_be_vertex()) columns.push_back(std::move(column));
  }
  layout->ends = {start, start + 1};
  if (columns.size() < 2) {
    // Among numbers, the reader reports the first that is no id.
    if (columns.empty() || columns[0].kind != ValueKind::kWord || !first_measure)
      return Status::OK();
    return refuse(layout->ends, "one holds measurements, as in a table of vertices", layout->ends);
  }

  std::vector<EndColumns> pairs = FindNamedEnds(header).pairs;
  std::erase_if(pairs, [&](const EndColumns& ends) {
    return std::ranges::count_if(columns, [&](const ColumnProfile& column) {
             return column.index == ends.source || column.index == ends.target;
           }) < 2;
  });
  if (pairs.size() == 1 && ConfirmsPair(columns, pairs[0])) {
    layout->ends = pairs[0];
    return Status::OK();
  }
  const bool has_word_between_numbers =
      columns.size() == 3 && columns[0].kind == ValueKind::kInteger &&
      columns[1].kind == ValueKind::kWord && columns[2].kind == ValueKind::kInteger &&
      columns[2].index == start + 2;
  if (AreTriples(rows, start) || (file.options.needs_relations() && has_word_between_numbers)) {
    layout->ends = {start, start + 2, start + 1};
    return Status::OK();
  }

  const ColumnPair lead = {&columns[0], &columns[1]};
  EndColumns& ends = layout->ends = lead.GetEnds();
  if (const std::optional<ColumnPair> rival = FindRival(columns, lead)) {
    if (!FollowsSortKey(*rival, lead))
      return refuse(ends, "two other columns are more alike", rival->GetEnds());
    ends = rival->GetEnds();
  } else {
    std::string_view reason;
    const auto is_lead = [&](const EndColumns& pair) {
      return pair.source == ends.source && pair.target == ends.target;
    };
    const bool is_disjoint = lead.overlap.shared_count == 0;
    if (first_measure < ends.target && first_measure &&
        (is_disjoint || ends.target != ends.source + 1)) {
      reason = "an earlier column may hold invalid ids";
    } else if (has_header && IsVertexKeyName(header[std::min(ends.source, header.size() - 1)]) &&
               columns[0].is_distinct()) {
      reason = "the first of them is the key of a table of vertices or edges";
    } else if (!pairs.empty() && (lead.overlap.jaccard < 0.25 ||
                                  std::any_of(pairs.begin() + 1, pairs.end(), is_lead))) {
      return refuse(ends, "the header has another pair of names", pairs[0]);
    } else if (columns.size() > 2) {
      reason = CheckLeadOfMany(columns, lead, has_header, !file.options.properties.empty());
    }
    if (reason.empty() && is_disjoint) reason = CheckDisjointLead(rows, lead, has_header);
    if (!reason.empty()) return refuse(ends, reason, ends);
    if (columns.size() > 2 && columns[2].index == ends.source + 2 &&
        std::all_of(columns.begin(), columns.begin() + 3, [](const ColumnProfile& column) {
          return column.kind == ValueKind::kInteger;
        })) {
      layout->third_column_refusal =
          refuse(ends, "the next column has more in common with the first",
                 {ends.source, ends.source + 2});
    }
  }
  for (const EndColumns& pair : pairs) {
    if (pair.source == ends.target && pair.target == ends.source) ends = pair;
  }
  if (ends.source != start || ends.target != start + 1) {
    layout->remarks.push_back(
        fmt::format("took columns {} and {} for the ends (--columns names others)", ends.source + 1,
                    ends.target + 1));
  }
  return Status::OK();
}

}  // namespace tilegraph::tools
