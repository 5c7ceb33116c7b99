#include "adapters/blocks/recompress.h"

#include <algorithm>
#include <chrono>
#include <future>

#include <fmt/core.h>
#include <rocksdb/convenience.h>
#include <rocksdb/flush_block_policy.h>
#include <rocksdb/listener.h>

#include "adapters/blocks/block_options.h"
#include "adapters/blocks/estimate.h"
#include "adapters/blocks/host_database.h"
#include "adapters/blocks/live_keys.h"
#include "adapters/database/database_folder.h"
#include "adapters/database/database_options.h"
#include "adapters/database/database_paths.h"
#include "codec/block/zstd_frames.h"
#include "plugin/compression_manager.h"
#include "plugin/rocksdb_versions.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

class WrittenEntries final : public rocksdb::EventListener {
 public:
  void OnTableFileCreated(const rocksdb::TableFileCreationInfo& info) override {
    count += info.table_properties.num_entries;
  }

  std::atomic<uint64_t> count = 0;
};

// Makes blocks of the size that estimates are for, while the host's block_size stays as it is.
void UseLargeBlocks([[maybe_unused]] rocksdb::ColumnFamilyOptions* options) {
#if TILEGRAPH_ROCKSDB_HAS_COMPRESSION_MANAGER
  struct LargeBlocks final : rocksdb::FlushBlockBySizePolicyFactory {
    rocksdb::FlushBlockPolicy* NewFlushBlockPolicy(
        const rocksdb::BlockBasedTableOptions& table,
        const rocksdb::BlockBuilder& builder) const override {
      return FlushBlockBySizePolicyFactory::NewFlushBlockPolicy(
          std::max<uint64_t>(table.block_size, BlockCompressionOptions().least_block_size),
          table.block_size_deviation, builder);
    }
  };
  rocksdb::BlockBasedTableOptions table = *FindTableOptions(*options);
  if (!table.flush_block_policy_factory->IsInstanceOf(LargeBlocks::kClassName())) return;
  table.flush_block_policy_factory = std::make_shared<LargeBlocks>();
  options->table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
#endif
}

rocksdb::CompressionOptions* GetLastLevelOptions(rocksdb::ColumnFamilyOptions* options) {
  return options->bottommost_compression_opts.enabled ? &options->bottommost_compression_opts
                                                      : &options->compression_opts;
}

void SetDictionarySize(size_t size, rocksdb::CompressionOptions* options) {
  options->max_dict_bytes = static_cast<uint32_t>(size);
  options->zstd_max_train_bytes = size == 0 ? 0 : codec::block::kZstdTrainingBytes;
}

Status ChooseBuiltIn(rocksdb::CompressionType type, rocksdb::ColumnFamilyOptions* options) {
  if (std::ranges::count(rocksdb::GetSupportedCompressions(), type) == 0) {
    return Status::NotSupported("this RocksDB was built without that compression");
  }
  if (FindTableOptions(*options)->block_align) {
    return Status::InvalidArgument("RocksDB cannot compress the blocks of block_align=true");
  }
  ClearBlockManager(options);
  const auto replace = [type](rocksdb::CompressionType& old) {
    if (old != rocksdb::kNoCompression && old != rocksdb::kDisableCompressionOption) old = type;
  };
  replace(options->compression);
  replace(options->bottommost_compression);
  std::ranges::for_each(options->compression_per_level, replace);
  CompressAllLevels(type, options);

  // A level means something else to each method. zstd gets its best where most data is.
  if (type == rocksdb::kZSTD) {
    GetLastLevelOptions(options)->level = codec::block::kZstdLevel;
    SetDictionarySize(0, GetLastLevelOptions(options));
    return Status::OK();
  }
  for (rocksdb::CompressionOptions* const each :
       {&options->compression_opts, &options->bottommost_compression_opts}) {
    each->level = rocksdb::CompressionOptions().level;
    SetDictionarySize(0, each);
  }
  return Status::OK();
}

