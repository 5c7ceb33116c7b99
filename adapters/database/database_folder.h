// Looks at a database's folder before it is opened, since RocksDB's own Open() leaves files behind
// even when it fails.

#pragma once

#include <string>
#include <vector>

#include <rocksdb/env.h>

namespace tilegraph {

// Clears `exists` if a database could be made at `path`. Fails if something else is there.
rocksdb::Status FindDatabase(rocksdb::Env* env, const std::string& path, bool* exists);

// Fails if the database is open for writing.
rocksdb::Status CheckNotLocked(rocksdb::Env* env, const std::string& path);

// The names in `folder` that end in `suffix`, in order. Empty if it cannot be read.
std::vector<std::string> ListFiles(rocksdb::Env* env, const std::string& folder,
                                   std::string_view suffix);

}  // namespace tilegraph
