#include "plugin/compression_manager.h"

#include <fmt/format.h>

#include "plugin/rocksdb_versions.h"

#if TILEGRAPH_ROCKSDB_HAS_COMPRESSION_MANAGER

#include <atomic>

#include <rocksdb/advanced_compression.h>
#include <rocksdb/filter_policy.h>
#include <rocksdb/table.h>

#include "codec/block/learn/examples.h"
#include "codec/block/learn/learn_encoder.h"
#include "codec/mutex.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

namespace block = codec::block;
using rocksdb::CacheEntryRole;
using rocksdb::CompressionType;
using rocksdb::Status;

// Marks our blocks in a table file. It can never change.
constexpr CompressionType kBlockType = rocksdb::kCustomCompression9B;

// How many sampled blocks of each file are checked for a format that we cannot parse.
constexpr size_t kFormatCheckBlockCount = 8;

// RocksDB is not safe against exceptions, and we can run out of memory.
template <typename Call>
Status WithoutExceptions(Call call) noexcept {
  try {
    return call();
  } catch (const std::exception& error) {
    return Status::Aborted("tilegraph block compression", error.what());
  }
}

class BlockDecompressor final : public rocksdb::Decompressor {
 public:
  const char* Name() const override { return kBlockManagerName; }
  const rocksdb::Slice& GetSerializedDict() const override { return dictionary_; }
  size_t ApproximateOwnedMemoryUsage() const override { return decoder_.dictionary().OwnedBytes(); }

  Status MaybeCloneForDict(const rocksdb::Slice& dictionary,
                           std::unique_ptr<Decompressor>* out) override {
    return WithoutExceptions([&] {
      auto clone = std::make_unique<BlockDecompressor>();
      clone->dictionary_ = dictionary;
      TILEGRAPH_RETURN_IF_ERROR(
          ToStatus(clone->decoder_.Load(dictionary.ToStringView()), "table file"));
      *out = std::move(clone);
      return Status::OK();
    });
  }

  Status ExtractUncompressedSize(Args& args) override {
    if (args.compression_type != kBlockType) return Status::Corruption("not a tilegraph block");
    return WithoutExceptions([&] {
      return ToStatus(block::BlockDecoder::PlainSize(args.compressed_data.ToStringView(),
                                                     &args.uncompressed_size),
                      "table file");
    });
  }

  Status DecompressBlock(const Args& args, char* out) override {
    return WithoutExceptions([&] {
      return ToStatus(
          decoder_.Decode(args.compressed_data.ToStringView(), {out, args.uncompressed_size}),
          "table file");
    });
  }

 private:
  rocksdb::Slice dictionary_;
  block::BlockDecoder decoder_;
};

// What all compressors of one table file share.
struct TableContext {
  void Log(rocksdb::InfoLogLevel level, const std::string& text) const {
    rocksdb::Log(level, log, "[%s] tilegraph blocks: %s", column_family.c_str(), text.c_str());
  }

  // Logs at most once for each file.
  void LogUnsupportedBlock(size_t block_size) {
    if (has_logged_unsupported_block.exchange(true)) return;
    Log(rocksdb::WARN_LEVEL, fmt::format("cannot parse a data block of {} bytes (the limit is {}) "
                                         "with format_version={}; such blocks get zstd",
                                         block_size, block::kMaxBlockBytes, format_version));
  }

  std::shared_ptr<const std::vector<block::Layout>> described_keys;
  rocksdb::Logger* log = nullptr;
  std::string column_family;
  uint32_t format_version = 0;
  std::atomic<bool> has_logged_unsupported_block = false;
};

// RocksDB starts a file with one that knows only zstd, and keeps that for the index. It holds the
// data blocks back, and asks for another compressor with a sample of them.
class BlockCompressor final : public rocksdb::Compressor {
 public:
  BlockCompressor(std::shared_ptr<TableContext> table,
                  std::shared_ptr<const block::BlockEncoder> encoder)
      : table_(std::move(table)), encoder_(std::move(encoder)) {}

  const char* Name() const override { return kBlockManagerName; }
  CompressionType GetPreferredCompressionType() const override { return kBlockType; }
  rocksdb::Slice GetSerializedDict() const override { return encoder_->dictionary(); }
  std::unique_ptr<Compressor> Clone() const override {
    return std::make_unique<BlockCompressor>(table_, encoder_);
  }

#if TILEGRAPH_ROCKSDB_HAS_DICTIONARY_GUIDANCE
  DictConfig GetDictGuidance(CacheEntryRole role) const override {
    if (role != CacheEntryRole::kDataBlock) return DictDisabled{};
    return DictSampling{block::kMostLearnedBytes};
  }
  std::unique_ptr<Compressor> MaybeCloneSpecialized(CacheEntryRole role,
                                                    DictConfigArgs&& config) const override {
    const auto* const samples = std::get_if<DictSamples>(&config);
    return samples == nullptr ? nullptr : Learn(role, *samples);
  }
#else
  size_t GetMaxSampleSizeIfWantDict(CacheEntryRole role) const override {
    return role == CacheEntryRole::kDataBlock ? block::kMostLearnedBytes : 0;
  }
  std::unique_ptr<Compressor> MaybeCloneSpecialized(CacheEntryRole role,
                                                    DictSampleArgs&& samples) const override {
    return Learn(role, samples);
  }
#endif

