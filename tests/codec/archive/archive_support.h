// Graphs to pack, and the closed formulas of the lengths that they should get.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "codec/result.h"
#include "tilegraph/archive_types.h"

namespace tilegraph::test {

struct WholeGraph {
  bool directed() const { return header.kind != GraphKind::kUndirected; }

  friend bool operator==(const WholeGraph&, const WholeGraph&) = default;

  ArchiveHeader header;
  std::vector<std::string> names;
  std::vector<Edge> edges;
};

// Sorts the edges, and drops repeats.
WholeGraph GraphOf(bool directed, std::vector<Edge> edges);

// With triangles, rows that copy others, near and far neighbours, hubs and self-loops. It is the
// same on every machine.
WholeGraph MixedGraph(bool directed, uint64_t vertices, uint64_t seed = 1);

PackOptions PackingBy(ArchiveMethod method, unsigned k = 0, bool laplace = false);

codec::Result Pack(const WholeGraph& graph, const PackOptions& options, std::string* archive);
codec::Result Unpack(std::string_view archive, WholeGraph* graph, const UnpackLimits& limits = {},
                     size_t* parts = nullptr);

// The archive's size in bytes. The test fails unless it unpacks to the same graph.
double RoundTripBytes(const WholeGraph& graph, const PackOptions& options);

// Self-loops count as a sequence of their own.
double IdealUgcBits(const WholeGraph& graph, unsigned k, bool laplace);

double IdealUrnBits(const std::vector<Hyperedge>& edges, bool directed);
double IdealUrnBits(const WholeGraph& graph);

}  // namespace tilegraph::test