Status ChooseCompression(BlockCompression with, std::string_view manager,
                         rocksdb::ColumnFamilyOptions* options) {
  if (options->compaction_style == rocksdb::kCompactionStyleFIFO) {
    return Status::NotSupported("FIFO compaction drops files, and never rewrites them");
  }
  if (FindTableOptions(*options) == nullptr) return Status::OK();  // Its files have no blocks.
  if (with == BlockCompression::kTilegraph) {
    const std::string prefix = fmt::format("{}:", kBlockManagerName);
    TILEGRAPH_RETURN_IF_ERROR(EnableBlockManager(
        manager.starts_with(prefix) ? manager.substr(prefix.size()) : "", options));
  } else {
    TILEGRAPH_RETURN_IF_ERROR(ChooseBuiltIn(
        with == BlockCompression::kZstd ? rocksdb::kZSTD : rocksdb::kLZ4Compression, options));
  }
  if (with != BlockCompression::kLz4) UseLargeBlocks(options);
  return Status::OK();
}

Status Report(const RecompressOptions& options, std::string_view phase, uint64_t done,
              uint64_t total) {
  return options.progress ? options.progress(phase, std::min(done, total), total) : Status::OK();
}

// Compaction merges operands, which only their operator can do. A scan meets each that counts.
Status CheckNoOperands(const HostDatabase& host, const HostOptions& host_options, size_t index,
                       const RecompressOptions& options) {
  rocksdb::ColumnFamilyHandle* const family = host.families()[index];
  const StandInMergeOperator* const stand_in = host_options.MergeStandIn(index);
  const std::string name = host_options.Written(family->GetName(), "merge_operator");
  if (stand_in == nullptr) return Status::OK();
  const LiveKeys live_keys(host.db(), family);
  rocksdb::Iterator* const entry = live_keys.iterator();
  uint64_t count = 0;
  for (entry->SeekToFirst(); entry->Valid(); entry->Next()) {
    if (++count % 65536 == 0) TILEGRAPH_RETURN_IF_ERROR(Report(options, "checking", 0, 0));
  }
  if (!stand_in->was_needed()) return entry->status();
  return Status::NotSupported(fmt::format(
      "column family \"{}\" holds operands of the merge operator {}, which only its host has; let "
      "the host compact it first",
      family->GetName(), name));
}

// Looks at the database without changing it.
Status CheckCanRewrite(const std::string& path, HostOptions* host_options,
                       const RecompressOptions& options) {
  OpenPlan plan = *host_options->plan();
  TILEGRAPH_RETURN_IF_ERROR(CheckNotLocked(plan.db.env, path));
  if (TILEGRAPH_IS_SET(plan.db, allow_ingest_behind) ||
      std::ranges::any_of(plan.families, [](const auto& family) {
        return TILEGRAPH_IS_SET(family.options, cf_allow_ingest_behind);
      })) {
    return Status::NotSupported(path,
                                "with ingestion behind, RocksDB never rewrites the last level");
  }
  plan.db.paranoid_checks = true;
  plan.db.info_log = std::make_shared<SilentLogger>();
  HostDatabase host;
  TILEGRAPH_RETURN_IF_ERROR(host.Open(plan, path, true));
  for (size_t family = 0; family < plan.families.size(); ++family) {
    TILEGRAPH_RETURN_IF_ERROR(
        WithContext(CheckNoOperands(host, *host_options, family, options), path));
  }
  return Status::OK();
}

std::vector<rocksdb::LiveFileMetaData> LiveFiles(const HostDatabase& host, uint64_t* bytes) {
  std::vector<rocksdb::LiveFileMetaData> files;
  host.db()->GetLiveFilesMetaData(&files);
  *bytes = 0;
  for (const rocksdb::LiveFileMetaData& file : files) *bytes += file.size;
  return files;
}

// Compacts on another thread, so that this one can tell the progress, and cancel.
Status CompactFamily(rocksdb::DB* db, rocksdb::ColumnFamilyHandle* family,
                     const std::function<Status()>& tick) {
  std::atomic<bool> cancelled = false;
  rocksdb::CompactRangeOptions range;
  range.exclusive_manual_compaction = true;
  range.bottommost_level_compaction = rocksdb::BottommostLevelCompaction::kForceOptimized;
  range.canceled = &cancelled;
  Status told = tick();
  TILEGRAPH_RETURN_IF_ERROR(told);
  std::future<Status> done = std::async(
      std::launch::async, [&] { return db->CompactRange(range, family, nullptr, nullptr); });
  while (done.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready && told.ok()) {
    told = tick();
    cancelled = !told.ok();
  }
  const Status status = ExplainLackOfRoom(done.get());
  return told.ok() ? WithContext(status, fmt::format("column family \"{}\"", family->GetName()))
                   : told;
}

