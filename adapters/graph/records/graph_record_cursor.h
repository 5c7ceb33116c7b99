// Walks the records of one direction of a graph, with the live changes laid over the base.

#pragma once

#include "adapters/graph/graph_iterators.h"
#include "adapters/graph/records/record_scans.h"

namespace tilegraph {

// Sees the state at its creation.
class GraphRecordCursor final : public RecordCursor {
 public:
  // `schema` extends that of the view's state. The sorted live changes get `memory_bytes`.
  GraphRecordCursor(const GraphImpl& graph, const ReadView& view, const ScanOptions& options,
                    Schema schema, const std::optional<std::vector<std::string>>& columns,
                    size_t memory_bytes);

  rocksdb::Status Next(EdgeTable* edges) override;

 private:
  rocksdb::Status Start();
  rocksdb::Status GatherChanges(const LiveLayout& layout, RecordSorter* sorter) const;
  rocksdb::Status ReadUpperHalf(EdgeTable* edges);

  const GraphImpl& graph_;
  ScanOptions options_;
  const size_t memory_bytes_;
  const GraphIterators iterators_;
  Schema schema_;
  Projection projection_;  // The columns of the result, and then the edge key if they lack it.
  size_t column_count_ = 0;
  rocksdb::Status status_;
  const std::unique_ptr<ScratchDirectory> scratch_;
  std::vector<std::unique_ptr<RecordSorter>> sorters_;
  RecordRun records_;
  EdgeTable both_halves_;
};

}  // namespace tilegraph
