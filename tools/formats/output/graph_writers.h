// Writes a stored graph as a file, streaming.

#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "tilegraph/graph.h"
#include "tools/formats/output/edge_writer.h"

namespace tilegraph::tools {

using EdgeVisitor = std::function<Status(std::span<const Edge>)>;

Status ScanEdges(const Graph& graph, const ScanOptions& options, const EdgeVisitor& visit);

// With the properties in `columns`, and each parallel edge.
Status ScanRecords(const Graph& graph, const std::vector<std::string>& columns,
                   const std::function<Status(const EdgeTable&)>& visit);

// These scan twice, since their header counts the edges. Their vertices count from 1, so a graph
// with a vertex 0 is shifted, with a notice. They write nothing if the format cannot hold the
// graph.
Status WriteMatrixMarket(const Graph& graph, const std::vector<std::string>& columns, Output* out);
Status WriteMetis(const Graph& graph, Output* out);

// Declares every vertex before the edges, and so holds the ids of a graph of numbers in memory.
Status WriteGraphMl(const Graph& graph, const std::vector<std::string>& columns, Output* out);

struct Salvage {
  bool is_whole = true;
  std::string summary;  // One line: how much was written, and how much is missing.
};

// Writes all edges that can still be read, and says on standard error what is damaged or missing.
Status WriteSalvaged(const Graph& graph, EdgeWriter::Style style,
                     const std::vector<std::string>& columns, Output* out, Salvage* salvage);

}  // namespace tilegraph::tools
