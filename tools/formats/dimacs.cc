// c comments
// p PROBLEM VERTICES EDGES
// a U V [WEIGHTS]     an arc, in the problems sp, max, min and asn
// e U V               an undirected edge
// U V                 an undirected edge, in PACE's files
// n V ...             a label for a vertex

#include "tools/formats/format.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {
namespace {

constexpr std::string_view kDimacsComments = "cC%#";

struct ProblemLine {
  std::string problem;
  uint64_t vertices;
  uint64_t edges;
};

std::optional<ProblemLine> ParseProblemLine(std::string_view line) {
  const std::string lower = ToLower(line);
  const std::vector<std::string_view> words = LeadingWords(lower);
  if (words.size() < 4 || words[0] != "p" || LooksNumeric(words[1])) return std::nullopt;
  // PACE's crossing problem counts the two sides of its graph apart.
  const bool two_sided = words[1] == "ocr" && words.size() > 4;
  const auto vertices = ParseCount(words[2]);
  const auto more = two_sided ? ParseCount(words[3]) : 0;
  const auto edges = ParseCount(words[two_sided ? 4 : 3]);
  if (!vertices || !more || !edges || *more > UINT64_MAX - *vertices) return std::nullopt;
  return ProblemLine{std::string(words[1]), *vertices + *more, *edges};
}

}  // namespace

bool IsDimacs(const TextFile& file) {
  for (std::string_view rest = file.sample.text; !rest.empty();) {
    const std::string_view line = Trim(TakeLine(&rest));
    if (line.find_first_not_of(kDimacsComments) == 0) return ParseProblemLine(line).has_value();
  }
  return false;
}

Status ReadDimacs(const TextFile& file, Collector* collector) {
  LineReader lines(file.input);
  std::string_view line;
  const auto header = ParseProblemLine(lines.NextData(kDimacsComments, &line) ? line : "");
  RETURN_IF_FAILED(lines.status());
  if (!header) return lines.Error("expected \"p PROBLEM VERTICES EDGES\"");
  const bool has_arcs = IsOneOf(header->problem, {"sp", "max", "min", "asn"});
  const bool is_pace =
      !has_arcs && !IsOneOf(header->problem, {"edge", "edges", "col", "clq", "mat"});
  std::vector<std::string_view> value_names = {header->problem == "max"   ? "capacity"
                                               : header->problem == "asn" ? "cost"
                                                                          : "weight"};
  if (header->problem == "min") value_names = {"lower_bound", "capacity", "cost"};
  RETURN_IF_FAILED(collector->StartFile(
      *file.input,
      {is_pace ? "PACE" : "DIMACS", "the first two numbers of each line", {!has_arcs}}));
  collector->Declare({1, header->vertices});

  uint64_t edge_count = 0;
  RETURN_IF_FAILED(ForEachLine(&lines, kDimacsComments, collector, [&](std::string_view row) {
    std::string problem;
    const std::string tag = IsDigit(row[0]) ? "" : ToLower(TakeWord(&row));
    if (tag == "n" || tag == "v") return problem;
    ++edge_count;
    if (tag != (has_arcs ? "a" : "e") && !tag.empty()) {
      return Excerpt(tag) + (has_arcs ? " starts no arc" : " starts no edge");
    }
    Edge edge = {};
    if (TakeVertex(&row, header->vertices, &edge.source, &problem) &&
        TakeVertex(&row, header->vertices, &edge.target, &problem)) {
      problem = SetValuesFromWords(row, value_names, {}, &collector->properties());
    }
    if (problem.empty()) collector->Add(edge.source, edge.target);
    return problem;
  }));
  return CheckNotShorter(lines, "edges", header->edges, edge_count);
}

}  // namespace tilegraph::tools
