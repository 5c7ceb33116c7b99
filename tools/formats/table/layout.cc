#include "tools/formats/table/layout.h"

#include <fmt/format.h>

#include "tools/formats/numbers.h"
#include "tools/formats/table/column_profile.h"

namespace tilegraph::tools {
namespace {

// What KONECT, SNAP and NetworkX state in their comments.
void ReadTopComments(const TextFile& file, const TableSample& sample, TableLayout* layout) {
  const std::vector<std::string_view>& comments = sample.top_comments;
  if (const std::string kind = GetKonectKind(file); !kind.empty()) {
    layout->format = "KONECT";
    layout->shape.undirected = kind == "sym";
    if (kind == "bip") layout->remarks.emplace_back("the two sides of the graph share their ids");
    std::string_view counts = comments.size() > 1 ? comments[1].substr(1) : "";
    layout->declared_rows = ParseCount(TakeWord(&counts));
    const uint64_t row_count = ParseCount(TakeWord(&counts)).value_or(0);
    const uint64_t column_count = ParseCount(TakeWord(&counts)).value_or(0);
    if (layout->declared_rows) layout->declared_vertices = {1, std::max(row_count, column_count)};
    return;
  }
  for (const std::string_view comment : comments) {
    const std::string lower = ToLower(comment.substr(1));
    const std::vector<std::string_view> words = LeadingWords(lower);
    if (words.size() == 4 && words[0] == "nodes:" && words[2] == "edges:") {
      layout->mentioned_rows = ParseCount(words[3]);
    }
    if (!file.options.undirected && lower.find("undirected") != lower.npos) {
      layout->remarks.emplace_back(
          "a comment says undirected, but each row was read as a directed edge (--undirected "
          "follows the comment)");
    }
  }
  const bool is_networkx_list = comments.size() == 3 && comments[1].starts_with("# GMT ");
  if (is_networkx_list && !file.options.format && file.options.columns.empty())
    layout->kind = RowKind::kList;
}

// Finds pandas's index, and R's row names, which have no field in the header.
void AlignHeader(SampleRows rows, TableLayout* layout) {
  std::vector<std::string>& header = layout->header;
  if (header.size() < 2 || rows.empty() || layout->is_export) return;
  const ColumnProfile first(rows, 0);
  const auto is_wider = [&](const Row& row) { return row.width() == header.size() + 1; };
  if (first.is_distinct() && std::ranges::all_of(rows, is_wider)) {
    // The extra field may also be a weight at the end.
    const ColumnProfile second(rows, 1);
    const ColumnProfile last(rows, header.size());
    const bool is_index =
        first.is_sorted && first.min <= 1 && last.kind == second.kind &&
        ColumnOverlap(second, {rows, 2}).GetAffinity() > ColumnOverlap(first, second).GetAffinity();
    if (is_index || (rows[0].fields[0].quoted && layout->dialect.delimiter == ' ') ||
        FindColumn(header, rows[0][0])) {
      header.insert(header.begin(), "");
    }
  }
  layout->has_index_column = header.size() > 2 && IsOneOf(header[0], {"", "Unnamed: 0"});
}

Status ResolveColumnsFlag(const TextFile& file, TableLayout* layout) {
  std::vector<size_t> indexes;
  for (const std::string& column : file.options.columns) {
    const std::optional<uint64_t> number = ParseCount(column);
    const std::optional<size_t> index = number ? *number - 1 : FindColumn(layout->header, column);
    if (!index || *index >= kMaxColumns) {
      return file.Refuse(fmt::format("--columns names {}, which is no column", Excerpt(column)));
    }
    indexes.push_back(*index);
  }
  if (indexes[0] == indexes[1]) return file.input->Error("--columns names one column twice");
  layout->ends = {indexes[0], indexes[1]};
  if (indexes.size() > 2) layout->ends.relation = indexes[2];
  if (layout->kind == RowKind::kList && !layout->ends.relation) layout->kind = RowKind::kListField;
  return Status::OK();
}

// Rows such as "e 1 2", perhaps among "v 1 label" and gSpan's "t # 0".
bool HasEdgeTags(SampleRows rows) {
  const ColumnProfile sources(rows, 1);
  const ColumnProfile targets(rows, 2);
  const bool has_overlap = ColumnOverlap(sources, targets).shared_count > 0;
  return std::ranges::all_of(rows,
                             [&](const Row& row) {
                               const std::string tag = ToLower(row[0]);
                               if (sources.Contains(row[0]) && sources.kind == ValueKind::kWord)
                                 return false;
                               if (IsOneOf(tag, {"v", "t"})) return true;
                               return GetValueKind(row[1]) == GetValueKind(row[2]) &&
                                      (IsOneOf(tag, {"e", "edge"}) || (tag == "a" && has_overlap));
                             }) &&
         std::ranges::any_of(rows, [](const Row& row) {
           return !IsOneOf(ToLower(row[0]), {"v", "t"}) || row[1] == "#";
         });
}

// Sets the kind of the rows and the columns of the ends.
Status ChooseReading(const TextFile& file, SampleRows rows, bool is_complete, TableLayout* layout) {
  const ReaderOptions& options = file.options;
  const std::optional<EndColumns> declared = FindNamedEnds(layout->header).declared;
  const bool is_open =
      !options.format || options.format == FileFormat::kCsv || options.format == FileFormat::kTsv;
  const size_t start = layout->has_index_column ? 1 : 0;
  layout->ends = {start, start + 1};
  if (!options.columns.empty()) return ResolveColumnsFlag(file, layout);
  if (options.format == FileFormat::kSif || (!options.format && file.extension == "sif")) {
    layout->kind = RowKind::kList;
    layout->ends = {0, 2, 1};
    return Status::OK();
  }
  if (rows.empty()) {
    layout->ends = declared.value_or(layout->ends);
    return Status::OK();
  }
  if (layout->kind == RowKind::kList) return DetectLists(file, rows, layout);
  if (options.format == FileFormat::kDenseMatrix)
    return DetectMatrix(file, rows, is_complete, layout);
  if (declared) {
    layout->ends = *declared;
    for (const size_t index : {declared->source, declared->target}) {
      const std::string& name = layout->header[index];
      if (std::ranges::count(layout->header, name) == 1 || name.ends_with(".id")) continue;
      return file.Refuse(
          fmt::format("two columns are called {}; name the ends by number, as in --columns {},{}",
                      Excerpt(name), declared->source + 1, declared->target + 1));
    }
    return Status::OK();
  }
  if (options.format == FileFormat::kTriples) layout->ends = {start, start + 2, start + 1};
  if (options.format == FileFormat::kTagged ||
      (is_open && layout->header.empty() && HasEdgeTags(rows))) {
    layout->kind = RowKind::kTaggedEdge;
    layout->ends = {1, 2};
    return Status::OK();
  }
  if (!is_open || layout->format == "KONECT") return Status::OK();
  RETURN_IF_FAILED(DetectMatrix(file, rows, is_complete, layout));
  if (layout->kind == RowKind::kEdge) RETURN_IF_FAILED(DetectLists(file, rows, layout));
  return layout->kind == RowKind::kEdge ? InferEnds(file, rows, layout) : Status::OK();
}

// Gephi gives each edge's direction in a column "Type", in the language of its user interface.
Status FindDirectionColumn(const TextFile& file, SampleRows rows, TableLayout* layout) {
  const std::optional<size_t> type = FindColumn(layout->header, "Type");
  if (!type) return Status::OK();
  const auto has_direction = [&](const Row& row) {
    return ParseDirection(row[*type]) && !(layout->is_export && row.fields[*type].quoted);
  };
  if (std::ranges::any_of(rows, has_direction)) {
    layout->direction_column = type;
    layout->shape.undirected = std::ranges::none_of(
        rows, [&](const Row& row) { return ParseDirection(row[*type]) == false; });
    return Status::OK();
  }
  if (type != 2 || layout->header[0] != "Source" || layout->header[2] != "Type" ||
      file.options.undirected || file.options.needs_relations() ||
      !ColumnProfile(rows, 2).is_constant()) {
    return Status::OK();
  }
  return file.Refuse(fmt::format(
      "in a Gephi table, the type {} may be a direction; pass --directed or --undirected",
      Excerpt(rows[0][2])));
}

void FindRelation(SampleRows rows, TableLayout* layout) {
  EndColumns& ends = layout->ends;
  ends.relation = FindRelationColumn(layout->header);
  const size_t start = layout->has_index_column ? 1 : 0;
  if (!ends.relation && !rows.empty() && rows[0].width() == start + 3) {
    for (size_t i = start; i < start + 3; ++i) {
      if (i != ends.source && i != ends.target) ends.relation = i;
    }
  }
}

IdKind InferTableIdKind(SampleRows rows, const TableLayout& layout) {
  if (layout.kind == RowKind::kMatrix) return IdKind::kNumber;  // Its reader looks at the labels.
  std::vector<NamedEdge> edges;
  for (const Row& row : rows) {
    if (layout.kind == RowKind::kTaggedEdge && IsOneOf(ToLower(row[0]), {"v", "t"})) continue;
    const std::string_view source = row[layout.ends.source];
    std::string_view target = row[layout.ends.target];
    if (layout.kind == RowKind::kListField) {
      const std::vector<std::string> items = SplitListField(target);
      if (items.empty() || LooksNumeric(items[0])) target = source;
    }
    edges.push_back({source, target.substr(0, target.find(" #"))});
    // WordNet's ids have leading zeros.
    if (layout.is_triples && ParseId(source).form == IdForm::kPadded) return IdKind::kName;
  }
  return InferIdKind(edges);
}

std::string_view GetFormatName(const TableLayout& layout) {
  if (layout.kind == RowKind::kMatrix) return "dense matrix";
  if (layout.kind == RowKind::kTaggedEdge) return "tagged rows";
  if (layout.kind != RowKind::kEdge) return layout.ends.relation ? "SIF" : "adjacency lists";
  if (layout.is_triples) return "triples";
  if (layout.dialect.delimiter == '\t') return layout.mentioned_rows ? "edge list" : "TSV";
  return layout.dialect.delimiter == ' ' ? "edge list" : "CSV";
}

}  // namespace

Status InferLayout(const TextFile& file, TableLayout* layout, bool* has_data) {
  const ReaderOptions& options = file.options;
  if (HasExportComment(file)) {
    std::string_view text = file.sample.start;
    const std::string_view comment = TakeLine(&text);
    layout->kind = comment == kNamesComment ? RowKind::kEdge : RowKind::kList;
    layout->shape.ids = comment == kListsComment ? IdKind::kNumber : IdKind::kName;
    if (comment == kNamesComment) layout->max_width = 2;
    layout->format = GetFormatName(*layout);
    return Status::OK();
  }
  TableSample sample;
  RETURN_IF_FAILED(SampleTable(file, &sample));
  layout->dialect = sample.dialect;
  layout->is_export = HasExportHeader(file) && options.header != false;
  if (options.format == FileFormat::kAdjacency ||
      (!options.format && options.columns.empty() && IsOneOf(file.extension, {"adj", "adjlist"}))) {
    layout->kind = RowKind::kList;
  }
  ReadTopComments(file, sample, layout);
  const SampleRows rows = FindHeader(file, sample, layout);
  *has_data = !rows.empty() || !sample.is_complete || layout->declared_rows;
  *file.last_header = layout->header;
  if (sample.rows.empty()) {
    if (layout->format.empty()) layout->format = GetFormatName(*layout);
    return Status::OK();
  }
  if (!rows.empty()) layout->first_row_width = rows[0].width();
  AlignHeader(rows, layout);
  RETURN_IF_FAILED(ChooseReading(file, rows, sample.is_complete, layout));
  EndColumns& ends = layout->ends;
  layout->is_triples = ends.relation && layout->kind == RowKind::kEdge;
  layout->shape.ids = options.ids.value_or(InferTableIdKind(rows, *layout));
  if (layout->format.empty()) layout->format = GetFormatName(*layout);
  if (layout->kind != RowKind::kEdge || rows.empty()) return Status::OK();

  if (!ends.relation && options.needs_relations()) FindRelation(rows, layout);
  RETURN_IF_FAILED(FindDirectionColumn(file, rows, layout));
  const std::vector<std::string>& header = layout->header;
  // A delimiter inside an unquoted field would shift the later ones.
  const bool has_names = layout->shape.ids == IdKind::kName;
  if (!header.empty() && (has_names || ends.target > 1 || !options.properties.empty())) {
    layout->max_width = std::max({header.size(), std::max(ends.source, ends.target) + 1,
                                  LooksNumeric(rows[0][header.size()]) ? rows[0].width() : 0});
  } else if (has_names && options.columns.empty()) {
    layout->max_width = std::max(rows[0].fields.size(), ends.target + 1);
  }
  if (std::max(ends.source, ends.target) < header.size()) {
    const auto get_id_space = [](const std::string& name) {
      return name.substr(std::min(name.size(), name.find("_ID(")));
    };
    if (get_id_space(header[ends.source]) != get_id_space(header[ends.target])) {
      layout->remarks.emplace_back("the two id spaces share their ids");
    }
  }
  const bool is_stated = options.header || !options.columns.empty() ||
                         options.format == FileFormat::kEdgeList ||
                         options.format == FileFormat::kTriples || layout->format == "KONECT";
  return header.empty() && !is_stated ? CheckFirstRow(file, rows, layout) : Status::OK();
}

}  // namespace tilegraph::tools
