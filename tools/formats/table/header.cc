// Tells titles and a header from the data below them.

#include <map>
#include <set>

#include <fmt/core.h>

#include "tools/formats/numbers.h"
#include "tools/formats/properties/value_text.h"
#include "tools/formats/table/column_profile.h"
#include "tools/formats/table/layout.h"

namespace tilegraph::tools {
namespace {

constexpr size_t kMaxTitleRows = 10;

std::vector<std::string> GetNames(const Row& row) {
  std::vector<std::string> names(std::min(row.width(), kMaxColumns));
  for (size_t i = 0; i < names.size(); ++i) names[i] = row[i];
  return names;
}

bool HasNumber(const Row& row) {
  return std::ranges::any_of(row.fields, [](const Field& field) {
    return !field.text.empty() && GetValueKind(field.text) != ValueKind::kWord;
  });
}

// "node12" and "node3" have the same pattern.
std::string GetPattern(std::string_view text) {
  std::string pattern;
  for (const char c : text) {
    if (!IsDigit(c) || !pattern.ends_with('0')) pattern += IsDigit(c) ? '0' : c;
  }
  return pattern;
}

// Whether a word below has the pattern of one of the two fields. A repeated header is ignored.
bool RecursBelow(const Row& row, const EndColumns& ends, SampleRows below) {
  const std::string source = GetPattern(row[ends.source]);
  const std::string target = GetPattern(row[ends.target]);
  const auto recurs = [&](std::string_view text) {
    return !text.empty() && !LooksNumeric(text) && IsOneOf(GetPattern(text), {source, target});
  };
  return std::ranges::any_of(below, [&](const Row& other) {
    if (other[ends.source].ends_with(row[ends.source]) && other[ends.target] == row[ends.target])
      return false;
    return recurs(other[ends.source]) || recurs(other[ends.target]);
  });
}

// 0, 1, 2 and so on, which pandas writes for columns without names.
bool IsDefaultHeader(const Row& row, size_t first_column) {
  for (size_t i = first_column; i < row.width(); ++i) {
    if (const ParsedId id = ParseId(row[i]); !id.has_value() || id.value != i - first_column)
      return false;
  }
  return row.width() > first_column + 1;
}

bool NamesColumns(const TextFile& file, const Row& row, SampleRows below) {
  const std::vector<std::string> names = GetNames(row);
  bool is_requested = false;
  for (const std::string& column : file.options.columns) {
    if (!ParseCount(column) && !FindColumn(names, column)) return false;
    is_requested |= !ParseCount(column);
  }
  if (is_requested) return true;
  const NamedEnds ends = FindNamedEnds(names);
  if (ends.declared) return !HasNumber(row) || below.empty() || row.width() == below[0].width();
  // "a b" and "x1 x2" are edges unless the rows below are different.
  return !ends.pairs.empty() && !HasNumber(row) && names[ends.pairs[0].source].size() > 1 &&
         !below.empty() && !RecursBelow(row, ends.pairs[0], below);
}

// Whether the row has another kind of value than the rows below: words above numbers, an empty
// field above an index, or pandas's numbers above words.
bool DiffersInKind(const TextFile& file, const Row& row, SampleRows below) {
  if (below.empty() || row.width() < 2) return false;
  std::set<std::string_view> names;
  for (const Field& field : row.fields) names.insert(field.text);
  if (row[0].empty() && !below[0][0].empty() && names.size() >= row.width()) {
    // Other numbers may be an edge without its source, unless they label a matrix, which has zeros.
    const auto is_zero = [](const Field& field) { return ParseCell(field.text) == false; };
    return !LooksNumeric(row[1]) || IsDefaultHeader(row, 1) ||
           MostAre(below, [&](const Row& other) {
             return std::any_of(other.fields.begin() + 1, other.fields.end(), is_zero);
           });
  }
  const auto is_labelled_matrix_row = [&](const Row& other) {
    return names.contains(other[0]) && other.fields.size() >= row.width() && ParseCell(other[1]);
  };
  if (!HasNumber(row) && row.width() > 2 && below.size() > 1 &&
      MostAre(below, is_labelled_matrix_row))
    return true;
  if (IsDefaultHeader(row, 0)) {
    return ColumnProfile(below, 0).kind == ValueKind::kWord ||
           ColumnProfile(below, 1).kind == ValueKind::kWord;
  }
  if (HasNumber(row) || RecursBelow(row, {}, below)) return false;
  // R omits the name of the column of row names.
  if (row.fields[0].quoted && below[0].fields[0].quoted && below[0].width() == row.width() + 1)
    return true;
  // In a graph of names, the ends may be words on one row and numbers on the next.
  const size_t first_column = file.options.ids == IdKind::kName ? 2 : 0;
  for (size_t i = first_column; i < std::min(row.width(), kMaxExaminedColumns); ++i) {
    const ValueKind kind = ColumnProfile(below, i).kind;
    if (!IsNullMarker(row[i]) && (kind == ValueKind::kInteger || kind == ValueKind::kMeasure))
      return true;
  }
  return false;
}

// Words in another number of fields than the table below has, or above the header of numbers.
bool IsTitle(const Row& row, SampleRows below) {
  return !below.empty() && GetValueKind(row[0]) == ValueKind::kWord &&
         (row.fields.size() != below.back().fields.size() || row.width() == 1 ||
          (below.size() > 1 && !HasNumber(below[0]) && LooksNumeric(below[1][0]) &&
           LooksNumeric(below[1][1]))) &&
         !RecursBelow(row, {}, below);
}

// Which of upper case, lower case, digits and spaces a name has.
unsigned GetCharacterClasses(std::string_view name) {
  unsigned classes = 0;
  for (const char c : name) {
    classes |= c >= 'A' && c <= 'Z' ? 1U : IsLetter(c) ? 2U : IsDigit(c) ? 4U : c == ' ' ? 8U : 0U;
  }
  return classes;
}

// Returns why the first row may be a header, or an empty string.
std::string_view CheckFirstNames(SampleRows rows, TableLayout* layout) {
  const size_t source = layout->ends.source;
  const size_t target = layout->ends.target;
  if (HasNumber(rows[0]) || RecursBelow(rows[0], layout->ends, rows.subspan(1))) return {};
  std::map<std::string_view, size_t> counts;
  std::set<unsigned> classes;
  for (const Row& row : rows.subspan(1)) {
    for (const std::string_view name : {row[source], row[target]}) {
      ++counts[name];
      classes.insert(GetCharacterClasses(name));
    }
  }
  const auto is_isolated = [&](const Row& row) {
    return counts[row[source]] + counts[row[target]] == 2;
  };
  if (rows.size() > 2 && !LooksNumeric(rows[1][source]) &&
      !classes.contains(GetCharacterClasses(rows[0][source])) &&
      !classes.contains(GetCharacterClasses(rows[0][target]))) {
    return "its names are spelled unlike all others";
  }
  constexpr size_t kMinSignificantRows = 8;
  if (rows.size() > kMinSignificantRows && std::ranges::none_of(rows.subspan(1), is_isolated)) {
    return "no other row is disconnected from the rest";
  }
  layout->remarks.emplace_back("read the first row as an edge (--header yes skips it)");
  return {};
}

std::string_view CheckFirstNumbers(SampleRows rows, TableLayout* layout) {
  const ColumnProfile sources(rows.subspan(1), 0);
  const ColumnProfile targets(rows.subspan(1), 1);
  const std::optional<uint64_t> vertex_count = ParseCount(rows[0][0]);
  if (rows.size() > 2 && rows[0].width() == 2 &&
      vertex_count >= std::max(sources.max, targets.max) && vertex_count > ParseCount(rows[1][0])) {
    layout->count_in_first_row = ParseCount(rows[0][1]);
  }
  if (layout->dialect.delimiter == ' ' || !IsDefaultHeader(rows[0], 0)) return {};
  if (rows.size() > 2 && std::min(sources.min, targets.min) > 2) {
    return "pandas writes such a header, and all other ids are larger";
  }
  layout->remarks.emplace_back(
      "read the first row as an edge, though it may be pandas's header (--header yes skips it)");
  return {};
}

}  // namespace

SampleRows FindHeader(const TextFile& file, const TableSample& sample, TableLayout* layout) {
  const SampleRows rows = sample.rows;
  const auto use_header = [&](const SampleRow& header, size_t data_index) {
    if (data_index > 1) layout->remarks.emplace_back("skipped a title");
    layout->header = GetNames(header);
    layout->skipped_lines = header.line_number;
    return rows.subspan(data_index);
  };
  if (file.options.header == false || rows.empty()) return rows;
  if (HasExportHeader(file)) return use_header(rows[0], 1);
  for (size_t i = 0; i < std::min(rows.size(), kMaxTitleRows); ++i) {
    const SampleRows below = rows.subspan(i + 1);
    const bool is_declared =
        !file.options.columns.empty() || FindNamedEnds(GetNames(rows[i])).declared;
    const bool fits_width = below.empty() || rows[i].width() <= below[0].fields.size();
    if (is_declared && fits_width && NamesColumns(file, rows[i], below))
      return use_header(rows[i], i + 1);
    if (GetValueKind(rows[i][0]) != ValueKind::kWord || RecursBelow(rows[i], {}, below)) break;
  }
  size_t title_count = 0;
  while (title_count < kMaxTitleRows && IsTitle(rows[title_count], rows.subspan(title_count + 1))) {
    ++title_count;
  }
  // A header may itself differ in width, so each title is a candidate, the last one first.
  for (size_t i = title_count + 1; i-- > 0;) {
    const SampleRows below = rows.subspan(i + 1);
    const bool is_too_wide = i < title_count && rows[i].width() > below[0].width() &&
                             rows[i].fields.size() != below[0].fields.size();
    const bool is_above_title = i + 1 < title_count && !HasNumber(below[0]);
    if (NamesColumns(file, rows[i], below) ||
        (!is_too_wide && !is_above_title && DiffersInKind(file, rows[i], below))) {
      return use_header(rows[i], i + 1);
    }
  }
  // Without a header below it, a title can only be told from numbers.
  SampleRows data = rows;
  if (title_count > 0 && LooksNumeric(rows[title_count][0]) && LooksNumeric(rows[title_count][1]) &&
      rows[title_count].width() > 1 &&
      ColumnProfile(rows.subspan(title_count), 0).kind != ValueKind::kWord) {
    layout->remarks.emplace_back("skipped a title");
    layout->skipped_lines = rows[title_count - 1].line_number;
    data = rows.subspan(title_count);
  }
  const size_t first = rows.size() - data.size();
  if (file.options.header && first == 0) {
    const size_t index = rows[0].width() == 1 ? title_count : 0;
    return use_header(rows[index], index + 1);
  }
  const std::optional<SampleRow>& comment = sample.comment_row;
  if (comment && first == 0 && comment->width() == rows[0].width() && !HasNumber(*comment) &&
      (NamesColumns(file, *comment, rows) ||
       (layout->dialect.delimiter != ' ' && DiffersInKind(file, *comment, rows)))) {
    return use_header(*comment, 0);
  }
  if (file.last_header->size() == data[0].width()) layout->header = *file.last_header;
  return data;
}

Status CheckFirstRow(const TextFile& file, SampleRows rows, TableLayout* layout) {
  const std::string_view reason = layout->shape.ids == IdKind::kName
                                      ? CheckFirstNames(rows, layout)
                                      : CheckFirstNumbers(rows, layout);
  if (reason.empty()) return Status::OK();
  return file.Refuse(
      fmt::format("line {} may be a header, since {}; pass --header yes or --header no",
                  rows[0].line_number, reason));
}

}  // namespace tilegraph::tools
