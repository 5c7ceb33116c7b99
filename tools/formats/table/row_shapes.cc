// Detects tables whose rows are not single edges: dense matrices and adjacency lists.

#include <set>

#include <fmt/core.h>

#include "tools/formats/brackets.h"
#include "tools/formats/numbers.h"
#include "tools/formats/table/column_profile.h"
#include "tools/formats/table/layout.h"

namespace tilegraph::tools {
namespace {

// Whether the fields from `first_column` on are mostly zero, all 0 or 1, or zero on the diagonal.
// The rows of an edge list are none of these.
bool HasMatrixCells(SampleRows rows, size_t first_column, size_t width) {
  size_t zero_count = 0;
  size_t cell_count = 0;
  bool is_binary = true;
  bool has_zero_diagonal = width - first_column >= rows.size();
  for (size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].fields.size() < width || rows[i].width() > width) return false;
    for (size_t j = first_column; j < width; ++j, ++cell_count) {
      const std::optional<bool> is_edge = ParseCell(rows[i][j]);
      if (!is_edge) return false;
      zero_count += *is_edge ? 0U : 1U;
      is_binary &= !*is_edge || !LooksNumeric(rows[i][j]) || ParseId(rows[i][j]).value == 1;
      has_zero_diagonal &= !*is_edge || i != j - first_column;
    }
  }
  return is_binary || has_zero_diagonal || 2 * zero_count > cell_count;
}

// Whether most of the rows' labels are words that also label columns.
bool HasLabelsOnBothSides(std::span<const std::string> header, SampleRows rows) {
  const std::set<std::string_view> labels(header.begin() + 1, header.end());
  return rows.size() > 1 && ColumnProfile(rows, 0).is_distinct() &&
         MostAre(rows,
                 [&](const Row& row) { return !LooksNumeric(row[0]) && labels.contains(row[0]); });
}

bool IsListField(std::string_view text) {
  const IdForm form = ParseId(text).form;
  return (form == IdForm::kWord || form == IdForm::kFraction) && SplitListField(text).size() > 1;
}

// Whether the column holds lists of the vertices in `heads`.
bool HasListFields(SampleRows rows, const ColumnProfile& heads, size_t column) {
  std::vector<std::string> items;
  std::set<size_t> sizes;
  bool has_list = false;
  for (const Row& row : rows) {
    const std::vector<std::string> list = SplitListField(row[column]);
    items.insert(items.end(), list.begin(), list.end());
    sizes.insert(list.size());
    has_list |= IsListField(row[column]);
  }
  const auto has_brackets = [&](const Row& row) {
    return row[column].starts_with('[') && IsInBrackets(row[column]);
  };
  if (MostAre(rows, has_brackets))
    return has_list || MostAre(items, [&](auto& item) { return heads.Contains(item); });
  if (!has_list) return false;
  return heads.kind == ValueKind::kInteger && sizes.size() > 1
             ? std::ranges::all_of(items, [](auto& item) { return ParseCount(item).has_value(); })
             : MostAre(items, [&](auto& item) { return heads.Contains(item); });
}

// Two rows, of all sources and of all targets, as in PyTorch Geometric's edge_index.
bool IsTransposed(SampleRows rows) {
  const size_t width = rows[0].width();
  if (rows.size() < 2 || rows.size() > 3 || width < 4 || rows[1].width() != width) return false;
  std::vector<SampleRow> columns(width);
  for (size_t i = 0; i < width; ++i) columns[i].fields = {rows[0].fields[i], rows[1].fields[i]};
  const ColumnProfile sources(columns, 0);
  const ColumnProfile targets(columns, 1);
  const bool is_wide = width > 5 && std::ranges::all_of(columns, [&](const Row& row) {
                         return GetValueKind(row[1]) == targets.kind;
                       });
  return (is_wide && targets.kind == ValueKind::kInteger) ||
         (rows.size() == 2 && ColumnOverlap(sources, targets).jaccard >= 0.75);
}

// For rows of varying width.
Status DetectRaggedLists(const TextFile& file, SampleRows rows, const ColumnProfile& heads,
                         size_t width_count, TableLayout* layout) {
  const ColumnProfile seconds(rows, 1);
  const ColumnProfile thirds(rows, 2);
  std::vector<std::string_view> later_fields;
  for (const Row& row : rows) {
    for (size_t i = 2; i < row.width(); ++i) later_fields.push_back(row[i]);
  }
  const bool has_lone_head =
      std::ranges::any_of(rows, [](const Row& row) { return row.width() == 1; });
  const bool are_known = MostAre(later_fields, [&](std::string_view text) {
    return heads.Contains(text) || seconds.Contains(text);
  });
  if (AreTriples(rows, 0)) {
    const auto is_sif_row = [&](const Row& row) {
      return row.width() == 1 ||
             (row.width() > 3 && (heads.Contains(row[3]) || thirds.Contains(row[3])));
    };
    if (std::ranges::any_of(rows, is_sif_row) && seconds.value_count == thirds.value_count) {
      layout->kind = RowKind::kList;
      layout->ends = {0, 2, 1};
    }
    return Status::OK();
  }
  const bool are_vertices = seconds.kind == thirds.kind && (are_known || width_count > 2) &&
                            MostAre(later_fields, [&](std::string_view text) {
                              return GetValueKind(text) == seconds.kind;
                            });
  if (!are_vertices) return Status::OK();
  // Two widths may be edges with an optional weight, and words may be parts of names.
  if (heads.is_distinct() &&
      (heads.kind == ValueKind::kWord ? are_known : width_count > 2 || has_lone_head)) {
    layout->kind = RowKind::kList;
    return Status::OK();
  }
  if (width_count == 2 && !heads.is_distinct()) return Status::OK();
  return file.Refuse(
      "rows of varying length may be adjacency lists or edges with attributes; pass "
      "--format adjacency or --format edges");
}

}  // namespace

