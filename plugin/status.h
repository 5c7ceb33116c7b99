#pragma once

#include <string_view>

#include <rocksdb/status.h>

#include "codec/result.h"

namespace tilegraph {

// `context` says what was being read or written.
rocksdb::Status ToStatus(const codec::Result& result, std::string_view context);

// Puts `context` before the message of an error, and keeps its code.
rocksdb::Status WithContext(const rocksdb::Status& status, std::string_view context);

// RocksDB refuses a compaction that the disk has no room for with a status that does not say so.
rocksdb::Status ExplainLackOfRoom(const rocksdb::Status& compacted);

}  // namespace tilegraph
