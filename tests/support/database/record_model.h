// A plain model of a graph with properties, random input for it, and its comparison with a graph.

#pragma once

#include <map>
#include <random>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tilegraph/graph.h"

namespace tilegraph::test {

// A value that owns its bytes, and compares bit for bit.
struct ModelValue {
  friend bool operator==(const ModelValue&, const ModelValue&) = default;

  bool is_null = true;
  uint64_t word = 0;
  std::string bytes = {};
};

struct ModelRecord {
  friend bool operator==(const ModelRecord&, const ModelRecord&) = default;

  Edge edge{};
  std::vector<ModelValue> values;
};

void PrintTo(const ModelRecord& record, std::ostream* out);

std::vector<ModelRecord> ToModelRecords(const EdgeTable& table);

// These two throw on an error, which fails the test. The second reads all pages.
std::vector<ModelRecord> ScanRecords(const Graph& graph, const ReadView& view = {},
                                     const ScanOptions& options = {});
std::vector<ModelRecord> QueryRecords(const Graph& graph, VertexId vertex, EdgeQuery query = {},
                                      const ReadView& view = {});

class RecordModel {
 public:
  RecordModel(GraphKind kind, Schema schema) : kind_(kind), schema_(std::move(schema)) {}

  GraphKind kind() const { return kind_; }
  const Schema& schema() const { return schema_; }

  void AddProperty(const Property& property) { schema_.properties.push_back(property); }
  void PutEdges(const EdgeTable& edges);
  void RemoveEdges(const EdgeTable& edges);
  void AddEdge(Edge edge);

  // All records of one direction, in the order of a scan. With kIn, the edges are reversed.
  std::vector<ModelRecord> GetRecords(Direction direction) const;

  // Compares the scans, and random queries of each kind on `vertex_count` vertices.
  testing::AssertionResult Matches(const Graph& graph, const ReadView& view, size_t vertex_count,
                                   std::mt19937_64* random) const;

 private:
  int64_t GetKey(const EdgeTable& edges, size_t row) const;
  std::vector<Edge> GetArcs(Edge edge) const;

  GraphKind kind_;
  Schema schema_;
  std::map<Edge, std::map<int64_t, std::map<std::string, ModelValue>>> arcs_;
};

// Appends a value of the column's type. `style` selects among distributions that favour different
// predictors, with and without nulls and extreme values.
void AppendRandomValue(uint64_t style, std::mt19937_64* random, PropertyColumn* column);

// Random edges among `vertex_count` multiples of `id_stride`, of which vertex 0 has a third.
EdgeTable MakeRandomTable(const Schema& schema, size_t edge_count, uint64_t vertex_count,
                          uint64_t id_stride, std::mt19937_64* random);

// One property of each type. With `has_edge_key`, "time" is the edge key.
Schema MakeSchemaOfAllTypes(bool has_edge_key);

}  // namespace tilegraph::test
