#include "adapters/blocks/block_options.h"

#include <algorithm>

#include "codec/block/learn/learn_encoder.h"
#include "plugin/compression_manager.h"
#include "tilegraph/block_compression.h"
#include "tilegraph/plugin.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

void BoundHeldBackBlocks(rocksdb::CompressionOptions* options) {
  if (options->max_dict_buffer_bytes == 0) {
    options->max_dict_buffer_bytes = codec::block::kMostLearnedBytes;
  }
}

}  // namespace

const rocksdb::BlockBasedTableOptions* FindTableOptions(
    const rocksdb::ColumnFamilyOptions& options) {
  const rocksdb::TableFactory* const factory = options.table_factory.get();
  if (factory == nullptr ||
      std::string_view(factory->Name()) != rocksdb::TableFactory::kBlockBasedTableName()) {
    return nullptr;
  }
  return factory->GetOptions<rocksdb::BlockBasedTableOptions>();
}

void CompressAllLevels(rocksdb::CompressionType type, rocksdb::ColumnFamilyOptions* options) {
  if (options->compression == rocksdb::kNoCompression) options->compression = type;
  if (options->bottommost_compression == rocksdb::kNoCompression) {
    options->bottommost_compression = type;
  }
  std::ranges::replace(options->compression_per_level, rocksdb::kNoCompression, type);
}

Status EnableBlockManager(std::string_view description, rocksdb::ColumnFamilyOptions* options) {
  TILEGRAPH_RETURN_IF_ERROR(CheckBlockCompressionSupport());
  RegisterPlugin();
  if (FindTableOptions(*options) == nullptr) {
    return Status::InvalidArgument("block compression needs RocksDB's block-based tables");
  }
  rocksdb::BlockBasedTableOptions table = *FindTableOptions(*options);
  if (table.block_align) {
    return Status::InvalidArgument("RocksDB cannot compress the blocks of block_align=true");
  }
  TILEGRAPH_RETURN_IF_ERROR(SetBlockManager(description, options));

  // Other column families may share the factory, so this one gets a new one.
  table.format_version = std::max(table.format_version, kMinBlockFormatVersion);
  options->table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  CompressAllLevels(rocksdb::kLZ4Compression, options);
  return Status::OK();
}

Status ConfigureBlockCompression(const BlockCompressionOptions& blocks,
                                 rocksdb::ColumnFamilyOptions* options) {
  TILEGRAPH_RETURN_IF_ERROR(EnableBlockManager(blocks.key_fields, options));
  rocksdb::BlockBasedTableOptions table = *FindTableOptions(*options);
  table.block_size = std::max<uint64_t>(table.block_size, blocks.least_block_size);

  // A dictionary that the cache evicts would be read again whole, for one block.
  rocksdb::PinningTier& pinning = table.metadata_cache_options.unpartitioned_pinning;
  if (table.cache_index_and_filter_blocks && pinning == rocksdb::PinningTier::kFallback) {
    pinning = rocksdb::PinningTier::kAll;
  }

  // RocksDB holds a file's first blocks back for us to learn from. Charged to the block cache, they
  // would push the host's data out of it at each compaction.
  using Decision = rocksdb::CacheEntryRoleOptions::Decision;
  Decision& charged =
      table.cache_usage_options
          .options_overrides[rocksdb::CacheEntryRole::kCompressionDictionaryBuildingBuffer]
          .charged;
  if (charged == Decision::kFallback) charged = Decision::kDisabled;
  BoundHeldBackBlocks(&options->compression_opts);
  BoundHeldBackBlocks(&options->bottommost_compression_opts);

  options->table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  return Status::OK();
}

}  // namespace tilegraph
