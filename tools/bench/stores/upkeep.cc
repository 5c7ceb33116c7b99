#include "tools/bench/stores/upkeep.h"

#include <chrono>
#include <map>
#include <string>
#include <thread>

#include "tilegraph/fold.h"
#include "tilegraph/stats.h"
#include "tools/cli/interrupt.h"

namespace tilegraph::bench {
namespace {

using Property = rocksdb::DB::Properties;

uint64_t SumOverFamilies(GraphStore* store, const std::string& property) {
  uint64_t sum = 0;
  for (rocksdb::ColumnFamilyHandle* family : store->column_families()) {
    uint64_t value = 0;
    if (store->base_db()->GetIntProperty(family, property, &value)) sum += value;
  }
  return sum;
}

Status AddStatistic(GraphStore* store, rocksdb::ColumnFamilyHandle* family,
                    const std::string& property, const std::string& name, double unit,
                    double* sum) {
  std::map<std::string, std::string> statistics;
  if (!store->base_db()->GetMapProperty(family, property, &statistics) ||
      !statistics.contains(name)) {
    return Status::NotSupported("this RocksDB does not report " + name);
  }
  *sum += std::stod(statistics[name]) * unit;
  return Status::OK();
}

}  // namespace

Status WarmCache(GraphStore* store) {
  rocksdb::ReadOptions options;
  options.total_order_seek = true;
  for (rocksdb::ColumnFamilyHandle* family : store->column_families()) {
    const std::unique_ptr<rocksdb::Iterator> keys(store->base_db()->NewIterator(options, family));
    for (keys->SeekToFirst(); keys->Valid();) keys->Next();
    RETURN_IF_FAILED(keys->status());
  }
  return Status::OK();
}

Status AwaitIdle(GraphStore* store) {
  constexpr std::chrono::microseconds kPollInterval(200);
  // RocksDB can call a compaction due and then find no files for it.
  constexpr int kPollsForWorkToStart = 500;
  for (int polls_left = kPollsForWorkToStart; polls_left > 0; --polls_left) {
    if (SumOverFamilies(store, Property::kBackgroundErrors) > 0) {
      return Status::IOError("a flush or compaction failed; is the disk full?");
    }
    bool folding = false;
    for (const Graph* graph : store->graphs()) {
      const FoldStatus folds = GetFoldStatus(*graph);
      RETURN_IF_FAILED(folds.last_error);
      folding = folding || folds.running;
    }
    // Work goes from due to running, so asking in this order misses none.
    const bool due = SumOverFamilies(store, Property::kCompactionPending) > 0;
    const bool running = folding || SumOverFamilies(store, Property::kNumImmutableMemTable) > 0 ||
                         SumOverFamilies(store, Property::kNumRunningFlushes) > 0 ||
                         SumOverFamilies(store, Property::kNumRunningCompactions) > 0;
    if (running) {
      polls_left = kPollsForWorkToStart;
    } else if (!due && SumOverFamilies(store, Property::kCompactionPending) == 0) {
      break;
    }
    RETURN_IF_FAILED(tools::CheckInterrupt());
    std::this_thread::sleep_for(kPollInterval);
  }
  return Status::OK();
}

Status FlushAndAwaitIdle(GraphStore* store) {
  for (Graph* graph : store->graphs()) RETURN_IF_FAILED(FoldIfDue(graph));
  RETURN_IF_FAILED(store->base_db()->Flush({}, store->column_families()));
  return AwaitIdle(store);
}

uint64_t TableBytes(GraphStore* store) {
  return SumOverFamilies(store, Property::kLiveSstFilesSize);
}

uint64_t IndexBytes(GraphStore* store) {
  return SumOverFamilies(store, Property::kEstimateTableReadersMem);
}

Status CountNumberingBytes(GraphStore* store, uint64_t* bytes) {
  *bytes = 0;
  for (const Graph* graph : store->graphs()) {
    TileCounters tiles;
    RETURN_IF_FAILED(CountTiles(*graph, {}, &tiles));
    *bytes += tiles.numbering_memory_bytes;
  }
  return Status::OK();
}

double BackgroundFoldSeconds(GraphStore* store) {
  double seconds = 0;
  for (const Graph* graph : store->graphs()) seconds += GetFoldStatus(*graph).background_seconds;
  return seconds;
}

Status CountBytesWritten(GraphStore* store, double* bytes) {
  constexpr double kGibibyte = 1 << 30;
  *bytes = 0;
  for (rocksdb::ColumnFamilyHandle* family : store->column_families()) {
    RETURN_IF_FAILED(AddStatistic(store, family, Property::kCFStats, "compaction.Sum.WriteGB",
                                  kGibibyte, bytes));
  }
  return AddStatistic(store, store->base_db()->DefaultColumnFamily(), Property::kDBStats,
                      "db.wal_bytes_written", 1, bytes);
}

}  // namespace tilegraph::bench
