// The keys and values of many kinds of store, and RocksDB's data blocks for them.

#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tilegraph/types.h"

namespace tilegraph::test {

struct KeyValue {
  auto operator<=>(const KeyValue&) const = default;

  std::string key, value;
};

// Those of graph stores, and those of other data.
std::span<const std::string_view> GraphLayouts();
std::span<const std::string_view> OtherLayouts();

// A graph with hubs, with each edge in both directions, in no order.
std::vector<Edge> SkewedArcs(uint64_t vertices, size_t edges);

// Ascending, with distinct keys. A layout that is no graph's takes the arcs as random numbers.
std::vector<KeyValue> LayOut(std::string_view layout, std::span<const Edge> arcs);

struct BlockOptions {
  size_t block_size = 16 << 10;
  size_t restart_interval = 16;
  bool shares_prefixes = true;
  bool values_apart = false;
  bool sequence_numbers = false;  // Otherwise they are 0, as in a database's last level.
  bool common_prefix = false;     // As with format_version 8.
};

// Written from RocksDB's description of its format, and without the code under test.
std::vector<std::string> MakeBlocks(std::span<const KeyValue> entries,
                                    const BlockOptions& options = {});

inline std::vector<std::string_view> ViewsOf(const std::vector<std::string>& strings) {
  return {strings.begin(), strings.end()};
}

}  // namespace tilegraph::test
