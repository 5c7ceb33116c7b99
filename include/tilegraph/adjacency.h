// Reads the neighbours of many vertices from one state of a graph. The traversals of traversal.h
// run on such a reader. See docs/traversals.md.

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

// Lists of vertices, laid out as the rows of a CSR matrix.
struct VertexLists {
  size_t size() const { return offsets.size() - 1; }
  std::span<const VertexId> operator[](size_t index) const {
    return {vertices.data() + offsets[index], offsets[index + 1] - offsets[index]};
  }

  void Clear() {
    offsets.assign(1, 0);
    vertices.clear();
  }

  void Append(std::span<const VertexId> list) {
    vertices.insert(vertices.end(), list.begin(), list.end());
    offsets.push_back(vertices.size());
  }

  friend bool operator==(const VertexLists&, const VertexLists&) = default;

  std::vector<uint64_t> offsets = {0};  // List i is from offsets[i] up to offsets[i + 1].
  std::vector<VertexId> vertices;
};

// Chooses neighbours by their index in the ascending list of a vertex's neighbours.
class IndexSelector {
 public:
  // Fills `indexes` with distinct numbers below `degree`, which exceeds their count. `position` is
  // that of the vertex in its batch. Calls come in any order.
  virtual void SelectIndexes(size_t position, uint64_t degree, std::span<uint64_t> indexes) = 0;

 protected:
  ~IndexSelector() = default;
};

// For one thread at a time. Result i of a call belongs to `vertices[i]`, and vertices may repeat.
// Derive from it to traverse another source of edges.
class TILEGRAPH_API AdjacencyReader {
 public:
  static constexpr size_t kNoLimit = SIZE_MAX;

  AdjacencyReader(const AdjacencyReader&) = delete;
  AdjacencyReader& operator=(const AdjacencyReader&) = delete;
  virtual ~AdjacencyReader() = default;

  virtual GraphKind kind() const = 0;

  // Replaces `lists` with the first `limit` neighbours of each vertex, ascending.
  virtual rocksdb::Status ReadNeighbors(std::span<const VertexId> vertices, Direction direction,
                                        size_t limit, VertexLists* lists) = 0;

  // These two call ReadNeighbors() unless they are overridden.

  virtual rocksdb::Status ReadDegrees(std::span<const VertexId> vertices, Direction direction,
                                      std::vector<uint64_t>* degrees);

  // Replaces `lists` with `count` neighbours of each vertex, in the order of the indexes from
  // `selector`. A vertex that has no more than `count` gets all of them.
  virtual rocksdb::Status SelectNeighbors(std::span<const VertexId> vertices, Direction direction,
                                          size_t count, IndexSelector* selector,
                                          VertexLists* lists);

 protected:
  AdjacencyReader() = default;
};

// Sees the state of a graph at its own creation, or the view's snapshot. It holds that snapshot,
// and pins tiles in up to a quarter of the block cache. Destroy it before the graph, and before the
// view's snapshot or transaction. It takes no locks, and so refuses a view that is for update.
class TILEGRAPH_API GraphReader : public AdjacencyReader {
 public:
  static rocksdb::Status Open(const Graph& graph, const ReadView& view,
                              std::unique_ptr<GraphReader>* reader);

  // Sees only the edges that match `filter`. Parallel edges count as one neighbour.
  static rocksdb::Status Open(const Graph& graph, const ReadView& view, const RangeFilter& filter,
                              std::unique_ptr<GraphReader>* reader);

  // Lets other queries see the same state, while the reader lives.
  virtual ReadView view() const = 0;
};

}  // namespace tilegraph