  Status CompressBlock(rocksdb::Slice plain, char* out, size_t* size, CompressionType* type,
                       ManagedWorkingArea* /*area*/) override {
    *type = rocksdb::kNoCompression;
    // A block that cannot be coded is stored as it is, which is better than a failed flush.
    WithoutExceptions([&] {
      std::unique_ptr<Worker> worker = TakeWorker();
      if (encoder_->Encode(plain.ToStringView(), &worker->workspace, &worker->coded) &&
          worker->coded.size() <= *size) {
        *size = worker->coded.copy(out, *size);
        *type = kBlockType;
      }
      if (worker->workspace.unsupported_block_count() > 0)
        table_->LogUnsupportedBlock(plain.size());
      const MutexLock lock(&mutex_);
      idle_.push_back(std::move(worker));
      return Status::OK();
    }).PermitUncheckedError();
    return Status::OK();
  }

 private:
  // Not a WorkingArea, since RocksDB gets none from a compressor that has learned.
  struct Worker {
    block::BlockEncoder::Workspace workspace;
    std::string coded;
  };

  std::unique_ptr<Worker> TakeWorker() {
    const MutexLock lock(&mutex_);
    if (idle_.empty()) return std::make_unique<Worker>();
    std::unique_ptr<Worker> worker = std::move(idle_.back());
    idle_.pop_back();
    return worker;
  }

  std::unique_ptr<Compressor> Learn(CacheEntryRole role, const auto& samples) const {
    std::unique_ptr<Compressor> learned;
    if (role != CacheEntryRole::kDataBlock || samples.sample_lens.empty()) return learned;
    const Status status = WithoutExceptions([&] {
      std::vector<std::string_view> blocks;
      for (std::string_view rest = samples.sample_data; const size_t size : samples.sample_lens) {
        blocks.push_back(rest.substr(0, size));
        rest.remove_prefix(blocks.back().size());
      }
      for (const std::string_view sample :
           block::Spaced<std::string_view>(blocks, kFormatCheckBlockCount)) {
        if (!block::IsSupportedBlock(sample)) table_->LogUnsupportedBlock(sample.size());
      }
      std::shared_ptr encoder = block::LearnEncoder(blocks, *table_->described_keys);
      table_->Log(rocksdb::INFO_LEVEL,
                  fmt::format("dictionary of {} bytes; {}", encoder->dictionary().size(),
                              fmt::join(block::DescribeEncoder(*encoder), " / ")));
      learned = std::make_unique<BlockCompressor>(table_, std::move(encoder));
      return Status::OK();
    });
    if (!status.ok()) table_->Log(rocksdb::WARN_LEVEL, "out of memory, so this file gets zstd");
    return learned;
  }

  const std::shared_ptr<TableContext> table_;
  const std::shared_ptr<const block::BlockEncoder> encoder_;
  Mutex mutex_;
  std::vector<std::unique_ptr<Worker>> idle_ GUARDED_BY(mutex_);
};

// RocksDB's own compression, for a file that cannot name our manager. Without the decompressor,
// verify_compression would use ours.
class BuiltinCompressor final : public rocksdb::CompressorWrapper {
 public:
  using CompressorWrapper::CompressorWrapper;

  // Uses zstd if RocksDB has it. Returns null, for no compression, if it has none of the three.
  static std::unique_ptr<Compressor> Create() {
    const auto& manager = rocksdb::GetBuiltinV2CompressionManager();
    for (const CompressionType type :
         {rocksdb::kZSTD, rocksdb::kLZ4Compression, rocksdb::kSnappyCompression}) {
      if (!manager->SupportsCompressionType(type)) continue;
      return std::make_unique<BuiltinCompressor>(manager->GetCompressor({}, type));
    }
    return nullptr;
  }

  const char* Name() const override { return wrapped_->Name(); }
  std::unique_ptr<Compressor> Clone() const override {
    return std::make_unique<BuiltinCompressor>(wrapped_->Clone());
  }
  std::shared_ptr<rocksdb::Decompressor> GetOptimizedDecompressor() const override {
    return rocksdb::GetBuiltinV2CompressionManager()->GetDecompressor();
  }
};

// Its id is "tilegraph", or "tilegraph:" and a description.
class BlockManager final : public rocksdb::CompressionManager {
 public:
  static Status Create(std::string_view description, std::unique_ptr<CompressionManager>* out) {
    auto manager = std::make_unique<BlockManager>();
    TILEGRAPH_RETURN_IF_ERROR(
        ToStatus(block::ParseDescription(description, manager->keys_.get()), "key fields"));
    if (!description.empty()) manager->id_.append(":").append(description);
    *out = std::move(manager);
    return Status::OK();
  }

