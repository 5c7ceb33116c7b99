#include "adapters/upkeep/verify_records.h"

#include "adapters/base/record_checksum.h"
#include "adapters/graph/records/record_pages.h"
#include "adapters/upkeep/tile_sweep.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Returns any error that is no Corruption.
Status AddProblem(const Status& status, VerifyReport* report) {
  if (!status.IsCorruption()) return status;
  report->problems.push_back(MessageOf(status));
  return Status::OK();
}

Status VerifyPages(const GraphSnapshot& snapshot, Direction side, const ProgressCallback& progress,
                   VerifyReport* report) {
  const Base& base = snapshot.base();
  const codec::RecordDirectory* directory = nullptr;
  if (const Status status = base.ReadRecordDirectory(snapshot.reader(), side, &directory);
      !status.ok()) {
    return AddProblem(status, report);
  }
  RecordPageReader pages(base, snapshot.reader(), side, *directory,
                         RecordPageReader::CacheUse::kNone);
  codec::RecordIndex index;
  PropertyColumn values;
  std::vector<bool> is_damaged;  // For each column of the current page.
  for (size_t group = 0; group < directory->groups.size(); ++group) {
    if (directory->groups[group].index_in_page == 0) {
      is_damaged.assign(directory->page_bytes.size(), false);
      if (progress)
        TILEGRAPH_RETURN_IF_ERROR(progress("verifying pages", group, directory->groups.size()));
    }
    for (size_t column = 0; column < is_damaged.size() && !is_damaged[kIndexColumn]; ++column) {
      if (is_damaged[column]) continue;
      if (column != kIndexColumn) values.Reset(base.schema().properties[column - 1]);
      const Status status = column == kIndexColumn
                                ? pages.DecodeIndex(group, &index)
                                : pages.DecodeValues(group, column - 1, index, &values);
      is_damaged[column] = !status.ok();
      TILEGRAPH_RETURN_IF_ERROR(AddProblem(status, report));
    }
  }
  return Status::OK();
}

Status CompareDirections(const GraphSnapshot& snapshot, const ProgressCallback& progress) {
  const GraphKind kind = snapshot.graph().kind();
  uint64_t difference = 0;
  uint64_t done = 0;
  for (const Direction side : StoredDirections(kind)) {
    const RecordRun records = snapshot.ScanRecords(side, snapshot.base().schema());
    TILEGRAPH_RETURN_IF_ERROR(ForEachTable(records.get(), [&](const EdgeTable& table) {
      if (side == Direction::kOut) difference += SumRecordHashes(table);
      if (side == Direction::kIn || kind == GraphKind::kUndirected) {
        difference -= SumRecordHashes(table, /*reversed=*/true);
      }
      done += table.size();
      return progress ? progress("verifying values", done,
                                 std::max(done, snapshot.base().descriptor().base.records))
                      : Status::OK();
    }));
  }
  if (difference == 0 || kind == GraphKind::kDirectedOutOnly) return Status::OK();
  return Status::Corruption(DescribeGraph(snapshot.graph().name()),
                            "the property values of the two directions disagree");
}

}  // namespace

Status VerifyRecords(const GraphSnapshot& snapshot, const ProgressCallback& progress,
                     VerifyReport* report) {
  const Descriptor& descriptor = snapshot.base().descriptor();
  if (descriptor.schema.properties.empty()) return Status::OK();
  for (const Direction side : StoredDirections(descriptor.kind)) {
    if (descriptor.base.records == 0) break;
    TILEGRAPH_RETURN_IF_ERROR(VerifyPages(snapshot, side, progress, report));
  }
  if (!report->problems.empty()) return Status::OK();
  return AddProblem(CompareDirections(snapshot, progress), report);
}

}  // namespace tilegraph
