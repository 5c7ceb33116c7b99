// A cell that is not zero is an edge from its row to its column. Labels may stand above the
// columns, before the rows, or both.

#include <set>

#include <fmt/core.h>

#include "tools/formats/numbers.h"
#include "tools/formats/table/row_reader.h"

namespace tilegraph::tools {
namespace {

// R names columns V1, V2 and so on, and puts an X before a numeric name.
void RemoveRPrefixes(const TableLayout& layout, std::vector<std::string>* labels) {
  const auto has_prefix = [](const std::string& label) {
    return (label.starts_with('V') || label.starts_with('X')) && ParseCount(label.substr(1));
  };
  if (!std::ranges::all_of(*labels, has_prefix) ||
      !std::ranges::all_of(layout.row_labels, LooksNumeric))
    return;
  for (std::string& label : *labels) label.erase(0, 1);
}

}  // namespace

Status ReadDenseMatrix(const TextFile& file, const TableLayout& layout, Collector* collector) {
  const size_t first_cell = layout.ends.target;
  const bool has_header = !layout.header.empty();
  std::vector<std::string> labels = layout.row_labels;  // Of the columns.
  if (has_header)
    labels.assign(layout.header.begin() + (first_cell > 0 ? 1 : 0), layout.header.end());
  RemoveRPrefixes(layout, &labels);
  const bool has_names = !std::ranges::all_of(labels, LooksNumeric) ||
                         !std::ranges::all_of(layout.row_labels, LooksNumeric);
  RETURN_IF_FAILED(
      collector->StartFile(*file.input, {"dense matrix",
                                         "the row and the column of each cell",
                                         {.ids = has_names ? IdKind::kName : IdKind::kNumber}}));
  const std::set<std::string_view> label_set(labels.begin(), labels.end());
  const bool has_same_labels = MostAre(
      layout.row_labels, [&](const std::string& label) { return label_set.contains(label); });
  const bool is_numbered = labels.empty();
  PropertyBuffer& properties = collector->properties();
  RowReader rows(file.input, layout, collector);

  const auto read_row = [&](const Row& row) -> std::string {
    for (size_t i = labels.size(); is_numbered && rows.row_count() == 1 && i < row.fields.size();
         ++i) {
      labels.push_back(std::to_string(i));
    }
    if (row.width() > first_cell + labels.size() ||
        row.fields.size() < first_cell + labels.size()) {
      return fmt::format("expected {} cells of the matrix, but found {}", labels.size(),
                         row.fields.size() - first_cell);
    }
    const size_t index = rows.row_count() - 1;
    const std::string source = first_cell > 0          ? std::string(row[0])
                               : index < labels.size() ? labels[index]
                                                       : std::to_string(index);
    if (has_same_labels && !label_set.contains(source)) {
      return fmt::format("the row {} has no column in the matrix, and may hold sums",
                         Excerpt(source));
    }
    std::string problem = collector->AddVertex({source});
    for (size_t i = 0; i < labels.size() && problem.empty(); ++i) {
      const std::string_view cell = row[first_cell + i];
      const std::optional<bool> is_edge = ParseCell(cell);
      if (!is_edge) return fmt::format("the cell {} of the matrix is not a number", Excerpt(cell));
      if (!*is_edge) continue;
      properties.ClearRecord();
      const bool is_weight =
          properties.is_enabled() || (LooksNumeric(cell) && ParseId(cell).value != 1);
      if (const auto weight = is_weight ? properties.AddColumn("weight") : std::nullopt) {
        problem = properties.SetValue(
            *weight, cell,
            layout.dialect.delimiter == ';' ? ValueSyntax::kDecimalComma : ValueSyntax::kUntyped);
      }
      if (problem.empty()) problem = collector->AddEdge({source}, {labels[i]});
    }
    return problem;
  };
  while (rows.Next()) rows.Report(read_row(rows.row()));
  RETURN_IF_FAILED(rows.status());

  if (is_numbered) collector->Declare({0, std::max<uint64_t>(labels.size(), rows.row_count())});
  const bool is_bipartite = has_header && first_cell > 0 && !has_same_labels;
  if (is_bipartite)
    collector->Remark("rows and columns have different labels, so the graph is bipartite");
  if (rows.row_count() == labels.size() || is_bipartite) return Status::OK();
  if (file.options.format) {
    collector->Remark(kNotSquare);
    return Status::OK();
  }
  return file.input->Error(
      fmt::format("the matrix has {} columns and {} rows, so it may be truncated; --format matrix "
                  "reads it anyway",
                  labels.size(), rows.row_count()));
}

}  // namespace tilegraph::tools
