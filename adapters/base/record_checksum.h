// Checksums of records that depend neither on their order nor on how they are cut into tables.

#pragma once

#include "adapters/graph/records/record_scans.h"

namespace tilegraph {

// With `reversed`, as if each record had its source and target exchanged.
uint64_t SumRecordHashes(const EdgeTable& records, bool reversed = false);

// Passes records on, so that a base which was written from them can be compared with them.
class ChecksummingRecordSource final : public RecordSource {
 public:
  explicit ChecksummingRecordSource(RecordSource* source) : source_(source) {}

  rocksdb::Status ScanRecords(Direction side, RecordRun* run) override;

  rocksdb::Status Compare(const Store& store, const Base& base,
                          const ProgressCallback& progress) const;

 private:
  RecordSource* const source_;
  std::array<uint64_t, 2> sums_{};  // By Direction.
};

}  // namespace tilegraph
