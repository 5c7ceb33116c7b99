// Turns the rows of a table into edges, as its layout says.

#include <set>

#include <fmt/format.h>

#include "tools/formats/format.h"
#include "tools/formats/name_quoting.h"
#include "tools/formats/numbers.h"
#include "tools/formats/table/row_reader.h"

namespace tilegraph::tools {
namespace {

// RDF's "1990"^^xsd:gYear or "Paris"@fr. Between tabs, quotes alone mark one too.
bool IsLiteral(const Field& subject, const Field& object, char delimiter) {
  const std::string_view text = object.text;
  if (object.quoted) return delimiter == '\t' && !subject.quoted && text.find('"') == text.npos;
  return text.starts_with('"') && (text.find("\"^^") != text.npos || text.find("\"@") != text.npos);
}

// Functions that return a string return an error message for the row, or an empty string.
class TableReader {
 public:
  TableReader(const TextFile& file, const TableLayout& layout, Collector* collector)
      : file_(file),
        layout_(layout),
        ends_(layout.ends),
        collector_(collector),
        properties_(collector->properties()),
        rows_(file.input, layout, collector) {}

  Status SelectProperties() {
    const size_t sampled_width = layout_.first_row_width;
    if (layout_.kind != RowKind::kEdge && layout_.kind != RowKind::kTaggedEdge) return Status::OK();
    const PropertySelection& selection = file_.options.properties;
    // Without a header, a list with a name for each other column names them in order.
    std::vector<PropertyRequest> listed = selection.listed;
    if (listed.empty() && !selection.edge_key.empty()) listed = {{selection.edge_key}};
    const auto is_positional = [](const PropertyRequest& request) {
      return request.name.starts_with("column");
    };
    if (layout_.format == "KONECT") {
      default_names_ = {"weight", "time"};
    } else if (layout_.header.empty() &&
               listed.size() + 2 + (layout_.kind == RowKind::kEdge ? 0 : 1) == sampled_width &&
               std::ranges::none_of(listed, is_positional)) {
      for (const PropertyRequest& request : listed) default_names_.push_back(request.name);
    }
    std::string problem = AddColumnsUpTo(
        std::max(layout_.header.size(), properties_.is_enabled() ? sampled_width : 0));
    if (problem.empty()) problem = properties_.CheckColumns();
    return problem.empty() ? Status::OK() : file_.input->Error(problem);
  }

  Status Read() {
    // The first rows take the slow path, which notes the ignored columns.
    const bool is_plain = layout_.kind == RowKind::kEdge &&
                          collector_->shape().ids == IdKind::kNumber && ends_.source == 0 &&
                          ends_.target == 1 && !ends_.relation && !layout_.direction_column &&
                          !properties_.is_enabled() && layout_.dialect.quote == '"';
    ColumnSketch sketch;
    const bool is_sketched = !layout_.third_column_refusal.ok();
    while (rows_.Next()) {
      if (is_sketched) AddToSketch(rows_.row(), &sketch);
      rows_.Report(ReadRow(&rows_.row()));
      if (is_plain && rows_.row_count() >= kSampleRows && rows_.status().ok())
        rows_.ReadPlainRows(is_sketched ? &sketch : nullptr);
    }
    RETURN_IF_FAILED(rows_.status());
    if (sketch.FavorsThirdColumn()) return layout_.third_column_refusal;
    const uint64_t row_count = rows_.row_count();
    if (layout_.count_in_first_row == row_count - 1) {
      return file_.input->Error(
          fmt::format("the first row may hold the numbers of vertices and edges, since {} rows "
                      "follow it; pass --header yes or --header no",
                      row_count - 1));
    }
    if (row_count < layout_.mentioned_rows) {
      collector_->Remark(fmt::format("a comment speaks of {} edges, so the file may be truncated",
                                     layout_.mentioned_rows.value_or(0)));
    }
    return CheckNotShorter(rows_.lines(), "edges", layout_.declared_rows.value_or(0), row_count);
  }

 private:
  void AddToSketch(const Row& row, ColumnSketch* sketch) const {
    const auto get_id = [&](size_t offset) { return ParseId(row[ends_.source + offset]); };
    const ParsedId third = get_id(2);
    if (third.has_value()) sketch->AddRow({get_id(0).value, get_id(1).value, third.value});
  }

