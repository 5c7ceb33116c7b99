#include "adapters/base/record_checksum.h"

#include "codec/checksum.h"
#include "codec/hash.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

class SummingCursor final : public RecordCursor {
 public:
  SummingCursor(RecordRun records, uint64_t* sum) : records_(std::move(records)), sum_(sum) {
    *sum_ = 0;
  }

  Status Next(EdgeTable* table) override {
    TILEGRAPH_RETURN_IF_ERROR(records_->Next(table));
    *sum_ += SumRecordHashes(*table);
    return Status::OK();
  }

 private:
  const RecordRun records_;
  uint64_t* const sum_;
};

}  // namespace

uint64_t SumRecordHashes(const EdgeTable& records, bool reversed) {
  const std::vector<VertexId>& sources = reversed ? records.targets : records.sources;
  const std::vector<VertexId>& targets = reversed ? records.sources : records.targets;
  uint64_t sum = 0;
  for (size_t i = 0; i < records.size(); ++i) {
    uint64_t hash = codec::MixBits(codec::MixBits(sources[i] + 1) + targets[i]);
    for (const PropertyColumn& column : records.columns) {
      const codec::Cell cell = codec::GetCell(column, i);
      const uint64_t word = cell.bytes.empty() ? cell.word : codec::Checksum(cell.bytes);
      hash = codec::MixBits((cell.is_null ? ~hash : hash) + word);
    }
    sum += hash;
  }
  return sum;
}

Status ChecksummingRecordSource::ScanRecords(Direction side, RecordRun* run) {
  RecordRun records;
  TILEGRAPH_RETURN_IF_ERROR(source_->ScanRecords(side, &records));
  *run = std::make_unique<SummingCursor>(std::move(records), &sums_[static_cast<size_t>(side)]);
  return Status::OK();
}

Status ChecksummingRecordSource::Compare(const Store& store, const Base& base,
                                         const ProgressCallback& progress) const {
  const std::string end = PrefixRange(EpochPrefix(base.graph(), Section::kBase, base.epoch())).end;
  const rocksdb::Slice upper_bound(end);
  const auto iterator = ViewReader(store, UncachedRead()).NewIterator(&upper_bound);
  Projection all;
  TILEGRAPH_RETURN_IF_ERROR(all.Select(base.schema(), std::nullopt));
  uint64_t done = 0;
  for (const Direction side : StoredDirections(base.descriptor().kind)) {
    uint64_t sum = 0;
    const RecordRun records =
        NewBaseRecordCursor(base, side, iterator.get(), base.schema(), all, 0);
    TILEGRAPH_RETURN_IF_ERROR(ForEachTable(records.get(), [&](const EdgeTable& table) {
      sum += SumRecordHashes(table);
      done += table.size();
      return progress ? progress("comparing values", done, base.descriptor().base.records)
                      : Status::OK();
    }));
    if (sum != sums_[static_cast<size_t>(side)]) {
      return Status::Corruption("the new property pages of " + DescribeGraph(base.graph()),
                                "they differ from the records that they were written from");
    }
  }
  return Status::OK();
}

}  // namespace tilegraph
