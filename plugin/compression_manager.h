// Block compression as RocksDB's CompressionManager. That interface is experimental, and changes
// between releases, so no other file names it.

#pragma once

#include <string_view>

#include <rocksdb/options.h>
#include <rocksdb/utilities/object_registry.h>

namespace tilegraph {

// In option strings, and in each table file, which finds its decoder by it. It can never change.
inline constexpr char kBlockManagerName[] = "tilegraph";

// The first format_version whose table files record the manager that wrote them.
inline constexpr uint32_t kMinBlockFormatVersion = 7;

// NotSupported, with the release that is needed, if this RocksDB is too old.
rocksdb::Status CheckBlockCompressionSupport();

void RegisterBlockManager(rocksdb::ObjectLibrary* library);

// Fails if the description is malformed, or the host has a manager with a format of its own.
rocksdb::Status SetBlockManager(std::string_view description,
                                rocksdb::ColumnFamilyOptions* options);

// Leaves any other manager in place.
void ClearBlockManager(rocksdb::ColumnFamilyOptions* options);

}  // namespace tilegraph