  std::string AddColumnsUpTo(size_t width) {
    for (; column_count_ < width; ++column_count_) {
      const size_t i = column_count_;
      const bool is_implied = i == ends_.relation || i == layout_.direction_column;
      if (i == ends_.source || i == ends_.target || (is_implied && !properties_.is_enabled()) ||
          (i == 0 && (layout_.has_index_column || layout_.kind == RowKind::kTaggedEdge))) {
        continue;
      }
      std::string name = i < layout_.header.size() ? layout_.header[i] : "";
      if (layout_.is_export) name = RemoveFormulaGuard(name, true);
      // Neo4j appends a type to the name.
      if (!name.empty() && layout_.header[std::min(ends_.source, layout_.header.size() - 1)].find(
                               ":START_ID") != name.npos)
        name = name.substr(0, name.find(':', 1));
      if (name.empty()) {
        name = names_.size() < default_names_.size() ? default_names_[names_.size()]
                                                     : fmt::format("column{}", i + 1);
      }
      const bool is_new = names_.insert(name).second;
      const std::optional<size_t> index = properties_.AddColumn(name);
      if (index && !is_new) return "two columns are called " + Excerpt(name);
      if (index) selected_.emplace_back(i, *index);
    }
    return {};
  }

  std::string ReadRow(Row* row) {
    switch (layout_.kind) {
      case RowKind::kList:
        return ReadList(*row);
      case RowKind::kListField:
        return ReadListField(*row);
      case RowKind::kTaggedEdge:
        return ReadTaggedRow(row);
      default:
        return ReadEdge(row);
    }
  }

  std::string ReadEdge(Row* row) {
    const size_t min_width = std::max({ends_.source, ends_.target, ends_.relation.value_or(0)}) + 1;
    const size_t width = row->width();
    if (row->fields.size() < min_width) {
      return fmt::format("expected {} fields, but found {}, starting with {}", min_width,
                         row->fields.size(), Excerpt((*row)[0]));
    }
    if (width > layout_.max_width) {
      return fmt::format(
          "it has {} fields, and the first row {}; is a quote or --delimiter missing?", width,
          layout_.max_width);
    }
    if (row->has_attributes) collector_->Remark(kIgnoredWeights);
    if (std::string problem = AddColumnsUpTo(width); !problem.empty()) return problem;
    if (std::string problem = SetDirection(*row); !problem.empty()) return problem;
    Field& source = row->fields[ends_.source];
    Field& target = row->fields[ends_.target];
    if (layout_.is_triples && IsLiteral(source, target, layout_.dialect.delimiter)) {
      collector_->Remark(kSkippedLiterals);
      return {};
    }
    if (ends_.relation && (*row)[*ends_.relation].empty() && file_.options.split_relations)
      return "the relation is missing";
    if (ends_.relation && !collector_->SetRelation((*row)[*ends_.relation])) return {};
    if (properties_.is_enabled()) {
      if (std::string problem = SetValues(*row); !problem.empty()) return problem;
    }
    if (layout_.is_export && collector_->shape().ids == IdKind::kName) {
      source.text = RemoveFormulaGuard(source.text, true);
      target.text = RemoveFormulaGuard(target.text, true);
    }
    return collector_->AddEdge(source, target);
  }

  std::string SetDirection(const Row& row) {
    if (!layout_.direction_column) return {};
    const std::string_view type = row[*layout_.direction_column];
    const std::optional<bool> undirected = ParseDirection(type);
    collector_->SetUndirected(undirected.value_or(layout_.shape.undirected));
    if (file_.options.undirected || type.empty()) return {};
    if (undirected == true || (undirected == false && !collector_->shape().undirected)) return {};
    return fmt::format("the type {} does not fit the other edges; pass --directed or --undirected",
                       Excerpt(type));
  }

