#include "tools/formats/table/column_names.h"

#include <algorithm>

#include "tools/formats/input/lines.h"

namespace tilegraph::tools {
namespace {

// Words that state a direction, in order of precedence. "head" and "tail" are absent, since graph
// theory and knowledge graphs use them in opposite senses.
constexpr std::pair<std::string_view, std::string_view> kRoleWords[] = {
    {"source", "target"},     {"source", "destination"},
    {"source", "dest"},       {"src", "dst"},
    {"src", "dest"},          {"src", "tgt"},
    {"src", "trg"},           {"src", "target"},
    {"from", "to"},           {"origin", "destination"},
    {"origin", "dest"},       {"subject", "object"},
    {"sender", "receiver"},   {"sender", "recipient"},
    {"caller", "callee"},     {"citing", "cited"},
    {"follower", "followee"}, {"follower", "followed"},
    {"parent", "child"}};

// Words that only tell two columns apart.
constexpr std::pair<std::string_view, std::string_view> kPairWords[] = {
    {"start", "end"}, {"1", "2"}, {"a", "b"}, {"u", "v"}};

// The words of a name in lower case: "FromNode_id2" has from, node, id and 2.
std::vector<std::string> SplitName(std::string_view name) {
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  std::vector<std::string> words;
  char previous = ' ';
  for (const char c : name.substr(0, std::min<size_t>(name.find(':', 1), 100))) {
    const bool continues =
        IsDigit(c) ? IsDigit(previous) : IsLetter(previous) && (is_upper(previous) || !is_upper(c));
    if (IsLetter(c) || IsDigit(c)) {
      (continues ? words.back() : words.emplace_back()) += ToLower({&c, 1});
    }
    previous = c;
  }
  return words;
}

// The name without `word`, which is one of its words or, if long enough, starts it.
std::optional<std::string> RemoveWord(const std::vector<std::string>& words,
                                      std::string_view word) {
  std::string rest;
  bool found = false;
  for (const std::string& each : words) {
    const bool matches =
        !found &&
        (each == word || (word.size() > 1 && words.size() == 1 && each.starts_with(word)));
    rest += each.substr(matches ? word.size() : 0);
    found |= matches;
  }
  return found ? std::optional(rest) : std::nullopt;
}

// The indexes of the names that contain `part`, in any letter case.
std::vector<size_t> FindColumnsWith(std::span<const std::string> header, std::string_view part) {
  std::vector<size_t> indexes;
  for (size_t i = 0; i < header.size(); ++i) {
    if ((ToLower(header[i]) + '$').find(part) != std::string::npos) indexes.push_back(i);
  }
  return indexes;
}

bool IsRelationName(std::string_view name) {
  const std::string lower = ToLower(name);
  return lower.starts_with("relation") ||
         IsOneOf(lower, {":type", "predicate", "rel", "interaction"});
}

}  // namespace

NamedEnds FindNamedEnds(std::span<const std::string> header) {
  header = header.first(std::min(header.size(), kMaxExaminedColumns));
  NamedEnds ends;
  const auto declare = [&](const EndColumns& columns) {
    if (!ends.declared && columns.source != columns.target) ends.declared = columns;
  };
  // The headers of Neo4j's importer, and of its export procedures.
  const std::vector<size_t> starts = FindColumnsWith(header, ":start_id");
  const std::vector<size_t> stops = FindColumnsWith(header, ":end_id");
  if (!starts.empty() && !stops.empty()) declare({starts[0], stops[0]});
  if (const auto start = FindColumn(header, "_start"), end = FindColumn(header, "_end");
      start && end)
    declare({*start, *end});

  std::vector<std::vector<std::string>> names;
  for (const std::string& name : header) names.push_back(SplitName(name));
  const auto find_pairs = [&](const auto& words, bool is_role) {
    for (size_t source = 0; source < names.size(); ++source) {
      const std::optional<std::string> rest = RemoveWord(names[source], words.first);
      for (size_t target = 0; rest && target < names.size(); ++target) {
        if (source == target || RemoveWord(names[target], words.second) != rest) continue;
        const bool is_vertex = IsOneOf(*rest, {"id", "node", "nodeid", "vertex", "vertexid"});
        if (is_vertex ? is_role || words.first == "start" : is_role && rest->empty())
          declare({source, target});
        if (!rest->empty() || words.first != "1") ends.pairs.push_back({source, target});
      }
    }
  };
  for (const auto& words : kRoleWords) find_pairs(words, true);
  for (const auto& words : kPairWords) find_pairs(words, false);

  // LDBC's Person.id|Post.id, and the headers of triples.
  if (const std::vector<size_t> ids = FindColumnsWith(header, ".id$"); ids.size() == 2) {
    declare({ids[0], ids[1]});
  }
  if (header.size() == 3 && (IsRelationName(header[1]) ||
                             IsOneOf(ToLower(header[0] + header[1] + header[2]), {"hrt", "spo"}))) {
    declare({0, 2, 1});
  }
  // Weaker than any other pair: user_id and item_id.
  const std::vector<size_t> ids = FindColumnsWith(header, "id$");
  if (ends.pairs.empty() && ids == std::vector<size_t>{0, 1} && header[0].size() > 2)
    ends.pairs.push_back({});
  return ends;
}

std::optional<size_t> FindRelationColumn(std::span<const std::string> header) {
  const auto found = std::ranges::find_if(header, IsRelationName);
  if (found != header.end()) return found - header.begin();
  const std::optional<size_t> type = FindColumn(header, "type");
  return type ? type : FindColumn(header, "label");
}

std::optional<size_t> FindColumn(std::span<const std::string> header, std::string_view name) {
  auto found = std::ranges::find(header, name);
  if (found == header.end()) found = std::ranges::find(header, ToLower(Trim(name)), ToLower);
  return found == header.end() ? std::nullopt : std::optional<size_t>(found - header.begin());
}

}  // namespace tilegraph::tools
