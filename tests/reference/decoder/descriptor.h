// docs/format.md, "The descriptor": the record that says which keys make up a graph.

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tilegraph::reference {

struct Property {
  enum Type : uint8_t {
    kBool = 0,
    kInt64 = 1,
    kFloat64 = 2,
    kTimestamp = 3,
    kString = 4,
    kBytes = 5
  };

  Type type = kBool;
  std::string name;
};

// docs/format-properties.md, "The schema".
struct Schema {
  uint64_t base_record_count = 0;
  std::optional<size_t> edge_key;  // An index into `properties`.
  std::vector<Property> properties;
};

struct Descriptor {
  enum Kind : uint8_t { kDirected = 0, kOutOnly = 1, kUndirected = 2 };

  struct Declared {
    uint64_t first = 0;
    uint64_t count = 0;
  };

  struct Metadata {
    uint64_t arcs = 0;
    uint64_t bytes = 0;
    uint64_t names = 0;
    uint64_t folds = 0;
    uint64_t changes = 0;
    uint64_t tile_arcs = 0;
    uint64_t hub_tile_arcs = 0;
    uint64_t memory_bytes = 0;
  };

  unsigned version = 0;
  bool is_dropped = false;
  bool has_numbering = false;
  bool folds_reorder = false;
  Kind kind = kDirected;
  bool has_names = false;
  unsigned bucket_bits = 0;
  uint64_t epoch = 0;
  uint64_t creation_epoch = 0;
  std::optional<uint64_t> bounds_hash;
  std::optional<Declared> declared;
  std::optional<unsigned> grid;   // Set if the base is of format 1.
  std::optional<unsigned> shift;  // Set if the graph has live tiles of format 2.
  Metadata metadata;              // All 0 if the descriptor has none.
  Schema schema;                  // Without properties if the descriptor has none.
};

Descriptor DecodeDescriptor(std::string_view value);

}  // namespace tilegraph::reference