  const char* Name() const override { return kBlockManagerName; }
  const char* CompatibilityName() const override { return kBlockManagerName; }
  std::string GetId() const override { return id_; }

  // Whichever the host names, it gets ours.
  bool SupportsCompressionType(CompressionType type) const override {
    return type <= rocksdb::kLastBuiltinCompression || type == kBlockType;
  }

  // DB::Open() validates the table options against the manager. A remote compaction worker,
  // SetOptions(), SstFileWriter and RepairDB() do not, so they are checked here for each file.
  std::unique_ptr<rocksdb::Compressor> GetCompressorForSST(
      const rocksdb::FilterBuildingContext& context, const rocksdb::CompressionOptions& /*options*/,
      CompressionType type) override {
    if (type == rocksdb::kNoCompression) return nullptr;
    const rocksdb::BlockBasedTableOptions& options = context.table_options;
    auto table = std::make_shared<TableContext>();
    table->log = context.info_log;
    table->column_family = context.column_family_name;
    table->format_version = options.format_version;
    if (options.block_align) {
      table->Log(rocksdb::WARN_LEVEL, "block_align=true, so this file is not compressed");
      return nullptr;
    }
    if (options.format_version < kMinBlockFormatVersion) {
      table->Log(
          rocksdb::WARN_LEVEL,
          fmt::format("format_version={} is below {}, so this file gets RocksDB's own compression",
                      options.format_version, kMinBlockFormatVersion));
      return BuiltinCompressor::Create();
    }
    return NewCompressor(std::move(table));
  }

  std::unique_ptr<rocksdb::Compressor> GetCompressor(const rocksdb::CompressionOptions& /*options*/,
                                                     CompressionType type) override {
    return type == rocksdb::kNoCompression ? nullptr
                                           : NewCompressor(std::make_shared<TableContext>());
  }

  std::shared_ptr<rocksdb::Decompressor> GetDecompressor() override { return decompressor_; }

 private:
  std::unique_ptr<rocksdb::Compressor> NewCompressor(std::shared_ptr<TableContext> table) const {
    table->described_keys = keys_;
    return std::make_unique<BlockCompressor>(std::move(table),
                                             std::make_shared<block::BlockEncoder>());
  }

  std::string id_ = kBlockManagerName;
  const std::shared_ptr<std::vector<block::Layout>> keys_ =
      std::make_shared<std::vector<block::Layout>>();
  const std::shared_ptr<BlockDecompressor> decompressor_ = std::make_shared<BlockDecompressor>();
};

bool HasFormat(const rocksdb::ColumnFamilyOptions& options, std::string_view name) {
  return options.compression_manager != nullptr &&
         options.compression_manager->CompatibilityName() == name;
}

}  // namespace

Status CheckBlockCompressionSupport() { return Status::OK(); }

void RegisterBlockManager(rocksdb::ObjectLibrary* library) {
  library->AddFactory<rocksdb::CompressionManager>(
      rocksdb::ObjectLibrary::PatternEntry(kBlockManagerName).AddSeparator(":"),
      [](const std::string& id, std::unique_ptr<rocksdb::CompressionManager>* guard,
         std::string* error) {
        const Status status =
            BlockManager::Create(id.substr(std::min(id.size(), sizeof kBlockManagerName)), guard);
        if (!status.ok()) *error = status.getState();
        return guard->get();
      });
}

Status SetBlockManager(std::string_view description, rocksdb::ColumnFamilyOptions* options) {
  if (options->compression_manager != nullptr && !HasFormat(*options, kBlockManagerName) &&
      !HasFormat(*options, rocksdb::GetBuiltinV2CompressionManager()->CompatibilityName())) {
    return Status::InvalidArgument("the column family has a compression manager of its own",
                                   options->compression_manager->Name());
  }
  std::unique_ptr<rocksdb::CompressionManager> manager;
  TILEGRAPH_RETURN_IF_ERROR(BlockManager::Create(description, &manager));
  options->compression_manager = std::move(manager);
  return Status::OK();
}

void ClearBlockManager(rocksdb::ColumnFamilyOptions* options) {
  if (HasFormat(*options, kBlockManagerName)) options->compression_manager = nullptr;
}

}  // namespace tilegraph

#else

namespace tilegraph {

rocksdb::Status CheckBlockCompressionSupport() {
  return rocksdb::Status::NotSupported(
      fmt::format("block compression needs RocksDB 10.9 or later, and this tilegraph was built "
                  "with {}.{}.{}",
                  ROCKSDB_MAJOR, ROCKSDB_MINOR, ROCKSDB_PATCH));
}

void RegisterBlockManager(rocksdb::ObjectLibrary* /*library*/) {}

rocksdb::Status SetBlockManager(std::string_view /*description*/,
                                rocksdb::ColumnFamilyOptions* /*options*/) {
  return CheckBlockCompressionSupport();
}

void ClearBlockManager(rocksdb::ColumnFamilyOptions* /*options*/) {}

}  // namespace tilegraph

#endif
