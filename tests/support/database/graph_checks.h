// Reads a graph through the public API, and compares it with a GraphModel.

#pragma once

#include <memory>
#include <span>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/graph_model.h"
#include "tilegraph/graph.h"

namespace tilegraph::test {

// These append what the cursor has left.
rocksdb::Status Drain(EdgeCursor* cursor, std::vector<Edge>* edges);
rocksdb::Status Drain(NeighborCursor* cursor, std::vector<VertexId>* neighbors);

// These throw on an error, which fails the test.
void Require(const rocksdb::Status& status);
std::unique_ptr<Graph> AttachOrCreate(const Store& store, GraphKind kind = GraphKind::kDirected,
                                      const std::string& name = "default");
std::vector<Edge> EdgesOf(const Graph& graph, const ReadView& view = {},
                          const ScanOptions& options = {});
std::vector<VertexId> NeighborsOf(const Graph& graph, VertexId vertex, const ReadView& view = {},
                                  Direction direction = Direction::kOut);

// Compares scans of all stored directions.
testing::AssertionResult ScansMatch(const Graph& graph, const GraphModel& model,
                                    const ReadView& view = {});

// Compares the scans, and every kind of query on a spread of the vertices.
testing::AssertionResult Matches(const Graph& graph, const GraphModel& model,
                                 const ReadView& view = {});

}  // namespace tilegraph::test
