#include "tools/cli/import_preview.h"

#include <filesystem>

#include <fmt/format.h>

#include "tools/cli/file_changes.h"
#include "tools/cli/loader_sink.h"
#include "tools/cli/progress.h"
#include "tools/cli/split_relations.h"
#include "tools/formats/name_quoting.h"
#include "tools/formats/properties/value_text.h"

namespace tilegraph::tools {
namespace {

class PreviewSink final : public EdgeSink {
 public:
  PreviewSink(std::string prefix, bool out_only)
      : prefix_(std::move(prefix)), out_only_(out_only) {}

  Status Begin(const GraphShape& shape) override {
    arrow_ = shape.undirected ? " -- " : " -> ";
    GraphKind unused = {};
    return ChooseGraphKind(shape, out_only_, &unused);
  }

  Status Add(std::span<const Edge> edges) override {
    for (const Edge& edge : edges.first(std::min(edges.size(), remaining_count_))) {
      Show(std::to_string(edge.source), std::to_string(edge.target));
    }
    return Status::OK();
  }

  Status AddNamed(std::span<const NamedEdge> edges) override {
    for (const NamedEdge& edge : edges.first(std::min(edges.size(), remaining_count_)))
      Show(edge.source, edge.target);
    return Status::OK();
  }

  Status AddTable(const EdgeTable& table, std::span<const NamedEdge> names) override {
    for (size_t row = 0; row < table.size() && remaining_count_ > 0; ++row) {
      if (names.empty()) {
        Show(std::to_string(table.sources[row]), std::to_string(table.targets[row]));
      } else {
        Show(names[row].source, names[row].target);
      }
      lines_.pop_back();
      for (const PropertyColumn& column : table.columns) {
        std::string text = column.IsNull(row) ? "null" : "";
        AppendValueText(column.GetValue(row), &text);
        const bool is_text = HasVariableSize(column.property().type) && !column.IsNull(row);
        lines_ +=
            fmt::format(" {}={}", OneLine(column.property().name), is_text ? Excerpt(text) : text);
      }
      lines_ += '\n';
    }
    return Status::OK();
  }

  Status SetRelation(std::string_view relation) override {
    if (remaining_count_ > 0) graph_ = " in graph " + Excerpt(RelationGraphName(prefix_, relation));
    return Status::OK();
  }

  const std::string& lines() const { return lines_; }

 private:
  void Show(std::string_view source, std::string_view target) {
    AppendQuotedName(source, &lines_.append("  "));
    AppendQuotedName(target, &lines_.append(arrow_));
    lines_ += graph_ + '\n';
    --remaining_count_;
  }

  const std::string prefix_;
  const bool out_only_;
  std::string_view arrow_;
  std::string graph_;
  std::string lines_;
  size_t remaining_count_ = 10;
};

// A graph that is there has a say in how the files are read.
Status FitOptionsToDatabase(const DatabaseFlags& database, ReaderOptions* reader) {
  std::error_code error;
  if (!std::filesystem::exists(database.path, error) ||
      std::filesystem::is_empty(database.path, error)) {
    return Status::OK();
  }
  Workspace workspace;
  const Status opened = workspace.OpenDatabase(database, Access::kRead);
  // A host's database may not have the column family yet.
  if (!opened.ok()) return database.column_family.empty() ? opened : Status::OK();
  RETURN_IF_FAILED(workspace.SelectGraph(workspace.graph_options().name));
  return reader->split_relations ? Status::OK()
                                 : FitOptionsToGraph(workspace, /*adds_edges=*/true, reader);
}

}  // namespace

Status PreviewImport(const DatabaseFlags& database, const std::vector<std::string>& paths,
                     ReaderOptions reader, bool out_only, Output* out) {
  RETURN_IF_FAILED(FitOptionsToDatabase(database, &reader));
  ProgressBar progress;
  reader.progress = progress.callback();
  PreviewSink sink(database.graph, out_only);
  ReadSummary read;
  RETURN_IF_FAILED(ReadGraphFiles(paths, reader, &sink, &read));
  progress.Clear();
  if (!read.formats.empty()) {
    out->Print("format: {}\ncolumns: {}\n", fmt::join(read.formats, " and "),
               fmt::join(read.columns, "; "));
  }
  if (read.edges > 0) out->Print("first edges:\n{}", sink.lines());
  out->Print("would import {}\n",
             SummaryLine(read, Counted(read.edges, "edge") + " before repeats are merged"));
  return Status::OK();
}

}  // namespace tilegraph::tools
