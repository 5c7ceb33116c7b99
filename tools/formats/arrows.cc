// 1 -> 2          a chain: 1 -> 2 -> 3         several edges: 1->2, 2->3       a list: 1 -> 2, 3
// a -[label]-> b [attributes];                 lists without an arrow: 1: 2 3 and 1 [2, 3]

#include <set>

#include "tools/formats/brackets.h"
#include "tools/formats/format.h"
#include "tools/formats/name_quoting.h"
#include "tools/formats/numbers.h"
#include "tools/formats/table/column_names.h"
#include "tools/formats/table/table_sample.h"

namespace tilegraph::tools {
namespace {

struct Arrow {
  size_t offset;
  size_t size;
  bool points_left = false;
  bool points_right = false;
};

// The arrow at the start of `text`, with an offset of 0.
std::optional<Arrow> MatchArrow(std::string_view text, bool follows_space) {
  if (text.starts_with("→")) return Arrow{0, 3, false, true};
  if (text.starts_with("←")) return Arrow{0, 3, true, false};
  if (text.starts_with("↔")) return Arrow{0, 3};
  const size_t start = text.starts_with('<') ? 1 : 0;
  size_t end = std::min(text.size(), text.find_first_not_of("-=", start));
  if (end == start) return std::nullopt;
  if (text.substr(end).starts_with('[')) {
    const size_t label_end = text.find("]-", end);
    if (label_end != text.npos)
      end = std::min(text.size(), text.find_first_not_of('-', label_end + 1));
  }
  const bool points_right = text.substr(end).starts_with('>');
  const bool is_line = text.starts_with("--") || (follows_space && text.starts_with("- "));
  if (start == 0 && !points_right && !is_line) return std::nullopt;
  return Arrow{0, end + (points_right ? 1 : 0), start > 0, points_right};
}

// The first arrow outside quotes and square brackets.
std::optional<Arrow> FindArrow(std::string_view text) {
  for (size_t i = 1; i < text.size(); ++i) {
    const char previous = text[i - 1];
    if (previous == '"' || previous == '[') {
      i = std::min(text.size(), text.find(previous == '"' ? '"' : ']', i)) + 1;
      if (i >= text.size()) break;
    }
    if (text[i] == '=' && previous == '=') continue;
    if (std::optional<Arrow> arrow = MatchArrow(text.substr(i), text[i - 1] == ' ')) {
      arrow->offset = i;
      return arrow;
    }
  }
  return std::nullopt;
}

// The vertices between two arrows.
std::vector<std::string> SplitVertices(std::string_view text) {
  std::vector<std::string> vertices;
  for (std::string_view item : SplitItems(text, ",;")) {
    if (item.starts_with('(') && IsInBrackets(item) && item.find(',') == item.npos)
      item = item.substr(1, item.size() - 2);
    if (!item.empty()) vertices.push_back(Unquote(item));
  }
  return vertices;
}

// A line without its enclosing braces, its final semicolon and its [attributes].
std::string_view StripLine(std::string_view line) {
  if (line.starts_with('{') && line.ends_with('}')) line = Trim(line.substr(1, line.size() - 2));
  if (line.ends_with(';')) line = Trim(line.substr(0, line.size() - 1));
  const size_t bracket = line.rfind('[');
  const bool has_attributes =
      line.ends_with(']') && bracket != line.npos && line.find('=', bracket) != line.npos;
  return has_attributes ? Trim(line.substr(0, bracket)) : line;
}

// The size of the line without a last word that is a number and follows a vertex.
size_t FindWeight(std::string_view line) {
  const size_t space = line.find_last_of(" \t");
  if (space == line.npos || !LooksNumeric(line.substr(space + 1))) return line.size();
  const std::string_view rest = Trim(line.substr(0, space));
  const std::optional<Arrow> arrow = FindArrow(rest);
  const bool follows_vertex = arrow && arrow->offset + arrow->size < rest.size() &&
                              std::string_view(",>-").find(rest.back()) == rest.npos;
  return !follows_vertex ? line.size() : rest.size() - (rest.ends_with(':') ? 1 : 0);
}

struct ArrowEdge {
  std::string source;
  std::string target;  // Empty for a vertex with an empty list.
  bool is_undirected = false;
};

struct ArrowParser {
  // Returns false if the line has neither an arrow nor a list.
  bool Parse(std::string_view line, std::vector<ArrowEdge>* edges) const {
    edges->clear();
    return has_arrows ? ParseArrows(StripLine(line), edges) : ParseList(line, edges);
  }

  bool ParseArrows(std::string_view line, std::vector<ArrowEdge>* edges) const {
    if (has_weights) line = line.substr(0, FindWeight(line));
    std::optional<Arrow> arrow = FindArrow(line);
    if (!arrow) return false;
    std::vector<std::string> left = SplitVertices(line.substr(0, arrow->offset));
    // Otherwise the arrow is in a later field of a table.
    if (left.size() != 1 || left[0].find('\t') != std::string::npos) return false;
    while (arrow) {
      const Arrow current = *arrow;
      line.remove_prefix(current.offset + current.size);
      arrow = FindArrow(line);
      std::vector<std::string> right =
          SplitVertices(line.substr(0, arrow ? arrow->offset : line.npos));
      if (right.empty()) right.emplace_back();
      // In "1->2, 2->3", the last vertex starts the next edge.
      for (size_t i = 0; i < right.size() - (arrow && right.size() > 1 ? 1 : 0); ++i) {
        ArrowEdge edge = {left.back(), right[i], current.points_left == current.points_right};
        if (current.points_left && !current.points_right) std::swap(edge.source, edge.target);
        edges->push_back(std::move(edge));
      }
      left = std::move(right);
    }
    return true;
  }

