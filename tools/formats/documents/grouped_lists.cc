// Adjacency lists with a line for each neighbour.
//
// LGL:   # VERTEX                  NetworkX:   VERTEX DEGREE
//        NEIGHBOUR [WEIGHT]                    NEIGHBOUR [{ATTRIBUTES}]

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "tools/formats/documents/graph_document.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {
namespace {

constexpr std::string_view kGroupedColumns = "a source, and a target on each line below it";

struct MultilineParser {
  // Clears `neighbor` on a vertex's own line. Returns an error message, or an empty string.
  std::string Parse(std::string_view line, std::string_view* neighbor) {
    *neighbor = {};
    if (remaining_count > 0) {
      --remaining_count;
      const size_t brace = line.find('{');
      *neighbor = Trim(line.substr(0, brace == line.npos || brace == 0 ? line.npos : brace - 1));
      return {};
    }
    const size_t end = line.find_last_of(" \t,;");
    const auto degree = ParseCount(end == line.npos ? "" : line.substr(end + 1));
    if (!degree) return "expected a vertex and its degree, but found " + Excerpt(line);
    vertex = Trim(line.substr(0, end));
    remaining_count = *degree;
    return {};
  }

  std::string vertex;
  uint64_t remaining_count = 0;  // Of its neighbours.
};

}  // namespace

bool IsLgl(const TextFile& file) {
  std::set<std::string_view> heads;
  std::vector<std::string_view> neighbors;
  std::string_view head;
  size_t lone = 0;
  size_t loops = 0;
  for (std::string_view text = file.sample.text; !text.empty();) {
    const std::vector<std::string_view> words = LeadingWords(TakeLine(&text));
    if (words.empty()) continue;
    if (words[0] == "#" && words.size() == 2) {
      heads.insert(head = words[1]);
      continue;
    }
    if (head.empty() || words.size() > 2 || (words.size() == 2 && !LooksNumeric(words[1])))
      return false;
    neighbors.push_back(words[0]);
    lone += words.size() == 1 && words[0].find_first_of(",;|:>") == words[0].npos ? 1U : 0U;
    loops += words[0] == head ? 1U : 0U;
  }
  // An edge list may have a comment of one word above each part, or above each source's edges.
  const auto known = static_cast<size_t>(std::ranges::count_if(
      heads, [&, all = std::set(neighbors.begin(), neighbors.end())](auto each) {
        return all.contains(each);
      }));
  const bool by_rows =
      2 * lone > neighbors.size() || (known > 0 && 2 * known + 1 >= heads.size() &&
                                      heads.size() > 1 && 2 * loops < neighbors.size());
  return !neighbors.empty() && (by_rows || file.extension == "lgl");
}

Status ReadLgl(const TextFile& file, Collector* collector) {
  if (!file.options.undirected && !file.options.format) {
    return file.Refuse(
        "this looks like LGL, where \"# v\" starts the neighbours of v, and which does not say "
        "whether edges have a direction; pass --directed or --undirected, or --format edges if "
        "those lines are comments");
  }
  GraphDocument document(file, collector);
  LineReader lines(file.input);
  std::string vertex;
  RETURN_IF_FAILED(ForEachLine(&lines, "", collector, [&](std::string_view line) {
    if (line[0] == '#') return document.AddVertex(vertex = Trim(line.substr(1)), "");
    return vertex.empty() ? "expected \"# VERTEX\"" : document.AddEdge(vertex, TakeWord(&line));
  }));
  // With --directed an edge runs from the head, and not both ways.
  return document.Finish({"LGL", kGroupedColumns, file.options.undirected.value_or(true)});
}

bool IsMultiline(const TextFile& file) {
  MultilineParser parser;
  bool has_neighbors = false;
  for (const std::string_view line : file.lines) {
    std::string_view neighbor;
    if (!parser.Parse(line, &neighbor).empty()) return false;
    // Only the attributes tell such a line from a row of another list.
    if (!neighbor.empty() && !line.ends_with('}')) return false;
    has_neighbors |= !neighbor.empty();
  }
  return has_neighbors;
}

Status ReadMultiline(const TextFile& file, Collector* collector) {
  GraphDocument document(file, collector);
  MultilineParser parser;
  RETURN_IF_FAILED(ForEachLine(file, collector, [&](std::string_view line) {
    std::string_view neighbor;
    if (std::string problem = parser.Parse(line, &neighbor); !problem.empty()) return problem;
    return neighbor.empty() ? document.AddVertex(parser.vertex, "")
                            : document.AddEdge(parser.vertex, neighbor);
  }));
  if (parser.remaining_count > 0) {
    return file.input->Error(fmt::format(
        "it ends before the last neighbour of {}; it may be truncated", Excerpt(parser.vertex)));
  }
  return document.Finish({"multiline adjacency lists", kGroupedColumns});
}

}  // namespace tilegraph::tools
