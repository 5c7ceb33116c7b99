// A ReadFixture with a reader, and a breadth-first search on the model.

#pragma once

#include <map>

#include "tests/adapters/reads/read_fixture.h"
#include "tilegraph/traversal.h"

namespace tilegraph::test {

inline std::vector<VertexId> ToVector(std::span<const VertexId> list) {
  return {list.begin(), list.end()};
}

inline std::vector<VertexId> ToSortedVector(std::span<const VertexId> list) {
  std::vector<VertexId> sorted = ToVector(list);
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

// The simplest reader, which also exercises the defaults of AdjacencyReader.
class ModelReader final : public AdjacencyReader {
 public:
  explicit ModelReader(const GraphModel& model) : model_(model) {}

  GraphKind kind() const override { return model_.kind(); }

  rocksdb::Status ReadNeighbors(std::span<const VertexId> vertices, Direction direction,
                                size_t limit, VertexLists* lists) override {
    lists->Clear();
    for (const VertexId vertex : vertices) {
      const std::vector<VertexId> row = model_.Neighbors(vertex, direction);
      lists->Append(std::span(row).first(std::min(row.size(), limit)));
    }
    row_count += vertices.size();
    return rocksdb::Status::OK();
  }

  size_t row_count = 0;

 private:
  const GraphModel& model_;
};

class TraversalFixture : public ReadFixture {
 protected:
  void CreateGraph(GraphKind kind, HostMode mode = HostMode::kPlain) {
    model_ = GraphModel(kind);
    OpenGraph(mode);
  }

  std::unique_ptr<GraphReader> OpenReader(const ReadView& view = {}) const {
    std::unique_ptr<GraphReader> reader;
    Require(GraphReader::Open(*graph_, view, &reader));
    return reader;
  }

  std::map<VertexId, size_t> ComputeDistances(const std::vector<VertexId>& sources,
                                              Direction direction) const {
    std::map<VertexId, size_t> distances;
    for (const VertexId source : sources) distances[source] = 0;
    std::vector<VertexId> queue = sources;
    for (size_t i = 0; i < queue.size(); ++i) {
      for (const VertexId neighbor : model_.Neighbors(queue[i], direction)) {
        if (distances.emplace(neighbor, distances[queue[i]] + 1).second) queue.push_back(neighbor);
      }
    }
    return distances;
  }
};

}  // namespace tilegraph::test
