// Knows which layouts of live tiles a graph has keys in. Only a batch that was filled by release
// 2.0, or for a graph with another bucket count, writes to any but the graph's own.

#pragma once

#include <atomic>
#include <cstdint>

#include "adapters/graph/live_layout.h"
#include "adapters/graph/view_reader.h"
#include "plugin/write_tracker.h"

namespace tilegraph {

// Thread-safe. It may include a layout that has no keys.
class StoredLayouts {
 public:
  // `graph` and `descriptor` outlive it.
  StoredLayouts(std::string_view graph, const Descriptor& descriptor);

  // Adds the layouts of all writes that have been published. `writes` is null without a tracker,
  // and `secondary` unless the store is a secondary instance.
  rocksdb::Status Update(const Store& store, rocksdb::ReadTier read_tier, const GraphWrites* writes,
                         SecondaryReader* secondary);

  bool has_format2() const { return (mask_ & kFormat2LayoutBit) != 0; }

  // Corruption if the row may have changes in a tile of another bucket count. Nothing records their
  // order among the graph's own changes, so they cannot be applied.
  rocksdb::Status CheckRow(const ViewReader& reader, Direction side, VertexId row) const;

 private:
  rocksdb::Status SearchKeys(const ViewReader& reader);

  const std::string_view graph_;
  const Descriptor& descriptor_;
  std::atomic<uint32_t> mask_;  // As GraphWrites::layout_mask().
  std::atomic<uint64_t> searched_version_ = UINT64_MAX;
};

}  // namespace tilegraph