  static bool ParseList(std::string_view line, std::vector<ArrowEdge>* edges) {
    size_t end = FindOutside(line, ":,\t");
    const bool has_colon = end != line.npos && line[end] == ':';
    if (!has_colon) end = FindOutside(line, " ");
    if (end == line.npos || end == 0) return false;
    const std::string head = Unquote(Trim(line.substr(0, end)));
    std::string_view list = Trim(line.substr(end + 1));
    if (list.ends_with(',')) list.remove_suffix(1);
    if (!has_colon && !(IsInBrackets(list) && list[0] != '<' && list[0] != '(') && list != "set()")
      return false;
    if (list.find(':') != list.npos && list[0] != '[') return false;
    const bool is_one_name = head.find(' ') != head.npos && list.find_first_of(",;|[") == list.npos;
    for (std::string& item : is_one_name ? std::vector{std::string(list)} : SplitListField(list))
      edges->push_back({head, std::move(item)});
    if (edges->empty()) edges->push_back({head, ""});
    return true;
  }

  bool has_arrows = false;
  bool has_weights = false;
};

ArrowParser MakeArrowParser(const TextFile& file) {
  ArrowParser parser = {.has_arrows = true};
  std::vector<ArrowEdge> edges;
  parser.has_arrows =
      MostAre(file.lines, [&](std::string_view line) { return parser.Parse(line, &edges); });
  parser.has_weights =
      parser.has_arrows && std::ranges::all_of(file.lines, [](std::string_view line) {
        return FindWeight(StripLine(line)) < StripLine(line).size();
      });
  return parser;
}

std::vector<ArrowEdge> ParseSample(const TextFile& file, const ArrowParser& parser,
                                   size_t* line_count) {
  std::vector<ArrowEdge> all;
  std::vector<ArrowEdge> edges;
  for (const std::string_view line : file.lines) {
    if (!parser.Parse(line, &edges)) continue;
    ++*line_count;
    all.insert(all.end(), edges.begin(), edges.end());
  }
  return all;
}

}  // namespace

bool HasArrows(const TextFile& file) {
  if (file.options.delimiter) return false;
  const ArrowParser parser = MakeArrowParser(file);
  size_t line_count = 0;
  const std::vector<ArrowEdge> edges = ParseSample(file, parser, &line_count);
  if (2 * line_count <= file.lines.size()) return false;
  // Dashes and colons also occur inside the names of a table.
  const auto has_other_delimiter = [](std::string_view line) {
    return StripLine(line).find_first_of(",;|\t") != line.npos ||
           (line.find(" -") == line.npos && line.find(' ') != line.npos);
  };
  const auto is_numeric = [](const ArrowEdge& edge) {
    return LooksNumeric(edge.source) && (edge.target.empty() || LooksNumeric(edge.target));
  };
  if (MostAre(edges, is_numeric)) return true;
  if (parser.has_arrows) {
    return !MostAre(edges, [](const ArrowEdge& edge) { return edge.is_undirected; }) ||
           !MostAre(file.lines, has_other_delimiter);
  }
  std::set<std::string_view> heads;
  for (const ArrowEdge& edge : edges) heads.insert(edge.source);
  return MostAre(file.lines, [](std::string_view line) { return line.ends_with(']'); }) ||
         std::ranges::any_of(edges,
                             [&](const ArrowEdge& edge) { return heads.contains(edge.target); });
}

Status ReadArrows(const TextFile& file, Collector* collector) {
  const ArrowParser parser = MakeArrowParser(file);
  size_t line_count = 0;
  std::vector<ArrowEdge> edges = ParseSample(file, parser, &line_count);
  bool skips_line = file.options.header.value_or(
      !edges.empty() && FindNamedEnds(std::vector{edges[0].source, edges[0].target}).declared);
  std::vector<NamedEdge> ends;
  for (size_t i = skips_line ? 1 : 0; i < edges.size(); ++i)
    ends.push_back({edges[i].source, edges[i].target});
  const GraphShape shape = {!edges.empty() && std::ranges::all_of(edges, &ArrowEdge::is_undirected),
                            InferIdKind(ends)};
  RETURN_IF_FAILED(
      collector->StartFile(*file.input, {parser.has_arrows ? "arrows" : "adjacency lists",
                                         "a source, and the targets that follow it", shape}));
  if (parser.has_weights) collector->Remark(kIgnoredWeights);
  return ForEachLine(file, collector, [&](std::string_view line) -> std::string {
    if (std::exchange(skips_line, false)) return {};
    if (!parser.Parse(line, &edges))
      return "expected a vertex and then an arrow or a list, but found " + Excerpt(line);
    std::string problem;
    for (const auto& [source, target, is_undirected] : edges) {
      if (!is_undirected && shape.undirected && !file.options.undirected) {
        return "it has a direction, unlike the first rows; pass --directed or --undirected";
      }
      collector->SetUndirected(is_undirected);
      if (problem.empty())
        problem = target.empty() ? collector->AddVertex({source})
                                 : collector->AddEdge({source}, {target});
    }
    return problem;
  });
}

}  // namespace tilegraph::tools
