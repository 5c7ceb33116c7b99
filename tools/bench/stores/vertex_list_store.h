// One key for each vertex, whose list is read, changed and written back to update it.

#pragma once

#include <vector>

#include "tools/bench/stores/baseline_store.h"

namespace tilegraph::bench {

class VertexListStore final : public BaselineStore {
 public:
  explicit VertexListStore(const StoreSettings& settings)
      : BaselineStore(tools::Layout::kVertexList, settings) {}

  Status HasEdge(Edge edge, bool* present) override;
  Status Neighbors(VertexId vertex, const NeighborRange& range,
                   std::vector<VertexId>* neighbors) override;
  Status Degree(VertexId vertex, uint64_t* degree) override;
  Status OpenReader(std::unique_ptr<AdjacencyReader>* reader) override;
  Status Scan(Direction direction, Digest* arcs) override;

 private:
  void Tune(rocksdb::ColumnFamilyOptions* family,
            rocksdb::BlockBasedTableOptions* table) const override;
  Status AddToBatch(rocksdb::ColumnFamilyHandle* family, std::span<const EdgeChange> arcs,
                    rocksdb::WriteBatch* batch) override;

  // Leaves `list` empty for a vertex that has none.
  Status GetList(rocksdb::ColumnFamilyHandle* family, VertexId vertex,
                 rocksdb::PinnableSlice* list);

  tools::GapListWriter changed_;
};

}  // namespace tilegraph::bench
