#pragma once

#include <string>

#include <rocksdb/env.h>

#include "tilegraph/block_compression.h"

namespace tilegraph {

// Recompress(), with all files reached through `env`, so that a test can cut the power.
rocksdb::Status RecompressIn(rocksdb::Env* env, const std::string& path,
                             const RecompressOptions& options, RecompressSummary* summary);

}  // namespace tilegraph
