// *Network NAME
// *Vertices COUNT [COUNT_OF_FIRST_SIDE]
// NUMBER "LABEL" ...
// *Arcs, *Edges              SOURCE TARGET ... on each line, with and without a direction
// *Arcslist, *Edgeslist      SOURCE TARGET... on each line
// *Matrix                    a row of cells for each vertex
//
// A project file goes on with partitions and vectors, which are passed over.

#include <fmt/core.h>

#include "tools/formats/brackets.h"
#include "tools/formats/documents/graph_document.h"
#include "tools/formats/format.h"
#include "tools/formats/name_quoting.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {
namespace {

class PajekReader {
 public:
  explicit PajekReader(GraphDocument* document) : document_(document) {}

  std::string ReadLine(std::string_view line) {
    line = Trim(line);
    if (line.starts_with('*')) return StartSection(line);
    switch (section_) {
      case Section::kNone:
        break;  // A title.
      case Section::kVertices:
        return ReadVertex(line);
      case Section::kPairs:
      case Section::kLists:
        return ReadEdges(line);
      case Section::kMatrix:
        return ReadCells(line);
      case Section::kOther:
        break;
    }
    return {};
  }

  std::string_view ProblemAtEnd() const {
    if (!vertices_) return "it has no line *Vertices";
    return cells_left() ? "it ends inside its matrix; it may be truncated" : "";
  }

  uint64_t vertices() const { return vertices_.value_or(0); }
  bool undirected() const { return undirected_; }
  bool has_weights() const { return has_weights_; }

 private:
  enum class Section { kNone, kVertices, kPairs, kLists, kMatrix, kOther };

  bool cells_left() const { return section_ == Section::kMatrix && cell_.source <= matrix_rows(); }
  uint64_t matrix_rows() const { return first_side_ > 0 ? first_side_ : vertices(); }

  std::string StartSection(std::string_view line) {
    if (cells_left()) return "the matrix above lacks cells";
    const std::string keyword = ToLower(TakeWord(&line));
    const bool starts_network =
        keyword == "*network" || (keyword == "*vertices" && section_ != Section::kOther);
    if (starts_network && vertices_) return "a second network starts here; keep one to a file";
    if (keyword == "*network") {
      section_ = Section::kNone;
    } else if (starts_network) {
      vertices_ = ParseCount(TakeWord(&line));
      first_side_ = ParseCount(TakeWord(&line)).value_or(0);
      if (!vertices_ || first_side_ > *vertices_) return "expected *Vertices and their number";
      if (first_side_ == *vertices_) first_side_ = 0;
      section_ = Section::kVertices;
    } else if (IsOneOf(keyword, {"*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"})) {
      if (!vertices_) return "expected *Vertices before " + Excerpt(keyword);
      section_ = keyword == "*matrix"        ? Section::kMatrix
                 : keyword.ends_with("list") ? Section::kLists
                                             : Section::kPairs;
      undirected_ = keyword.starts_with("*edges") || (keyword == "*matrix" && first_side_ > 0);
      cell_ = {1, first_side_ + 1};
    } else if (IsOneOf(keyword, {"*partition", "*vector", "*permutation", "*cluster", "*hierarchy",
                                 "*vertices"})) {
      section_ = Section::kOther;
    } else if (keyword != "*description") {
      return fmt::format("the section {} is not read", Excerpt(keyword));
    }
    return {};
  }

  std::string ReadVertex(std::string_view line) {
    VertexId vertex = 0;
    std::string problem;
    if (!TakeVertex(&line, vertices(), &vertex, &problem)) return problem;
    line = Trim(line);
    const std::string_view label =
        line.starts_with('"') ? line.substr(0, FindOutside(line, " \t")) : TakeWord(&line);
    if (label.starts_with('"') && (label.size() < 2 || !label.ends_with('"')))
      return "a quote is not closed";
    return document_->AddVertex(
        std::to_string(vertex),
        DecodeEntities(label.starts_with('"') ? Unquote(label) : std::string(label)));
  }

  std::string ReadEdges(std::string_view line) {
    // A line may start with the number of its relation, as in "2: 1 3".
    if (const size_t colon = line.find(':');
        colon != line.npos && ParseCount(line.substr(0, colon))) {
      line.remove_prefix(colon + 1);
    }
    Edge edge = {};
    std::string problem;
    if (!TakeVertex(&line, vertices(), &edge.source, &problem)) return problem;
    if (section_ == Section::kPairs) {
      if (!TakeVertex(&line, vertices(), &edge.target, &problem)) return problem;
      has_weights_ |= !line.empty();
      return Add(edge);
    }
    while (problem.empty() && !line.empty() &&
           TakeVertex(&line, vertices(), &edge.target, &problem)) {
      problem = Add(edge);
    }
    return problem;
  }

  std::string ReadCells(std::string_view line) {
    std::string problem;
    while (problem.empty() && !line.empty()) {
      const std::string_view text = TakeWord(&line);
      const std::optional<bool> cell = ParseCell(text);
      if (!cells_left()) return "the matrix has more cells than vertices allow";
      if (!cell) problem = fmt::format("the cell {} is not a number", Excerpt(text));
      if (cell == true) problem = Add(cell_);
      cell_ = cell_.target < vertices() ? Edge{cell_.source, cell_.target + 1}
                                        : Edge{cell_.source + 1, first_side_ + 1};
    }
    return problem;
  }

  std::string Add(const Edge& edge) {
    return document_->AddEdge(std::to_string(edge.source), std::to_string(edge.target),
                              undirected_);
  }

  GraphDocument* const document_;
  Section section_ = Section::kNone;
  std::optional<uint64_t> vertices_;
  uint64_t first_side_ = 0;  // Of a two-sided network.
  bool undirected_ = false;  // The last section of edges.
  bool has_weights_ = false;
  Edge cell_ = {};  // The next of a matrix.
};

}  // namespace

bool IsPajek(const TextFile& file) {
  constexpr size_t kMaxTitleLines = 10;
  for (size_t i = 0; i < std::min(file.lines.size(), kMaxTitleLines); ++i) {
    std::string_view line = file.lines[i];
    const std::string keyword = ToLower(TakeWord(&line));
    if (keyword == "*network" || keyword == "*vertices") return true;
  }
  return false;
}

Status ReadPajek(const TextFile& file, Collector* collector) {
  GraphDocument document(file, collector);
  PajekReader reader(&document);
  RETURN_IF_FAILED(
      ForEachLine(file, collector, [&](std::string_view line) { return reader.ReadLine(line); }));
  if (!reader.ProblemAtEnd().empty()) return file.input->Error(reader.ProblemAtEnd());
  if (reader.has_weights()) collector->Remark(kIgnoredWeights);
  return document.Finish({.format = "Pajek",
                          .columns = "the first two numbers of each arc or edge",
                          .undirected = reader.undirected(),
                          .prefers_labels = true,
                          .declared = {1, reader.vertices()}});
}

}  // namespace tilegraph::tools
