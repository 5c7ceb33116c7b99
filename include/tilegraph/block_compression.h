// Compresses the table blocks of any column family, and those of edge keys several times better
// than zstd. The host's keys, values and calls stay as they are. A process without this library
// cannot read such blocks. docs/block-compression.md is the manual.
//
// All of this needs RocksDB 10.9 or later. On an older one, each call returns NotSupported.

#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <rocksdb/options.h>

#include "tilegraph/bulk_loader.h"
#include "tilegraph/export.h"

namespace tilegraph {

struct BlockCompressionOptions {
  // The fields of the keys, such as "id16,x056b6e6f7773,id16". Empty means that they are learned.
  std::string key_fields;

  // A column family with smaller blocks gets this size.
  size_t least_block_size = size_t{16} << 10;
};

// Sets compression_manager=tilegraph, and what it needs of the table and compression options. Call
// it after the host has set those. Leaves `options` as they were if it fails.
TILEGRAPH_API rocksdb::Status ConfigureBlockCompression(const BlockCompressionOptions& blocks,
                                                        rocksdb::ColumnFamilyOptions* options);

// The table files of one column family.
struct BlockEstimate {
  std::string column_family;
  std::string manager;                    // The compression_manager in its OPTIONS file, if any.
  std::vector<std::string> compressions;  // Those that its files were written with.

  uint64_t sst_bytes = 0;  // Now. The others are after a full compaction.
  uint64_t zstd_bytes = 0;
  uint64_t tilegraph_bytes = 0;
  uint64_t dictionary_bytes = 0;  // The memory that tilegraph's dictionaries would take.

  std::vector<std::string> fields;  // Of each shape of record that was found.
};

// Samples any RocksDB database, even one that is in use, and changes none of its files.
TILEGRAPH_API rocksdb::Status EstimateBlockCompression(const std::string& path,
                                                       const ProgressCallback& progress,
                                                       std::vector<BlockEstimate>* estimates);

enum class BlockCompression { kTilegraph, kZstd, kLz4 };

struct RecompressOptions {
  BlockCompression with = BlockCompression::kTilegraph;
  std::string wal_dir;  // As in DatabaseOptions.
  ProgressCallback progress;
};

struct RecompressSummary {
  uint64_t bytes_before = 0;  // Of all table files.
  uint64_t bytes_after = 0;
};

// Rewrites all table files of a closed database, by RocksDB's own compaction. If it is cancelled or
// killed, nothing is lost, and calling it again finishes the work. It refuses, before any change, a
// database whose data or options it could not keep.
TILEGRAPH_API rocksdb::Status Recompress(const std::string& path, const RecompressOptions& options,
                                         RecompressSummary* summary);

}  // namespace tilegraph
