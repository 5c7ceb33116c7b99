// All that `stats` says about one graph, for a person and as JSON.

#pragma once

#include <string>
#include <vector>

#include "tilegraph/stats.h"
#include "tools/cli/errors.h"

namespace tilegraph::tools {

struct GraphReport {
  Status Measure(const Graph& graph);

  uint64_t GetPropertyBytes(size_t index) const;
  double bits_per_arc() const;
  bool repack_shrinks() const;
  bool repack_splits_tiles() const;

  // The vertex's name, or else its number.
  std::string Label(VertexId vertex) const;

  std::string name;
  GraphKind kind = GraphKind::kDirected;
  IdKind ids = IdKind::kNumber;
  std::optional<DeclaredVertices> declared;
  Schema schema;
  GraphStats stats;
  uint64_t names = 0;
  std::map<VertexId, std::string> ranked_names;  // Of the vertices with the largest degrees.
  uint64_t table_bytes = 0;
  uint64_t repacked_bytes = 0;  // An estimate.
};

std::string ReportAsText(const GraphReport& report);

// `graphs` are the names of all graphs in the database.
std::string ReportAsJson(const GraphReport& report, const std::vector<std::string>& graphs);

// "directed", "directed, out-only" or "undirected".
std::string_view KindName(GraphKind kind);
std::string_view NumberingName(VertexNumbering numbering);

// Such as "81.3 KB".
std::string SizeInWords(uint64_t bytes);

}  // namespace tilegraph::tools
