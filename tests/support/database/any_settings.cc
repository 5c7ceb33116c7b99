#include "tests/support/database/any_settings.h"

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include <rocksdb/convenience.h>
#include <rocksdb/file_checksum.h>
#include <rocksdb/rate_limiter.h>
#include <rocksdb/sst_file_manager.h>
#include <rocksdb/statistics.h>
#include <rocksdb/table.h>

#include "plugin/rocksdb_versions.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/files.h"

namespace tilegraph::test {
namespace {

using rocksdb::Status;

constexpr const char* kDbValues[] = {
    "max_open_files=20",
    "allow_mmap_writes=true;allow_fallocate=true",
    "open_files_async=true;skip_stats_update_on_db_open=true",
    "max_total_wal_size=20000",
    "db_write_buffer_size=2000000",
    "max_background_jobs=6;max_subcompactions=3",
    "max_manifest_file_size=2000",
    "delete_obsolete_files_period_micros=0",
    "recycle_log_file_num=2",
    "wal_recovery_mode=kSkipAnyCorruptedRecords",
    "wal_recovery_mode=kAbsoluteConsistency",
    "wal_recovery_mode=kTolerateCorruptedTailRecords",
    "WAL_ttl_seconds=1000",
    "WAL_size_limit_MB=1",
    "wal_compression=kZSTD",
    "bytes_per_sync=4096;wal_bytes_per_sync=4096",
    "max_write_batch_group_size_bytes=64",
    "writable_file_max_buffer_size=8192;compaction_readahead_size=8192;log_readahead_size=8192",
    "stats_persist_period_sec=1000;persist_stats_to_disk=true",
    "lowest_used_cache_tier=kVolatileTier",
};

constexpr const char* kFamilyValues[] = {
    "compaction_style=kCompactionStyleUniversal",
    "compaction_style=kCompactionStyleUniversal;num_levels=1",
    ("compaction_style=kCompactionStyleUniversal;"
     "compaction_options_universal={allow_trivial_move=true}"),
    "compaction_style=kCompactionStyleUniversal;preclude_last_level_data_seconds=1000",
    "compaction_style=kCompactionStyleNone;disable_auto_compactions=true",
    "compaction_pri=kRoundRobin",
    "compaction_pri=kOldestSmallestSeqFirst",
    "num_levels=2",
    "ttl=1;periodic_compaction_seconds=1",
    "preserve_internal_time_seconds=1000",
    "last_level_temperature=kCold",
    "target_file_size_base=2000;max_compaction_bytes=8000",
    "sst_partitioner_factory={id=SstPartitionerFixedPrefixFactory;length=4}",
    "level0_file_num_compaction_trigger=1",
    "min_write_buffer_number_to_merge=2",
    "max_write_buffer_size_to_maintain=1000000",
    "max_successive_merges=3",
    "max_sequential_skip_in_iterations=1",
    "experimental_mempurge_threshold=2",
    "memtable_protection_bytes_per_key=4",
    "block_protection_bytes_per_key=4",
    "memtable_op_scan_flush_trigger=2;memtable_avg_op_scan_flush_trigger=1",
    "min_tombstones_for_range_conversion=2",
    "read_triggered_compaction_threshold=0.001",
    "uncache_aggressiveness=300",
    "prefix_extractor=fixed:3",
    "prefix_extractor=capped:9;memtable_prefix_bloom_size_ratio=0.1",
    "prefix_extractor=capped:4;block_based_table_factory={index_type=kHashSearch}",
    "memtable_insert_with_hint_prefix_extractor=capped:4",
    "compression=kSnappyCompression;sample_for_compression=2",
    "compression=kLZ4Compression;compression_opts={parallel_threads=2}",
    "bottommost_compression=kZSTD;bottommost_compression_opts={enabled=true;max_dict_bytes=4096}",
    "compression_per_level=kNoCompression:kZlibCompression",
    "enable_blob_files=true;min_blob_size=200;blob_compression_type=kLZ4Compression",
    "enable_blob_files=true;enable_blob_garbage_collection=true;blob_cache=1M",
};

// These take one writer at a time.
constexpr const char* kMemtableValues[] = {
    "memtable_factory=vector",
    "memtable_factory=prefix_hash:100;prefix_extractor=capped:4",
    "memtable_factory=hash_linkedlist:100;prefix_extractor=capped:4",
};

constexpr const char* kTableValues[] = {
    "block_size=64;block_restart_interval=1",
    "block_size=65536;block_restart_interval=64;index_block_restart_interval=16",
    "index_type=kTwoLevelIndexSearch;partition_filters=true;metadata_block_size=128",
    "index_type=kBinarySearchWithFirstKey",
    "index_block_search_type=kAuto",
    "index_shortening=kShortenSeparatorsAndSuccessor",
    "data_block_index_type=kDataBlockBinaryAndHash",
    "format_version=2",
    "format_version=6",
    "checksum=kNoChecksum",
    "filter_policy=nullptr",
    "filter_policy=ribbonfilter:10",
    "read_amp_bytes_per_bit=32",
    "prepopulate_block_cache=kFlushOnly",
    "super_block_alignment_size=4096",
    "block_cache={capacity=2000;num_shard_bits=0}",
};

bool IsLeftAlone(const std::string& name) {
  static const std::set<std::string> names{
      // A test could not open, or open again.
      "create_if_missing", "create_missing_column_families", "error_if_exists",
      // RocksDB passes over the WAL.
      "best_efforts_recovery",
      // Refused.
      "disallow_memtable_writes", "enable_blob_direct_write", "inplace_update_support"};
  return names.contains(name);
}

// "name=value" for each switch in `options`, turned over.
std::vector<std::string> TurnedOver(const std::string& options) {
  std::unordered_map<std::string, std::string> fields;
  Require(rocksdb::StringToMap(options, &fields));
  std::vector<std::string> switches;
  for (const auto& [name, value] : std::map(fields.begin(), fields.end())) {
    if ((value != "true" && value != "false") || IsLeftAlone(name)) continue;
    switches.push_back(name + (value == "true" ? "=false" : "=true"));
  }
  return switches;
}

Status SetInDb(const std::string& text, Host* host) {
  const rocksdb::DBOptions before = host->db_options;
  return GetDBOptionsFromString(rocksdb::ConfigOptions(), before, text, &host->db_options);
}

Status SetInFamily(const std::string& text, Host* host) {
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  const rocksdb::ColumnFamilyOptions before = host->graph_options;
  Status status = GetColumnFamilyOptionsFromString(config, before, text, &host->graph_options);
  // Only making a table factory resolves options that clash, on which RocksDB would abort.
  auto& tables = host->graph_options.table_factory;
  tables.reset(NewBlockBasedTableFactory(*tables->GetOptions<rocksdb::BlockBasedTableOptions>()));
  return status;
}

Status SetInTable(const std::string& text, Host* host) {
  return SetInFamily("block_based_table_factory={" + text + "}", host);
}

Status SetMemtable(const std::string& text, Host* host) {
  host->db_options.allow_concurrent_memtable_write = false;
  return SetInFamily(text, host);
}

void AddSettingsInText(std::vector<HostSetting>* all) {
  const auto add = [all](const auto& texts, Status (*set)(const std::string&, Host*)) {
    for (const std::string& text : std::vector<std::string>(std::begin(texts), std::end(texts))) {
      all->push_back({text, [text, set](Host* host) { return set(text, host); }});
    }
  };
  const Host usual("");
  std::string db;
  std::string family;
  std::string table;
  Require(GetStringFromDBOptions(rocksdb::ConfigOptions(), usual.db_options, &db));
  Require(GetStringFromColumnFamilyOptions(rocksdb::ConfigOptions(), usual.graph_options, &family));
  Require(usual.graph_options.table_factory->GetOptionString({}, &table));
  add(TurnedOver(db), SetInDb);
  add(TurnedOver(family), SetInFamily);
  add(TurnedOver(table), SetInTable);
  add(kDbValues, SetInDb);
  add(kFamilyValues, SetInFamily);
  add(kMemtableValues, SetMemtable);
  add(kTableValues, SetInTable);
}

void UseBlockCache(std::shared_ptr<rocksdb::Cache> cache, Host* host) {
  rocksdb::BlockBasedTableOptions table;
  table.block_cache = std::move(cache);
  host->graph_options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
}

// The fields that hold objects or folders, and those of TransactionDBOptions.
void AddOtherSettings(std::vector<HostSetting>* all) {
  const auto add = [all](const char* name, void (*set)(Host*)) {
    all->push_back({name, [set](Host* host) { return set(host), Status::OK(); }});
  };
  add("wal_dir", [](Host* host) { host->db_options.wal_dir = host->path() + "-wal"; });
  add("db_log_dir", [](Host* host) { host->db_options.db_log_dir = host->path() + "-log"; });
  add("db_paths", [](Host* host) {
    host->db_options.db_paths = {{host->path() + "-hot", 8000}, {host->path() + "-cold", 1 << 30}};
  });
  add("cf_paths", [](Host* host) {
    host->graph_options.cf_paths = {{host->path() + "-cf", 1 << 30}};
  });
  add("row_cache", [](Host* host) { host->db_options.row_cache = rocksdb::NewLRUCache(1 << 20); });
  add("statistics",
      [](Host* host) { host->db_options.statistics = rocksdb::CreateDBStatistics(); });
  add("rate_limiter", [](Host* host) {
    host->db_options.rate_limiter.reset(rocksdb::NewGenericRateLimiter(1 << 30, 1000));
  });
  add("sst_file_manager", [](Host* host) {
    host->db_options.sst_file_manager.reset(rocksdb::NewSstFileManager(host->db_options.env));
  });
  add("write_buffer_manager", [](Host* host) {
    host->db_options.write_buffer_manager =
        std::make_shared<rocksdb::WriteBufferManager>(16 << 20, rocksdb::NewLRUCache(32 << 20));
  });
  add("file_checksum_gen_factory", [](Host* host) {
    host->db_options.file_checksum_gen_factory = rocksdb::GetFileChecksumGenCrc32cFactory();
  });
  add("block_cache=HyperClockCache", [](Host* host) {
    UseBlockCache(rocksdb::HyperClockCacheOptions(1 << 20, 1024).MakeSharedCache(), host);
  });
  add("block_cache with a secondary cache", [](Host* host) {
    rocksdb::LRUCacheOptions cache(4000, 0, false, 0);
    cache.secondary_cache = rocksdb::NewCompressedSecondaryCache(1 << 20);
    UseBlockCache(rocksdb::NewLRUCache(cache), host);
  });
  add("transactions: write_policy=WRITE_PREPARED",
      [](Host* host) { host->transaction_options.write_policy = rocksdb::WRITE_PREPARED; });
  add("transactions: write_policy=WRITE_UNPREPARED",
      [](Host* host) { host->transaction_options.write_policy = rocksdb::WRITE_UNPREPARED; });
  add("transactions: rollback_merge_operands",
      [](Host* host) { host->transaction_options.rollback_merge_operands = true; });
  add("transactions: skip_concurrency_control",
      [](Host* host) { host->transaction_options.skip_concurrency_control = true; });
  add("transactions: num_stripes=1", [](Host* host) { host->transaction_options.num_stripes = 1; });
  add("transactions: lock_mgr_handle", [](Host* host) {
    host->transaction_options.lock_mgr_handle.reset(rocksdb::NewRangeLockManager(nullptr));
  });
}

// Mixtures that some release opens with, and then fails or hangs under without tilegraph's help.
bool CrashesRocksDb(const Host& host) {
  const rocksdb::DBOptions& db = host.db_options;
  const rocksdb::ColumnFamilyOptions& family = host.graph_options;
  const auto* const table = family.table_factory->GetOptions<rocksdb::BlockBasedTableOptions>();
  return (table->index_type == rocksdb::BlockBasedTableOptions::kHashSearch &&
          table->prepopulate_block_cache !=
              rocksdb::BlockBasedTableOptions::PrepopulateBlockCache::kDisable) ||
         (db.allow_mmap_writes && !db.allow_fallocate) ||
         (db.unordered_write && db.manual_wal_flush && !db.two_write_queues) ||
         (db.allow_mmap_reads && db.use_direct_io_for_flush_and_compaction) ||
         (db.recycle_log_file_num > 0 &&
          db.wal_recovery_mode == rocksdb::WALRecoveryMode::kSkipAnyCorruptedRecords) ||
         (family.enable_blob_files && family.preclude_last_level_data_seconds > 0);
}

bool IsRefusedMixture(const std::vector<const HostSetting*>& settings) {
  const auto has = [&settings](const char* words) {
    return std::ranges::any_of(settings, [words](const HostSetting* setting) {
      return setting->name.find(words) != std::string::npos;
    });
  };
  const bool hashes_prefixes = has("prefix_hash") || has("hash_linkedlist") || has("kHashSearch");
  return (has("row_cache") && has("write_policy")) || (hashes_prefixes && has("fixed:"));
}

}  // namespace

const std::vector<HostSetting>& HostSettings() {
  static const auto* const all = [] {
    auto* settings = new std::vector<HostSetting>;
    AddSettingsInText(settings);
    AddOtherSettings(settings);
    return settings;
  }();
  return *all;
}

bool RocksDbAccepts(const std::vector<const HostSetting*>& settings, HostMode mode) {
  const TempDir dir;
  Host host(dir / "db");
  const auto applies = [&host](const HostSetting* setting) { return setting->apply(&host).ok(); };
  if (!std::ranges::all_of(settings, applies) || CrashesRocksDb(host)) return false;
  if (!host.Open(mode).ok()) return false;
  if (mode != HostMode::kPlain) {
    const auto transaction = host.Begin();
    if (!transaction->Put("key", "value").ok() || !transaction->Commit().ok()) return false;
  }
  rocksdb::ColumnFamilyHandle* const family = host.store().column_family;
  std::string value(1000, 'v');  // Large enough for a blob file.
  return host.db()->Put({}, family, "key", value).ok() &&
         host.db()->Get({}, family, "key", &value).ok() && host.Flush().ok() &&
         host.db()->Get({}, family, "key", &value).ok();
}

std::string DrawHostSettings(uint64_t seed, HostMode mode, Host* host) {
  constexpr int kDraws = 24;
  std::mt19937_64 random(seed);
  std::vector<const HostSetting*> drawn;
  std::string names;
  for (int draw = 0; draw < kDraws; ++draw) {
    drawn.push_back(&HostSettings()[random() % HostSettings().size()]);
    // Once a memtable fills up, RocksDB can delete the live files of its statistics at closing.
    const bool persists_stats = drawn.back()->name.find("persist_stats") != std::string::npos;
    if (persists_stats || IsRefusedMixture(drawn) || !RocksDbAccepts(drawn, mode)) drawn.pop_back();
  }
  for (const HostSetting* setting : drawn) {
    Require(setting->apply(host));
    names += setting->name + "; ";
  }
  return names;
}

}  // namespace tilegraph::test
