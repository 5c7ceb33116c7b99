// What the migrations in both directions share.

#pragma once

#include <memory>

#include "adapters/base/throttled_writer.h"
#include "tilegraph/edge_keys.h"

namespace tilegraph::edge_keys {

// The keys between two reports of progress.
inline constexpr uint64_t kMigrationPage = uint64_t{1} << 16;

// InvalidArgument for a column family that is missing or holds graphs.
// ToEdgeKeys() writes this key first and deletes it last. It sorts before nearly all others.
inline constexpr std::string_view kIncompleteExportKey{"\0tilegraph: incomplete export", 29};

rocksdb::Status HasIncompleteExport(const EdgeKeyFamily& family, bool* found);

rocksdb::Status CheckPlainFamily(const EdgeKeyFamily& family);

// An iterator over all keys that leaves the cache alone.
std::unique_ptr<rocksdb::Iterator> ScanOnce(const EdgeKeyFamily& family);

}  // namespace tilegraph::edge_keys