  std::string SetValues(const Row& row) {
    properties_.ClearRecord();
    for (const auto& [column, index] : selected_) {
      if (column >= row.fields.size()) break;
      auto [text, quoted] = row.fields[column];
      ValueSyntax syntax =
          layout_.dialect.delimiter == ';' ? ValueSyntax::kDecimalComma : ValueSyntax::kUntyped;
      if (text.empty() && !quoted) continue;
      // Other programs may quote every field, so there a quote says nothing about the type.
      if (layout_.is_export) {
        const std::string_view guarded = std::exchange(text, RemoveFormulaGuard(text, false));
        if (text.size() != guarded.size() ||
            (quoted && !(row.fields[0].quoted && LooksNumeric(row[0]))))
          syntax = ValueSyntax::kString;
      }
      if (std::string problem = properties_.SetValue(index, text, syntax); !problem.empty())
        return problem;
    }
    return properties_.CheckEdgeKey();
  }

  std::string ReadTaggedRow(Row* row) {
    const std::string tag = ToLower((*row)[0]);
    if (tag == "v") return collector_->AddVertex({(*row)[1]});
    // gSpan ends a file with "t # -1".
    if (tag == "t")
      return rows_.row_count() == 1 || (*row)[2] == "-1"
                 ? ""
                 : "a second graph starts here; keep one to a file";
    if (edge_tag_.empty()) edge_tag_ = tag;
    return tag == edge_tag_
               ? ReadEdge(row)
               : fmt::format("expected the tag {}, but found {}", Excerpt(edge_tag_), Excerpt(tag));
  }

  std::string ReadList(const Row& row) {
    const size_t width = row.width();
    if (width <= ends_.source + 1) return collector_->AddVertex({row[ends_.source], true});
    if (width <= ends_.target) return "expected a source, a relation and at least one target";
    if (ends_.relation && !collector_->SetRelation(row[*ends_.relation])) return {};
    std::string problem;
    for (size_t i = ends_.target; i < width && problem.empty(); ++i) {
      if (!row[i].empty()) problem = collector_->AddEdge(row.fields[ends_.source], row.fields[i]);
    }
    return problem;
  }

  std::string ReadListField(const Row& row) {
    const Field source = {row[ends_.source]};
    std::string problem = collector_->AddVertex(source);
    for (const std::string& target : SplitListField(row[ends_.target])) {
      if (problem.empty()) problem = collector_->AddEdge(source, {target});
    }
    return problem;
  }

  const TextFile& file_;
  const TableLayout& layout_;
  const EndColumns& ends_;
  Collector* const collector_;
  PropertyBuffer& properties_;
  RowReader rows_;
  std::string edge_tag_;
  size_t column_count_ = 0;                          // Of those that AddColumnsUpTo() has seen.
  std::set<std::string> names_;                      // Theirs, except the ends.
  std::vector<std::string> default_names_;           // For the first columns without a name.
  std::vector<std::pair<size_t, size_t>> selected_;  // A column's index, and its property's.
};

std::string DescribeColumns(const TableLayout& layout) {
  const auto describe = [&](size_t column) {
    const bool has_name = column < layout.header.size() && !layout.header[column].empty();
    return std::to_string(column + 1) + (has_name ? " " + Excerpt(layout.header[column]) : "");
  };
  const EndColumns& ends = layout.ends;
  return fmt::format("source {}, target{} {}{}", describe(ends.source),
                     layout.kind == RowKind::kList        ? "s from"
                     : layout.kind == RowKind::kListField ? "s in"
                                                          : "",
                     describe(ends.target),
                     ends.relation ? ", relation " + describe(*ends.relation) : "");
}

}  // namespace

Status ReadTable(const TextFile& file, std::string_view format_name, Collector* collector) {
  TableLayout layout;
  bool has_data = true;
  RETURN_IF_FAILED(InferLayout(file, &layout, &has_data));
  if (layout.kind == RowKind::kMatrix) return ReadDenseMatrix(file, layout, collector);
  TableReader reader(file, layout, collector);
  if (has_data || !layout.header.empty()) RETURN_IF_FAILED(reader.SelectProperties());
  // A file without edges does not decide the kind of graph.
  if (!has_data) return Status::OK();
  RETURN_IF_FAILED(collector->StartFile(
      *file.input, {format_name.empty() ? layout.format : format_name, DescribeColumns(layout),
                    layout.shape, layout.ends.relation.has_value(), HasExportComment(file)}));
  collector->Declare(layout.declared_vertices);
  for (const std::string& remark : layout.remarks) collector->Remark(remark);
  return reader.Read();
}

}  // namespace tilegraph::tools
