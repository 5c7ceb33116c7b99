// SUBJECT PREDICATE OBJECT [GRAPH] .
//
// A term is an <IRI>, a blank node _:name, or as an object a "literal" with its type or language.
// Dumps with tabs between their terms leave out the full stop.

#include <algorithm>
#include <charconv>

#include "tools/formats/format.h"
#include "tools/formats/input/encoding.h"

namespace tilegraph::tools {
namespace {

struct Statement {
  std::string subject;
  std::string predicate;
  std::string object;
  bool has_literal = false;
  bool has_graph = false;
  bool has_stop = false;
};

// Decodes \uXXXX and \UXXXXXXXX.
bool UnescapeIri(std::string_view text, std::string* iri) {
  iri->clear();
  for (size_t at; (at = text.find('\\')) != text.npos;) {
    iri->append(text.substr(0, at));
    text.remove_prefix(at);
    const size_t size = text.starts_with("\\u") ? 6 : text.starts_with("\\U") ? 10 : 0;
    if (size == 0 || size > text.size()) return false;
    uint32_t code_point = 0;
    const char* const end = text.data() + size;
    if (std::from_chars(text.data() + 2, end, code_point, 16).ptr != end) return false;
    if (!AppendUtf8(code_point, iri)) return false;
    text.remove_prefix(size);
  }
  iri->append(text);
  return !iri->empty();
}

// An IRI without its brackets, or a blank node.
bool TakeResource(std::string_view* line, std::string* name) {
  *line = Trim(*line);
  if (line->starts_with("_:")) {
    std::string_view label = line->substr(0, line->find_first_of(" \t<\"#"));
    if (label.ends_with('.')) label.remove_suffix(1);
    *name = label;
    line->remove_prefix(label.size());
    return label.size() > 2;
  }
  const size_t end = line->find_first_of("<>", 1);
  if (!line->starts_with('<') || end == line->npos || (*line)[end] != '>') return false;
  const std::string_view iri = line->substr(1, end - 1);
  line->remove_prefix(end + 1);
  return UnescapeIri(iri, name);
}

bool TakeLiteral(std::string_view* line) {
  size_t at = 1;
  for (; at < line->size() && (*line)[at] != '"'; ++at) at += (*line)[at] == '\\' ? 1U : 0U;
  if (at >= line->size()) return false;
  line->remove_prefix(at + 1);
  if (line->starts_with("^^<")) {
    std::string type;
    line->remove_prefix(2);
    return TakeResource(line, &type);
  }
  if (line->starts_with('@') || line->starts_with("^^")) {
    line->remove_prefix(std::min(line->size(), line->find_first_of(" \t.<")));
  }
  return true;
}

// Gives what is wrong with the line, if anything.
std::string_view ParseStatement(std::string_view line, Statement* statement) {
  if (line.find("<<") != line.npos && line.find("<<") < line.find('"')) {
    return "a triple inside a triple is not read";
  }
  if (!TakeResource(&line, &statement->subject)) return "expected an <IRI> or _:name as subject";
  if (!TakeResource(&line, &statement->predicate)) return "expected an <IRI> as predicate";
  line = Trim(line);
  statement->has_literal = line.starts_with('"');
  if (statement->has_literal ? !TakeLiteral(&line) : !TakeResource(&line, &statement->object)) {
    return "expected an <IRI>, _:name or \"literal\" as object";
  }
  line = Trim(line);
  statement->has_graph = line.starts_with('<') || line.starts_with('_');
  if (std::string graph; statement->has_graph && !TakeResource(&line, &graph)) {
    return "expected an <IRI> or _:name as graph";
  }
  line = Trim(line);
  statement->has_stop = line.starts_with('.');
  if (statement->has_stop) line = Trim(line.substr(1));
  if (line.empty() || line[0] == '#') return {};
  return "expected a full stop at its end; Turtle must be converted to N-Triples";
}

}  // namespace

bool IsNTriples(const TextFile& file) {
  if (file.lines.empty() || !file.options.columns.empty()) return false;
  const auto lines = std::span(file.lines).first(std::min<size_t>(file.lines.size(), 20));
  Statement statement;
  const auto parses = [&](std::string_view line) {
    return ParseStatement(line, &statement).empty();
  };
  const bool has_terms = lines[0].starts_with('<') || lines[0].starts_with("_:");
  return MostAre(lines, parses) || (parses(lines[0]) && statement.has_stop) ||
         (has_terms && IsOneOf(file.extension, {"nt", "nq", "ttl", "n3"}));
}

Status ReadNTriples(const TextFile& file, Collector* collector) {
  RETURN_IF_FAILED(collector->StartFile(
      *file.input, {"N-Triples", "the subject and the object", {.ids = IdKind::kName}, true}));
  Statement statement;
  std::optional<bool> has_stops;
  bool has_literals = false;
  bool has_graphs = false;
  RETURN_IF_FAILED(ForEachLine(file, collector, [&](std::string_view line) -> std::string {
    if (const std::string_view problem = ParseStatement(line, &statement); !problem.empty()) {
      return std::string(problem);
    }
    if (!has_stops) has_stops = statement.has_stop;
    if (*has_stops && !statement.has_stop) return "the full stop at its end is missing";
    has_literals |= statement.has_literal;
    has_graphs |= statement.has_graph;
    if (statement.has_literal || !collector->SetRelation(statement.predicate)) return {};
    return collector->AddEdge({statement.subject}, {statement.object});
  }));
  if (has_literals) collector->Remark(kSkippedLiterals);
  if (has_graphs) collector->Remark("ignored the graph of each quad");
  return Status::OK();
}

}  // namespace tilegraph::tools
