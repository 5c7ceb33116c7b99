// Reads a file's contents, and gives the result as text that is easy to compare.

#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include "tests/support/checks.h"
#include "tools/formats/edge_list.h"

namespace tilegraph::tools {

// "1>2 2>3", or "1-2" if undirected, with names in brackets; or the error.
inline std::string EdgesOf(std::string_view contents, const ReaderOptions& options = {}) {
  EdgeList list;
  const Status status = ParseEdgeList(contents, options, &list);
  if (!status.ok()) return Describe(status);
  const GraphShape shape = list.summary.shape;
  const auto show = [&](VertexId id) {
    return shape.ids == IdKind::kName ? fmt::format("[{}]", list.names[id]) : std::to_string(id);
  };
  std::vector<std::string> edges;
  edges.reserve(list.edges.size());
  for (const Edge& edge : list.edges) {
    edges.push_back(show(edge.source) + (shape.undirected ? '-' : '>') + show(edge.target));
  }
  return fmt::to_string(fmt::join(edges, " "));
}

inline std::string SummaryOf(std::string_view contents, const ReaderOptions& options = {}) {
  EdgeList list;
  EXPECT_OK(ParseEdgeList(contents, options, &list));
  return SummaryLine(list.summary, Counted(list.edges.size(), "edge"));
}

// A file's contents, and what is expected of them.
struct FileCase {
  std::string contents;
  std::string expected;
  ReaderOptions options = {};
};

inline void ExpectEdges(const std::vector<FileCase>& cases) {
  for (const auto& [contents, edges, options] : cases) {
    EXPECT_EQ(EdgesOf(contents, options), edges) << contents.substr(0, 200);
  }
}

// Other spellings of one graph.
inline void ExpectOneGraph(std::string_view edges, std::initializer_list<const char*> files) {
  for (const char* contents : files) EXPECT_EQ(EdgesOf(contents), edges) << contents;
}

inline void ExpectErrors(const std::vector<FileCase>& cases) {
  for (const auto& [contents, words, options] : cases) {
    EdgeList list;
    EXPECT_ERROR(ParseEdgeList(contents, options, &list), words) << contents.substr(0, 200);
  }
}

// The edges 1>2, 2>3 and so on, a line each.
inline std::string PathGraph(size_t edges, std::string_view delimiter, std::string_view end) {
  std::string text;
  for (size_t i = 1; i <= edges; ++i) text += fmt::format("{}{}{}{}", i, delimiter, i + 1, end);
  return text;
}

}  // namespace tilegraph::tools
