// docs/format-blocks.md, "The plain block": RocksDB's data block, put together from its records.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tilegraph::reference {

struct Record {
  std::string key;  // With RocksDB's trailer.
  std::string value;
};

// The table options that show in a block's bytes.
struct Style {
  bool has_values_apart = false;
  bool shares_prefixes = true;
  uint64_t restart_interval = 16;
  uint64_t buckets = 0;
  uint64_t prefix_size = 0;
};

std::string BuildPlainBlock(const std::vector<Record>& records, const Style& style);

}  // namespace tilegraph::reference