Status ChooseZstdDictionaries(const std::string& path, const DatabaseOptions& access,
                              const ProgressCallback& progress, OpenPlan* plan) {
  // The estimate reads only table files, and opening flushes the WAL into those.
  HostDatabase host;
  TILEGRAPH_RETURN_IF_ERROR(host.Open(*plan, path, false));
  TILEGRAPH_RETURN_IF_ERROR(host.Close());
  std::map<std::string, size_t> sizes;
  TILEGRAPH_RETURN_IF_ERROR(ChooseZstdDictionarySizes(path, access, progress, &sizes));
  for (auto& [name, family] : plan->families) {
    if (FindTableOptions(family) != nullptr)
      SetDictionarySize(sizes[name], GetLastLevelOptions(&family));
  }
  return Status::OK();
}

Status Rewrite(const std::string& path, OpenPlan plan, const RecompressOptions& options,
               RecompressSummary* summary) {
  const auto written = std::make_shared<WrittenEntries>();
  plan.db.listeners.push_back(written);
  HostDatabase host;
  TILEGRAPH_RETURN_IF_ERROR(host.Open(plan, path, false));

  uint64_t last_old_file = 0, entries = 0;
  for (const rocksdb::LiveFileMetaData& file : LiveFiles(host, &summary->bytes_before)) {
    last_old_file = std::max(last_old_file, file.file_number);
  }
  for (rocksdb::ColumnFamilyHandle* const family : host.families()) {
    uint64_t keys = 0;
    if (host.db()->GetIntProperty(family, rocksdb::DB::Properties::kEstimateNumKeys, &keys))
      entries += keys;
  }
  written->count = 0;
  for (rocksdb::ColumnFamilyHandle* const family : host.families()) {
    TILEGRAPH_RETURN_IF_ERROR(CompactFamily(
        host.db(), family, [&] { return Report(options, "rewriting", written->count, entries); }));
  }
  for (const rocksdb::LiveFileMetaData& file : LiveFiles(host, &summary->bytes_after)) {
    if (file.file_number > last_old_file) continue;
    return Status::Incomplete(path + file.name, "RocksDB has not rewritten it; try again");
  }
  TILEGRAPH_RETURN_IF_ERROR(Report(options, "rewriting", entries, entries));
  return host.Close();
}

}  // namespace

Status Recompress(const std::string& path, const RecompressOptions& options,
                  RecompressSummary* summary) {
  return RecompressIn(rocksdb::Env::Default(), path, options, summary);
}

Status RecompressIn(rocksdb::Env* env, const std::string& path, const RecompressOptions& options,
                    RecompressSummary* summary) {
  TILEGRAPH_RETURN_IF_ERROR(CheckBlockCompressionSupport());
  DatabaseOptions access;
  access.env = env;
  access.wal_dir = options.wal_dir;
  HostOptions host_options;
  TILEGRAPH_RETURN_IF_ERROR(host_options.Load(path, access));
  OpenPlan plan = *host_options.plan();
  for (auto& [name, family] : plan.families) {
    TILEGRAPH_RETURN_IF_ERROR(WithContext(
        ChooseCompression(options.with, host_options.Written(name, "compression_manager"), &family),
        fmt::format("{}: column family \"{}\"", path, name)));
  }
  TILEGRAPH_RETURN_IF_ERROR(CheckCanRewrite(path, &host_options, options));
  TurnOffAutoResume(&plan);
  TILEGRAPH_RETURN_IF_ERROR(KeepLogInside(path, &plan));
  if (options.with == BlockCompression::kZstd) {
    TILEGRAPH_RETURN_IF_ERROR(ChooseZstdDictionaries(path, access, options.progress, &plan));
  }
  return Rewrite(path, std::move(plan), options, summary);
}

}  // namespace tilegraph
