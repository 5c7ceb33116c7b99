// ID [LABEL]
// #
// SOURCE TARGET [LABEL]

#include <algorithm>
#include <set>

#include "tools/formats/documents/graph_document.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {

bool IsTgf(const TextFile& file) {
  std::set<std::string_view> ids;
  std::vector<std::string_view> labels;
  std::string_view text = file.sample.text;
  bool has_divider = false;
  while (!text.empty() && !has_divider) {
    std::string_view line = Trim(TakeLine(&text));
    has_divider = line == "#" && !ids.empty();
    if (line.empty() || line[0] == '#') continue;
    if (!ids.insert(TakeWord(&line)).second) return false;
    labels.push_back(Trim(line));
  }
  if (file.extension == "tgf" && (has_divider || !file.sample.is_whole_file)) return true;
  // In an edge list with an empty comment, what passes for labels are vertices.
  const auto is_label = [&](std::string_view label) {
    const std::string_view word = TakeWord(&label);
    return !LooksNumeric(word) && !ids.contains(word);
  };
  const auto joins_ids = [&](std::string_view line) {
    return ids.contains(TakeWord(&line)) && ids.contains(TakeWord(&line));
  };
  const auto edge_lines = std::span(file.lines).subspan(std::min(ids.size(), file.lines.size()));
  return has_divider && MostAre(labels, is_label) &&
         (edge_lines.empty() ? ids.size() >= kSampleRows : MostAre(edge_lines, joins_ids));
}

Status ReadTgf(const TextFile& file, Collector* collector) {
  GraphDocument document(file, collector);
  LineReader lines(file.input);
  bool has_vertices = false;
  bool in_edges = false;
  RETURN_IF_FAILED(ForEachLine(&lines, "", collector, [&](std::string_view line) -> std::string {
    in_edges |= line == "#" && (has_vertices || file.options.format);
    if (line[0] == '#') return {};
    has_vertices = true;
    const std::string_view first = TakeWord(&line);
    return in_edges ? document.AddEdge(first, TakeWord(&line))
                    : document.AddVertex(first, Trim(line));
  }));
  if (!in_edges) return file.input->Error("it lacks the line \"#\" that ends the vertices of TGF");
  return document.Finish({"TGF", "the first two words of each line below the #"});
}

}  // namespace tilegraph::tools
