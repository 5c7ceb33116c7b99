// Cursors over the records of one direction: those of a base, and changes laid over another cursor.

#pragma once

#include "adapters/graph/base.h"
#include "adapters/graph/records/schema.h"
#include "adapters/sort/record_sorter.h"

namespace tilegraph {

using RecordRun = std::unique_ptr<RecordCursor>;

// The records that go into a base.
class RecordSource {
 public:
  virtual ~RecordSource() = default;

  // The records of a stored direction, with all properties. The source outlives the run, and the
  // run is destroyed before the next call.
  virtual rocksdb::Status ScanRecords(Direction side, RecordRun* run) = 0;
};

// `projection` may name properties that were added after the base was written, so `schema` may be
// longer than the base's. `iterator` reaches the base's keys. All arguments outlive the cursor.
RecordRun NewBaseRecordCursor(const Base& base, Direction side, rocksdb::Iterator* iterator,
                              const Schema& schema, const Projection& projection,
                              VertexId first_row);

// Both inputs have the columns of `projection`, among which is the edge key. `records` may be null
// for none. `schema` and `projection` outlive the cursor.
RecordRun NewOverlayCursor(RecordRun records, ChangeRun changes, const Schema& schema,
                           const Projection& projection);

// Appends the records from `begin` up to `end`. The tables have the same columns.
void AppendRecords(const EdgeTable& source, size_t begin, size_t end, EdgeTable* table);

// Counts an undirected edge only in the direction that ascends.
inline uint64_t CountEdgesInTable(const EdgeTable& records, bool is_undirected) {
  uint64_t count = records.size();
  for (size_t i = 0; is_undirected && i < records.size(); ++i) {
    count -= records.sources[i] > records.targets[i] ? 1U : 0U;
  }
  return count;
}

// Calls `visit` with each table of `cursor`, until either fails.
template <typename Visit>
rocksdb::Status ForEachTable(RecordCursor* cursor, Visit visit) {
  for (EdgeTable table;;) {
    rocksdb::Status status = cursor->Next(&table);
    if (status.ok() && table.size() > 0) status = visit(table);
    if (!status.ok() || table.size() == 0) return status;
  }
}

}  // namespace tilegraph
