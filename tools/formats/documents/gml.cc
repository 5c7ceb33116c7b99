// graph [
//   directed 1
//   node [ id 0 label "Ann" ]
//   edge [ source 0 target 1 ]
// ]
//
// Each key has one value: a word, a string in quotes, or a list of more keys in brackets.

#include <fmt/core.h>

#include "tools/formats/documents/graph_document.h"
#include "tools/formats/properties/value_text.h"

namespace tilegraph::tools {
namespace {

struct GmlToken {
  enum Kind { kWord, kString, kOpen, kClose, kOpenString, kEnd } kind;
  std::string_view text = {};
};

// `text` is a line, or several. kOpenString has the rest of it.
GmlToken TakeGmlToken(std::string_view* text, bool in_string = false) {
  const auto take = [text](size_t bytes) {
    const std::string_view taken = text->substr(0, bytes);
    text->remove_prefix(taken.size());
    return taken;
  };
  while (!in_string) {
    take(text->find_first_not_of(" \t\r\n\x1a"));
    if (text->empty()) return {GmlToken::kEnd};
    const char first = text->front();
    if (first != '#' && first != '[' && first != ']' && first != '"') {
      return {GmlToken::kWord, take(text->find_first_of(" \t\r\n[]\""))};
    }
    take(first == '#' ? text->find_first_of("\r\n") : 1);
    if (first == '[' || first == ']') return {first == '[' ? GmlToken::kOpen : GmlToken::kClose};
    in_string = first == '"';
  }
  const std::string_view inside = take(text->find('"'));
  return {take(1).empty() ? GmlToken::kOpenString : GmlToken::kString, inside};
}

class GmlReader {
 public:
  explicit GmlReader(GraphDocument* document) : document_(document) {}

  std::string ReadLine(std::string_view line) {
    for (;;) {
      const GmlToken token = TakeGmlToken(&line, in_string_);
      if (token.kind == GmlToken::kEnd) return {};
      if (!in_string_) value_.clear();
      if (value_.size() <= kMaxValueTextBytes) value_ += token.text;
      in_string_ = token.kind == GmlToken::kOpenString;
      if (in_string_) {
        value_ += '\n';
        return {};
      }
      if (std::string problem = Take(token.kind); !problem.empty()) return problem;
    }
  }

  // What is wrong with ending here, if anything.
  std::string_view ProblemAtEnd() const {
    if (depth_ > 0 || in_string_ || !key_.empty())
      return "it ends inside a list; it may be truncated";
    return has_graph_ ? "" : "it has no list \"graph\"";
  }

  bool directed() const { return directed_; }

 private:
  struct Item {
    std::string kind, id, label, name, source, target;
    std::optional<bool> undirected;
  };

  std::string Take(GmlToken::Kind kind) {
    if (!key_.empty()) {
      const std::string key = std::exchange(key_, "");
      if (kind == GmlToken::kClose) return fmt::format("the key {} has no value", Excerpt(key));
      return kind == GmlToken::kOpen ? Open(key) : Set(key, kind == GmlToken::kString);
    }
    if (kind == GmlToken::kClose) return Close();
    if (kind != GmlToken::kWord)
      return "expected a key, but found " + Excerpt(kind == GmlToken::kOpen ? "[" : value_);
    key_ = value_;
    return {};
  }

  std::string Open(const std::string& key) {
    constexpr size_t kMaxDepth = 256;
    if (depth_ == kMaxDepth)
      return fmt::format("lists are nested deeper than the limit of {}", kMaxDepth);
    if (depth_ == 0) {
      in_graph_ = ToLower(key) == "graph";
      if (in_graph_ && has_graph_) return "a second graph starts here; keep one to a file";
      has_graph_ |= in_graph_;
    }
    if (++depth_ == 2) {
      item_ = {};
      item_.kind = ToLower(key);
      document_->properties().ClearRecord();
    }
    return {};
  }

  std::string Set(const std::string& written_key, bool is_string) {
    if (!in_graph_ || depth_ == 0 || depth_ > 2) return {};
    const std::string key = ToLower(written_key);
    if (depth_ == 2 && item_.kind == "edge" && !IsOneOf(key, {"source", "target", "directed"})) {
      PropertyBuffer& properties = document_->properties();
      const std::optional<size_t> index = properties.AddColumn(written_key);
      // GML has no type for dates, so they are quoted.
      const bool is_text =
          is_string && (GetInferableTypes(value_) & GetTypeBit(PropertyType::kTimestamp)) == 0;
      return index ? properties.SetValue(*index, DecodeEntities(value_),
                                         is_text ? ValueSyntax::kString : ValueSyntax::kUntyped)
                   : "";
    }
    if (key == "directed") {
      const std::string lower = ToLower(value_);
      if (!IsOneOf(lower, {"0", "1", "false", "true"}))
        return "directed is " + Excerpt(value_) + ", and not 0 or 1";
      const bool directed = lower == "1" || lower == "true";
      if (depth_ == 1) directed_ = directed;
      item_.undirected = !directed;
    }
    for (const auto& [known, field] : {std::pair{"id", &item_.id},
                                       {"label", &item_.label},
                                       {"name", &item_.name},
                                       {"source", &item_.source},
                                       {"target", &item_.target}}) {
      if (key == known) *field = DecodeEntities(value_);
    }
    return {};
  }

  std::string Close() {
    if (depth_ == 0) return "this ] closes no list";
    if (depth_-- != 2 || !in_graph_) return {};
    if (item_.kind == "edge")
      return document_->AddEdge(item_.source, item_.target, item_.undirected);
    if (item_.kind != "node") return {};
    return document_->AddVertex(item_.id, item_.label.empty() ? item_.name : item_.label);
  }

  GraphDocument* const document_;
  std::string key_;  // Empty unless its value is still to come.
  std::string value_;
  bool in_string_ = false;
  size_t depth_ = 0;
  bool in_graph_ = false;
  bool has_graph_ = false;
  bool directed_ = false;
  Item item_;
};

}  // namespace

bool IsGml(const TextFile& file) {
  constexpr int kMostKeysAbove = 8;
  std::string_view text = file.sample.start;
  for (int i = 0; i < kMostKeysAbove; ++i) {
    const GmlToken key = TakeGmlToken(&text);
    const GmlToken value = TakeGmlToken(&text);
    if (key.kind != GmlToken::kWord || !IsLetter(key.text[0])) break;
    if (value.kind == GmlToken::kOpen) return ToLower(key.text) == "graph";
  }
  return false;
}

Status ReadGml(const TextFile& file, Collector* collector) {
  GraphDocument document(file, collector);
  GmlReader reader(&document);
  LineReader lines(file.input);
  for (std::string_view line; lines.Next(&line);) {
    if (const std::string problem = reader.ReadLine(line); !problem.empty())
      return lines.Error(problem);
  }
  RETURN_IF_FAILED(lines.status());
  if (!reader.ProblemAtEnd().empty()) return file.input->Error(reader.ProblemAtEnd());
  return document.Finish({.format = "GML",
                          .columns = "the source and target of each edge",
                          .undirected = !reader.directed(),
                          .prefers_labels = true});
}

}  // namespace tilegraph::tools
