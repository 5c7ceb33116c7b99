#include "plugin/column_family.h"

#include <algorithm>

#include <rocksdb/filter_policy.h>
#include <rocksdb/table.h>

#include "plugin/base_partitioner.h"
#include "plugin/compaction_filter.h"
#include "plugin/comparator.h"
#include "plugin/default_policy.h"
#include "plugin/delta_watch.h"
#include "plugin/memtable.h"
#include "plugin/merge_operator.h"

namespace tilegraph {
namespace {

constexpr size_t kMiB = size_t{1} << 20;

std::shared_ptr<rocksdb::TableFactory> NewTileTableFactory(std::shared_ptr<rocksdb::Cache> cache) {
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = std::move(cache);
  // A tile fills a block alone, so a query reads, and damage costs, no other tile.
  table.block_size = 1024;
  table.block_restart_interval = 4;
  // Most queries look for a live tile that is not there.
  table.filter_policy.reset(rocksdb::NewBloomFilterPolicy(10));
  return std::shared_ptr<rocksdb::TableFactory>(rocksdb::NewBlockBasedTableFactory(table));
}

}  // namespace

bool HasTileComparator(const rocksdb::ColumnFamilyOptions& options) {
  return std::string_view(options.comparator->Name()) == TileComparator()->Name();
}

bool HasTileMemtable(const rocksdb::ColumnFamilyOptions& options) {
  return options.memtable_factory->IsInstanceOf(TileMemtableFactory::kClassName());
}

uint64_t GetIntProperty(const Store& store, const std::string& property) {
  uint64_t value = 0;
  return store.db->GetIntProperty(store.column_family, property, &value) ? value : 0;
}

std::shared_ptr<WriteTracker> FindWriteTracker(const Store& store) {
  const rocksdb::Options options = store.db->GetOptions(store.column_family);
  if (!HasTileMemtable(options)) return nullptr;
  return static_cast<const TileMemtableFactory&>(*options.memtable_factory)
      .FindTracker(options.info_log.get(), store.column_family->GetID());
}

void UseTileMemtable(rocksdb::ColumnFamilyOptions* options) {
  if (options->memtable_factory == nullptr ||
      options->memtable_factory->IsInstanceOf(rocksdb::SkipListFactory::kClassName())) {
    options->memtable_factory = std::make_shared<TileMemtableFactory>();
  }
}

std::shared_ptr<CompressionPolicy> GetPolicy(const rocksdb::ColumnFamilyOptions& options) {
  if (options.merge_operator == nullptr) return nullptr;
  const auto* merger = options.merge_operator->GetOptions<TileMerger>();
  return merger == nullptr ? nullptr : merger->policy;
}

std::string RecordedTableFolder(const rocksdb::ColumnFamilyOptions& options) {
  if (options.merge_operator == nullptr) return "";
  const auto* note = options.merge_operator->GetOptions<TableFolderNote>();
  return note == nullptr ? "" : note->folder();
}

void SetPolicy(const std::shared_ptr<CompressionPolicy>& policy,
               rocksdb::ColumnFamilyOptions* options) {
  options->merge_operator = std::make_shared<TileMergeOperator>(policy);
  options->compaction_filter = nullptr;
  options->compaction_filter_factory = std::make_shared<TileFilterFactory>(policy);
}

std::shared_ptr<rocksdb::Cache> NewTileCache(size_t bytes) {
  // A block larger than its shard is never kept, and a hub's tile can take megabytes.
  constexpr size_t kMinShardBytes = 32 * kMiB;
  int shard_bits = 1;
  while (shard_bits < 6 && bytes >> (shard_bits + 1) >= kMinShardBytes) ++shard_bits;
  return rocksdb::NewLRUCache(bytes, shard_bits);
}

void ConfigureColumnFamily(const PluginOptions& plugin, rocksdb::ColumnFamilyOptions* options) {
  RegisterPlugin();
  options->comparator = TileComparator();
  SetPolicy(plugin.policy ? plugin.policy : std::make_shared<DefaultPolicy>(), options);
  DeltaWatchFactory::Install(options);
  options->table_factory =
      NewTileTableFactory(plugin.block_cache ? plugin.block_cache : NewTileCache(256 * kMiB));
  options->optimize_filters_for_hits = false;
  options->memtable_whole_key_filtering = true;
  options->memtable_prefix_bloom_size_ratio = 0.02;
  options->prefix_extractor = nullptr;

  // Tiles are coded already.
  options->compression = rocksdb::kNoCompression;
  options->bottommost_compression = rocksdb::kDisableCompressionOption;
  options->compression_per_level.clear();

  // Merging in the write path would copy a whole tile into the memtable for every few writes.
  options->max_successive_merges = 0;

  // A query finds its changes far sooner in the memtable than in table files. The first level is
  // small because a flush shrinks the changes some twenty times.
  UseTileMemtable(options);
  options->write_buffer_size = 64 * kMiB;
  options->max_write_buffer_number = 4;
  options->level_compaction_dynamic_level_bytes = true;
  options->max_bytes_for_level_base = 16 * kMiB;
  options->target_file_size_base = 16 * kMiB;
  if (options->sst_partitioner_factory == nullptr) {
    options->sst_partitioner_factory = std::make_shared<BasePartitionerFactory>();
  }
}

}  // namespace tilegraph
