#include "tools/formats/recognition.h"

#include <algorithm>

#include <fmt/core.h>

#include "tools/formats/file_names.h"
#include "tools/formats/input/encoding.h"

namespace tilegraph::tools {
namespace {

struct FormatReader {
  std::optional<FileFormat> id;
  std::string_view flag;
  bool (*matches)(const TextFile&);
  Status (*read)(const TextFile&, Collector*);
};

// A file declares these by a signature.
constexpr FormatReader kDeclaredFormats[] = {
    {FileFormat::kMatrixMarket, "mtx", IsMatrixMarket, ReadMatrixMarket},
    {FileFormat::kDimacs, "dimacs", IsDimacs, ReadDimacs},
    {FileFormat::kGraphMl, "graphml", IsGraphMl, ReadGraphMl},
    {FileFormat::kGexf, "gexf", IsGexf, ReadGexf},
    {FileFormat::kGml, "gml", IsGml, ReadGml},
    {FileFormat::kPajek, "pajek", IsPajek, ReadPajek},
    {FileFormat::kNTriples, "ntriples", IsNTriples, ReadNTriples},
};

// These are identified by punctuation, or by counts that the rows confirm. The first match wins.
// Those without an id are syntaxes of a table.
constexpr FormatReader kStructuredFormats[] = {
    {FileFormat::kMetis, "metis", IsMetis, ReadMetis},
    {FileFormat::kTgf, "tgf", IsTgf, ReadTgf},
    {FileFormat::kLgl, "lgl", IsLgl, ReadLgl},
    {{}, "", IsMarkdown, ReadMarkdown},
    {{}, "", HasTuples, ReadTuples},
    {FileFormat::kMultiline, "multiline", IsMultiline, ReadMultiline},
    {FileFormat::kArrows, "arrows", HasArrows, ReadArrows},
    {FileFormat::kMatrixMarket, "mtx", IsMatrixMarketWithoutBanner, ReadMatrixMarket},
};

Status ReadUndeclaredFormat(const TextFile& file, Collector* collector) {
  const ReaderOptions& options = file.options;
  if (const std::string problem = options.format ? "" : DescribeForeignFormat(file);
      !problem.empty()) {
    return file.input->Error(problem);
  }
  for (const FormatReader& format : kStructuredFormats) {
    const bool has_lists =
        options.format == FileFormat::kAdjacency && format.id == FileFormat::kArrows;
    const bool is_excluded = (options.format && !has_lists) || !options.columns.empty();
    if ((format.id && is_excluded) || !format.matches(file)) continue;
    Status status = format.read(file, collector);
    if (!format.id || !status.IsInvalidArgument() || !collector->status().ok()) return status;
    return Status::InvalidArgument(
        fmt::format("{} (read as --format {})", Describe(status), format.flag));
  }
  return ReadTable(file, "", collector);
}

}  // namespace

std::vector<std::pair<std::string, std::optional<FileFormat>>> FormatChoices() {
  using enum FileFormat;
  return {{"adjacency", kAdjacency},
          {"arrows", kArrows},
          {"csv", kCsv},
          {"dimacs", kDimacs},
          {"edges", kEdgeList},
          {"gexf", kGexf},
          {"gml", kGml},
          {"graphml", kGraphMl},
          {"lgl", kLgl},
          {"matrix", kDenseMatrix},
          {"metis", kMetis},
          {"mtx", kMatrixMarket},
          {"multiline", kMultiline},
          {"nquads", kNTriples},
          {"ntriples", kNTriples},
          {"pace", kDimacs},
          {"pajek", kPajek},
          {"sif", kSif},
          {"tagged", kTagged},
          {"tgf", kTgf},
          {"triples", kTriples},
          {"tsv", kTsv}};
}

Status SampleFile(TextFile* file) {
  Input* const input = file->input;
  if (input->Peek(kUtf8Mark.size()).starts_with(kUtf8Mark)) input->Skip(kUtf8Mark.size());
  file->sample = TakeSample(input);
  file->extension = ParseFileName(input->name()).extension;
  for (std::string_view text = file->sample.text;
       !text.empty() && file->lines.size() < kSampleRows;) {
    const std::string_view line = Trim(TakeLine(&text));
    if (!IsComment(line, file->options)) file->lines.push_back(line);
  }
  return input->status();
}

Status ReadText(TextFile file, Collector* collector) {
  RETURN_IF_FAILED(SampleFile(&file));
  const std::optional<FileFormat> requested = file.options.format;
  const bool is_export = HasExportComment(file) || HasExportHeader(file);
  if (const std::string problem = is_export ? "" : DescribeBinaryFile(file); !problem.empty()) {
    return file.input->Error(problem);
  }
  for (const FormatReader& format : kDeclaredFormats) {
    if (requested ? format.id == requested : !is_export && format.matches(file)) {
      return format.read(file, collector);
    }
  }
  for (const FormatReader& format : kStructuredFormats) {
    if (requested && format.id == requested) return format.read(file, collector);
  }
  return is_export ? ReadTable(file, "", collector) : ReadUndeclaredFormat(file, collector);
}

}  // namespace tilegraph::tools