Status DetectMatrix(const TextFile& file, SampleRows rows, bool is_complete, TableLayout* layout) {
  const bool is_requested = file.options.format == FileFormat::kDenseMatrix;
  const auto accept = [&](size_t first_cell) {
    layout->kind = RowKind::kMatrix;
    layout->ends.target = first_cell;
    for (size_t i = 0; first_cell > 0 && i < rows.size(); ++i)
      layout->row_labels.emplace_back(rows[i][0]);
    return Status::OK();
  };
  const std::vector<std::string>& header = layout->header;
  if (header.empty() && rows.size() > 1 && ParseCount(rows[0][0]) == rows[1].width() &&
      rows[0].width() == 1 && rows[1].width() > 2 &&
      HasMatrixCells(rows.subspan(1), 0, rows[1].width())) {
    layout->skipped_lines = rows[0].line_number;  // It gives the size.
    return accept(0);
  }
  if (!header.empty() && HasLabelsOnBothSides(header, rows)) {
    const auto has_only_cells = [](const Row& row) {
      return std::all_of(row.fields.begin() + 1, row.fields.end(),
                         [](const Field& field) { return ParseCell(field.text).has_value(); });
    };
    if (MostAre(rows, has_only_cells)) return accept(1);
    return file.Refuse("the cells of this matrix are words; write 1 for an edge and 0 for none");
  }
  const size_t width = header.empty() ? rows[0].fields.size() : header.size();
  const bool has_row_labels = layout->has_index_column || !ParseCell(rows[0][0]) ||
                              (!header.empty() && rows.size() + 1 == width);
  const size_t first_cell = has_row_labels ? 1 : 0;
  const size_t side = width - first_cell;
  if (header.empty() && rows.size() == side + 1 && side > 2 &&
      rows[0][side - 1] == std::to_string(side - 1) && rows[0][0] == "0" &&
      HasMatrixCells(rows.subspan(1), 0, width)) {
    layout->skipped_lines = rows[0].line_number;  // pandas's header.
    return accept(0);
  }
  if (is_requested) return accept(first_cell);
  if (side < 3 || rows.size() < 2 || !HasMatrixCells(rows, first_cell, width)) return Status::OK();
  const bool is_square = is_complete ? rows.size() == side : rows.size() < side;
  if (is_square || (has_row_labels && !header.empty() && ColumnProfile(rows, 0).is_distinct() &&
                    (side > 3 || !LooksNumeric(rows[0][0])))) {
    return accept(first_cell);
  }
  if (side == 3 || !header.empty() || IsTransposed(rows)) return Status::OK();
  return file.Refuse(
      "the values look like a matrix, but it is not square; pass --format matrix or --format "
      "edges");
}

Status DetectLists(const TextFile& file, SampleRows rows, TableLayout* layout) {
  const size_t start = layout->has_index_column ? 1 : 0;
  const bool has_header = !layout->header.empty();
  const bool is_requested = layout->kind == RowKind::kList;
  const ColumnProfile heads(rows, start);
  std::set<size_t> widths;
  for (const Row& row : rows) widths.insert(row.width());
  const size_t last = std::max(*widths.rbegin(), start + 2) - 1;
  layout->ends = {start, start + 1};
  // A list follows its vertex, or else a label of another kind.
  if ((heads.is_distinct() || is_requested) &&
      (last == start + 1 || (has_header && ColumnProfile(rows, start + 1).kind != heads.kind)) &&
      HasListFields(rows, heads, last)) {
    layout->kind = RowKind::kListField;
    layout->ends.target = last;
    return Status::OK();
  }
  if (is_requested || has_header) return Status::OK();

  const auto has_weighted_item = [](const Row& row) {
    const size_t colon = row[1].find(':');
    return colon != row[1].npos && ParseCount(row[1].substr(0, colon)) &&
           LooksNumeric(row[1].substr(colon + 1));
  };
  if (heads.kind == ValueKind::kInteger && MostAre(rows, has_weighted_item)) {
    return file.Refuse(
        "lists of NEIGHBOUR:WEIGHT are not read; write one edge and its weight on each row");
  }
  if (IsTransposed(rows)) {
    return file.Refuse(
        "two rows may hold all sources and all targets; transpose the table, or pass --format "
        "edges if each row is an edge");
  }
  const std::optional<uint64_t> count = ParseCount(rows[0][0]);
  if (rows[0].width() == 1 && rows.size() > 1 && count && !file.options.header) {
    const SampleRows rest = rows.subspan(1);
    const bool is_ragged =
        std::ranges::any_of(rest, [&](const Row& row) { return row.width() != rest[0].width(); });
    if (!is_ragged) {
      return file.Refuse(
          fmt::format("line {} has a single number, which may be a count; pass --header yes to "
                      "skip it, or --format adjacency if it is a vertex",
                      rows[0].line_number));
    }
    if (count > std::max(ColumnProfile(rest, 0).max, ColumnProfile(rest, 1).max) &&
        count >= rest.size()) {
      return file.Refuse(
          "a count above lists without their vertex is WebGraph's ASCII format, which is not read; "
          "write each vertex before its list");
    }
  }
  if (widths.size() < 2 || last < 2) return Status::OK();
  return DetectRaggedLists(file, rows, heads, widths.size(), layout);
}

}  // namespace tilegraph::tools
