// For hosts that keep one key per edge: migration to a graph and back. See docs/edge-keys.md.

#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "tilegraph/bulk_loader.h"
#include "tilegraph/export.h"
#include "tilegraph/graph.h"

namespace tilegraph {

enum class ByteOrder : uint8_t { kBigEndian = 0, kLittleEndian = 1 };

// An unsigned vertex id inside a key.
struct EdgeKeyField {
  size_t offset = 0;
  size_t width = 8;  // 1 to 8 bytes.
  ByteOrder order = ByteOrder::kBigEndian;
};

// A key fits if it is as long as `pattern`, and equal to it outside the two fields.
struct EdgeKeyFormat {
  std::string pattern = std::string(16, '\0');
  EdgeKeyField source{.offset = 0};
  EdgeKeyField target{.offset = 8};
};

// As text, a format is its parts in key order: "0x45,source:8,0x0001,target:4le".
TILEGRAPH_API rocksdb::Status ParseEdgeKeyFormat(std::string_view text, EdgeKeyFormat* format);
TILEGRAPH_API rocksdb::Status PrintEdgeKeyFormat(const EdgeKeyFormat& format, std::string* text);

// A column family of a host's own keys. Owns nothing.
struct EdgeKeyFamily {
  rocksdb::DB* db = nullptr;
  rocksdb::ColumnFamilyHandle* column_family = nullptr;
};

// What becomes of keys that do not fit, and of values that are not empty.
enum class OtherKeys : uint8_t {
  kRefuse = 0,
  kLeaveOut = 1,  // Takes the topology alone.
  kKeep = 2,      // Stores them beside the tiles, for ToEdgeKeys().
};

struct FromEdgeKeysOptions {
  EdgeKeyFormat format;
  OtherKeys other_keys = OtherKeys::kRefuse;
  GraphOptions graph;
  LoadOptions load;
};

struct ToEdgeKeysOptions {
  // Unset means the format that is stored with the graph, or else the default one.
  std::optional<EdgeKeyFormat> format;
  ProgressCallback progress;

  // Edge keys hold no properties or parallel edges. If false, a graph that has a schema is refused.
  bool drop_properties = false;
};

struct MigrationSummary {
  uint64_t edge_keys = 0;   // Keys that fit.
  uint64_t values = 0;      // Those of them whose value is not empty.
  uint64_t other_keys = 0;  // Keys that do not fit.
};

// Makes a new graph from one state of `from`, which stays as it is, and stores the format with it.
// After a failure the graph does not exist. `summary` may be null.
TILEGRAPH_API rocksdb::Status FromEdgeKeys(const EdgeKeyFamily& from, const Store& to,
                                           const FromEdgeKeysOptions& options,
                                           MigrationSummary* summary);

// Writes a key for each arc, and the keys that were kept, to an empty column family. Until the
// last key is written, that also holds the key "\0tilegraph: incomplete export". FromEdgeKeys()
// refuses such a column family, and this call replaces all its keys. `summary` may be null.
TILEGRAPH_API rocksdb::Status ToEdgeKeys(const Graph& from, const EdgeKeyFamily& to,
                                         const ToEdgeKeysOptions& options,
                                         MigrationSummary* summary);

}  // namespace tilegraph
