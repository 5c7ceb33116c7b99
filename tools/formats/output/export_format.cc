#include "tools/formats/output/export_format.h"

#include <fmt/format.h>

#include "tools/cli/vertices.h"
#include "tools/formats/file_names.h"
#include "tools/formats/input/lines.h"
#include "tools/formats/output/graph_writers.h"
#include "tools/formats/properties/value_text.h"
#include "tools/formats/reader_flags.h"

namespace tilegraph::tools {
namespace {

struct WrittenFormat {
  FileFormat format;
  std::string_view flag;  // Also an extension.
  std::string_view other_extensions[2] = {};
};

constexpr WrittenFormat kWrittenFormats[] = {
    {FileFormat::kEdgeList, "edges"},
    {FileFormat::kCsv, "csv"},
    {FileFormat::kTsv, "tsv", {"tab"}},
    {FileFormat::kAdjacency, "adjacency", {"adj", "adjlist"}},
    {FileFormat::kMatrixMarket, "mtx", {"mm"}},
    {FileFormat::kMetis, "metis", {"graph"}},
    {FileFormat::kGraphMl, "graphml"},
};

// Unset for a name that promises a format which is not written. Any other is an edge list's.
std::optional<FileFormat> FormatOfExtension(std::string_view extension) {
  for (const auto& [format, flag, others] : kWrittenFormats) {
    if (!extension.empty() && IsOneOf(extension, {flag, others[0], others[1]})) return format;
  }
  const bool foreign =
      IsOneOf(extension, {"gexf",    "gml", "net", "paj", "sif", "nt",   "nq",  "ttl",
                          "tgf",     "lgl", "gr",  "dot", "gv",  "json", "xml", "xlsx",
                          "parquet", "zip", "tar", "tgz", "lz4", "7z",   "tga"});
  return foreign ? std::nullopt : std::optional(FileFormat::kEdgeList);
}

}  // namespace

void ExportFormat::Declare(Syntax* syntax) {
  Parameter& parameter = syntax->Text(
      "--format", "F", "Unless given, FILE's extension chooses; an edge list by default", &flag_);
  for (const WrittenFormat& written : kWrittenFormats) parameter.choices.emplace_back(written.flag);
  parameter.choices.emplace_back("auto");
}

void ExportFormat::DeclareProperties(Syntax* syntax) {
  syntax->Option("--properties", "LIST",
                 "The properties to write: all unless given, none, or NAME,...",
                 [this](const std::string& given) {
                   properties_.emplace();
                   return given == "none" ? Status::OK() : ParsePropertyList(given, &*properties_);
                 });
}

Status ExportFormat::Settle(const std::string& path) {
  path_ = path;
  const FileName name = ParseFileName(path);
  const std::optional<FileFormat> format =
      FormatOfExtension(IsOneOf(flag_, {"", "auto"}) ? name.extension : flag_);
  if (!format) {
    return UsageError(fmt::format(
        "a .{} file is not written; choose another extension, or pass --format", name.extension));
  }
  format_ = *format;
  compression_ = name.compression;
  return Status::OK();
}

Status ExportFormat::Open(Output* out) const {
  RETURN_IF_FAILED(out->Open(path_));
  return compression_.empty() ? Status::OK() : out->Compress(compression_);
}

Status ExportFormat::SelectProperties(const Graph& graph, std::vector<std::string>* columns) const {
  const Schema schema = graph.schema();
  if (!properties_ || properties_->all) {
    for (const Property& property : schema.properties) columns->push_back(property.name);
  } else {
    for (const PropertyRequest& request : properties_->listed) {
      RETURN_IF_FAILED(FindPropertyType(schema, request.name, nullptr));
      columns->push_back(request.name);
    }
  }
  const bool holds_properties = format_ != FileFormat::kEdgeList &&
                                format_ != FileFormat::kAdjacency && format_ != FileFormat::kMetis;
  if (holds_properties || columns->empty()) return Status::OK();
  if (properties_)
    return UsageError("this format has no properties; use --format csv, tsv, graphml or mtx");
  columns->clear();
  Notice(
      fmt::format("left out the properties {}, which this format lacks; --format csv writes them",
                  DescribeSchema(schema)));
  return Status::OK();
}

std::optional<EdgeWriter::Style> ExportFormat::style() const {
  switch (format_) {
    case FileFormat::kEdgeList:
      return EdgeWriter::Style::kEdgeList;
    case FileFormat::kCsv:
      return EdgeWriter::Style::kCsv;
    case FileFormat::kTsv:
      return EdgeWriter::Style::kTsv;
    case FileFormat::kAdjacency:
      return EdgeWriter::Style::kAdjacency;
    default:
      return std::nullopt;
  }
}

Status ExportFormat::Write(const Graph& graph, Output* out) const {
  std::vector<std::string> columns;
  RETURN_IF_FAILED(SelectProperties(graph, &columns));
  if (const std::optional<EdgeWriter::Style> lines = style()) {
    EdgeWriter writer(out, *lines, NewNameLookup(graph), columns);
    RETURN_IF_FAILED(columns.empty()
                         ? ScanEdges(graph, {}, [&](auto edges) { return writer.Write(edges); })
                         : ScanRecords(graph, columns, [&](const EdgeTable& table) {
                             return writer.Write(table, 0, table.size());
                           }));
    return writer.Finish();
  }
  if (format_ == FileFormat::kMatrixMarket) return WriteMatrixMarket(graph, columns, out);
  return format_ == FileFormat::kMetis ? WriteMetis(graph, out) : WriteGraphMl(graph, columns, out);
}

}  // namespace tilegraph::tools
