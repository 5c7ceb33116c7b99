#include "tools/bench/stores/baseline_store.h"

#include <algorithm>
#include <future>
#include <thread>

#include <fmt/core.h>
#include <rocksdb/cache.h>
#include <rocksdb/convenience.h>

#include "tools/bench/stores/host_database.h"
#include "tools/layouts/arcs.h"

namespace tilegraph::bench {
namespace {

// A table file of fewer arcs is not worth a thread.
constexpr size_t kMinArcsInFile = size_t{1} << 16;

// Cuts ascending arcs between vertices, into at most `count` pieces of similar size.
std::vector<std::span<const Edge>> CutBetweenVertices(std::span<const Edge> arcs, size_t count) {
  const size_t wanted = std::max(kMinArcsInFile, arcs.size() / count + 1);
  std::vector<std::span<const Edge>> pieces;
  while (!arcs.empty()) {
    size_t size = std::min(wanted, arcs.size());
    while (size < arcs.size() && arcs[size].source == arcs[size - 1].source) ++size;
    pieces.push_back(arcs.first(size));
    arcs = arcs.subspan(size);
  }
  return pieces;
}

EdgeChange TurnedRound(const EdgeChange& change) {
  return {{change.edge.target, change.edge.source}, change.type};
}

}  // namespace

BaselineStore::~BaselineStore() { DestroyHandles(); }

Status BaselineStore::Open(const std::string& path, size_t cache_bytes) {
  rocksdb::ColumnFamilyOptions tuned;
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = rocksdb::NewLRUCache(cache_bytes);
  tuned.level_compaction_dynamic_level_bytes = true;
  Tune(&tuned, &table);
  tuned.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  rocksdb::ColumnFamilyOptions chosen;
  RETURN_IF_FAILED(rocksdb::GetColumnFamilyOptionsFromString(rocksdb::ConfigOptions(), tuned,
                                                             settings_.baseline_options, &chosen));

  std::vector<rocksdb::ColumnFamilyDescriptor> families = {
      {rocksdb::kDefaultColumnFamilyName, chosen}};
  if (settings_.kind == GraphKind::kDirected) families.emplace_back("in", chosen);
  rocksdb::DBOptions options;
  options.create_if_missing = true;
  options.create_missing_column_families = true;
  return OpenHostDatabase(settings_.transactions, options, path, families, &families_, &db_);
}

Status BaselineStore::Close() {
  RETURN_IF_FAILED(db_->Flush({}, families_));
  DestroyHandles();
  return std::exchange(db_, nullptr)->Close();
}

void BaselineStore::DestroyHandles() {
  for (rocksdb::ColumnFamilyHandle* handle : std::exchange(families_, {})) {
    db_->DestroyColumnFamilyHandle(handle).PermitUncheckedError();
  }
}

Status BaselineStore::Load(std::span<const Edge> edges) {
  const size_t cores = std::max(1U, std::thread::hardware_concurrency());
  if (settings_.kind == GraphKind::kUndirected) {
    return LoadArcs(Direction::kOut, tools::SortedSymmetricArcs(edges), cores);
  }
  const auto load = [&](Direction direction, size_t threads) {
    return LoadArcs(direction, tools::SortedArcs(edges, direction), threads);
  };
  if (settings_.kind == GraphKind::kDirectedOutOnly) return load(Direction::kOut, cores);
  auto turned = std::async(std::launch::async, load, Direction::kIn, (cores + 1) / 2);
  RETURN_IF_FAILED(load(Direction::kOut, (cores + 1) / 2));
  return turned.get();
}

Status BaselineStore::LoadArcs(Direction direction, std::span<const Edge> arcs, size_t threads) {
  if (arcs.empty()) return Status::OK();
  const rocksdb::Options options = db_->GetOptions(family(direction));
  std::vector<std::string> paths;
  std::vector<std::future<Status>> writers;
  for (const std::span<const Edge> piece : CutBetweenVertices(arcs, threads)) {
    paths.push_back(
        fmt::format("{}/load-{}-{}", db_->GetName(), family(direction)->GetID(), paths.size()));
    writers.push_back(std::async(std::launch::async, tools::WriteLayoutTable, layout_, options,
                                 piece, paths.back()));
  }
  for (std::future<Status>& writer : writers) RETURN_IF_FAILED(writer.get());
  rocksdb::IngestExternalFileOptions ingest;
  ingest.move_files = true;
  ingest.write_global_seqno = false;
  return db_->IngestExternalFile(family(direction), paths, ingest);
}

Status BaselineStore::Write(std::span<const EdgeChange> changes) {
  batch_.Clear();
  for (const EdgeChange& change : changes) {
    arcs_.push_back(change);
    if (settings_.kind == GraphKind::kUndirected) arcs_.push_back(TurnedRound(change));
  }
  RETURN_IF_FAILED(BatchPendingArcs(Direction::kOut));
  if (settings_.kind == GraphKind::kDirected) {
    for (const EdgeChange& change : changes) arcs_.push_back(TurnedRound(change));
    RETURN_IF_FAILED(BatchPendingArcs(Direction::kIn));
  }
  return db_->Write({}, &batch_);
}

// Sorted keys enter the memtable faster, and bring the changes to one list together.
Status BaselineStore::BatchPendingArcs(Direction direction) {
  const auto by_arc = [](const EdgeChange& a, const EdgeChange& b) { return a.edge < b.edge; };
  if (!std::is_sorted(arcs_.begin(), arcs_.end(), by_arc)) {
    std::stable_sort(arcs_.begin(), arcs_.end(), by_arc);
  }
  Status status = AddToBatch(family(direction), arcs_, &batch_);
  arcs_.clear();
  return status;
}

Status BaselineStore::Compact() {
  rocksdb::CompactRangeOptions options;
  options.bottommost_level_compaction = rocksdb::BottommostLevelCompaction::kForceOptimized;
  for (rocksdb::ColumnFamilyHandle* handle : families_) {
    RETURN_IF_FAILED(db_->CompactRange(options, handle, nullptr, nullptr));
  }
  return Status::OK();
}

}  // namespace tilegraph::bench
