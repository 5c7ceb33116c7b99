#include "tools/formats/format.h"

#include <fmt/format.h>

#include "tools/formats/numbers.h"

namespace tilegraph::tools {

Status TextFile::Refuse(std::string_view problem) const {
  constexpr size_t kShownRows = 3;
  std::vector<std::string> rows(std::min(lines.size(), kShownRows));
  for (size_t i = 0; i < rows.size(); ++i) {
    std::string row(lines[i].substr(0, 100));
    std::ranges::replace(row, '\t', ' ');
    rows[i] = Excerpt(row);
  }
  return input->Error(fmt::format("{}; the first rows are {}", problem, fmt::join(rows, ", ")));
}

bool IsComment(std::string_view line, const ReaderOptions& options) {
  if (line.empty() || line.starts_with("```")) return true;
  if (options.comments) return options.comments->find(line[0]) != line.npos;
  if (line[0] != '#') return line[0] == '%' || line.starts_with("//");
  // A spreadsheet's error value is a damaged id.
  return !IsOneOf(line.substr(0, line.find_first_of(" \t,;|")),
                  {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"});
}

IdKind InferIdKind(std::span<const NamedEdge> edges) {
  size_t edge_count = 0;
  size_t word_count = 0;
  size_t named_edge_count = 0;
  for (const auto& [source, target] : edges) {
    if (source.empty()) continue;
    const size_t words =
        (LooksNumeric(source) ? 0U : 1U) + (target.empty() || LooksNumeric(target) ? 0U : 1U);
    ++edge_count;
    word_count += words;
    named_edge_count += words > 0 ? 1 : 0;
  }
  return word_count > 1 && 2 * named_edge_count > edge_count ? IdKind::kName : IdKind::kNumber;
}

std::optional<bool> ParseDirection(std::string_view type) {
  const std::string lower = ToLower(Trim(type));
  if (lower == "undirected" || lower == "mutual") return true;
  return lower == "directed" ? std::optional(false) : std::nullopt;
}

std::string GetKonectKind(const TextFile& file) {
  std::string_view text = file.sample.text;
  std::string_view line;
  while (line.empty() && !text.empty()) line = Trim(TakeLine(&text));
  if (!line.starts_with('%')) return {};
  line.remove_prefix(1);
  const std::string kind = ToLower(TakeWord(&line));
  return IsOneOf(kind, {"sym", "asym", "bip"}) ? kind : "";
}

bool HasExportComment(const TextFile& file) {
  std::string_view text = file.sample.start;
  return IsOneOf(TakeLine(&text), {kNamesComment, kListsComment, kNameListsComment});
}

bool HasExportHeader(const TextFile& file) {
  std::string_view text = file.sample.start;
  const std::string_view line = TakeLine(&text);
  return IsOneOf(line.substr(0, 14),
                 {"source,target", "source,target,", "source\ttarget", "source\ttarget\t"});
}

bool TakeVertex(std::string_view* line, uint64_t vertices, VertexId* vertex, std::string* problem) {
  const std::string_view word = TakeWord(line);
  const ParsedId id = ParseId(word);
  *vertex = id.value;
  if (id.has_value() && id.value >= 1 && id.value <= vertices) return true;
  *problem = id.has_value() ? fmt::format("vertex {} is outside the header's range of 1 to {}",
                                          id.value, vertices)
                            : IdProblem(word);
  return false;
}

std::string SetValuesFromWords(std::string_view line, std::span<const std::string_view> names,
                               std::optional<PropertyType> type, PropertyBuffer* properties) {
  // Without properties, one line is enough for the summary to name what is ignored.
  if (!properties->is_enabled() && (line.empty() || properties->has_ignored_columns())) return {};
  properties->ClearRecord();
  std::string_view word;
  for (size_t i = 0; !(word = TakeWord(&line)).empty() && i < kMaxColumns; ++i) {
    const std::optional<size_t> index = i < names.size()
                                            ? properties->AddColumn(names[i], type)
                                            : properties->AddColumn(fmt::format("value{}", i + 1));
    std::string problem = index ? properties->SetValue(*index, word) : "";
    if (!problem.empty()) return problem;
  }
  return properties->CheckEdgeKey();
}

Status CheckNotShorter(const LineReader& lines, std::string_view things, uint64_t declared,
                       uint64_t found) {
  RETURN_IF_FAILED(lines.status());
  if (found >= declared) return Status::OK();
  return lines.input().Error(
      fmt::format("the header declares {} {}, but the file ends after {}; it may be truncated",
                  declared, things, found));
}

}  // namespace tilegraph::tools
