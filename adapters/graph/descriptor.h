// The small record that says what a graph is, and which base it has.

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include <rocksdb/write_batch.h>

#include "codec/result.h"
#include "plugin/keys.h"
#include "tilegraph/bulk_loader.h"

namespace tilegraph {

inline constexpr uint8_t kMaxBucketBits = 20;

// What the fold that wrote a base has recorded about it.
struct BaseMetadata {
  friend bool operator==(const BaseMetadata&, const BaseMetadata&) = default;

  uint64_t arcs = 0;   // In all stored directions.
  uint64_t bytes = 0;  // Of all its values.
  uint64_t names = 0;  // It has those of the ids below this, unless they were erased.
  bool numbered = false;

  // Since the last load or repack, and since a bisection was last tried.
  uint64_t folds = 0;
  uint64_t changes_since_bisection = 0;

  // The LoadOptions of the last load or repack, which folds follow.
  uint64_t tile_arcs = LoadOptions().tile_arcs;
  uint64_t hub_tile_arcs = LoadOptions().hub_tile_arcs;
  uint64_t memory_bytes = LoadOptions().memory_bytes;
  bool reorder = false;

  uint64_t records = 0;  // In its property pages, in all stored directions.
};

struct Descriptor {
  static constexpr uint8_t kVersion = 3;

  void EncodeTo(std::string* out) const;
  codec::Result DecodeFrom(std::string_view bytes);

  rocksdb::Status AddToBatch(const Store& store, std::string_view graph,
                             rocksdb::WriteBatchBase* batch) const;

  bool has_legacy_tiles() const { return format1_grid || format2_shift; }
  bool has_in_tiles() const { return kind == GraphKind::kDirected; }
  bool IsNewerThan(const Descriptor& other) const {
    return std::tuple(epoch, version, schema.properties.size()) >
           std::tuple(other.epoch, other.version, other.schema.properties.size());
  }

  friend bool operator==(const Descriptor&, const Descriptor&) = default;

  uint8_t version = kVersion;
  GraphKind kind = GraphKind::kDirected;
  IdKind ids = IdKind::kNumber;

  // A dropped graph keeps its descriptor, so that a later graph of its name gets other keys.
  bool dropped = false;

  // Goes up with every base, drop and creation. `creation_epoch` is the graph's first epoch.
  uint64_t epoch = 0;
  uint64_t creation_epoch = 0;

  // Each direction has 2^bucket_bits live tiles, for as long as the graph exists. Earlier formats
  // imply this value.
  uint8_t bucket_bits = 12;

  // Set until the first fold of a graph of format 2. Its live tiles of that format hold
  // 2^format2_shift rows each.
  std::optional<uint8_t> format2_shift;

  // Set if the base is of format 1. Its tiles may then have deltas, and where no bounds say
  // otherwise they follow a grid of 2^format1_grid rows.
  std::optional<uint8_t> format1_grid;

  // Of the base's tile bounds. Unset if it has none.
  std::optional<uint64_t> bounds_checksum;

  std::optional<DeclaredVertices> declared;
  Schema schema = {};  // It only grows, and may do so within an epoch.
  BaseMetadata base;
};

// For messages: graph "g".
std::string DescribeGraph(std::string_view graph);
std::string DescribeArc(Edge arc);

}  // namespace tilegraph
