// The workload "blocks": one key per edge, in the layouts of real stores, under block compression
// and under RocksDB's own.

#pragma once

#include <string>
#include <vector>

#include "tools/cli/verb.h"

namespace tilegraph::bench {

struct BlockChoices {
  // Adds the flags that change them.
  void Declare(tools::Syntax* syntax);

  std::vector<std::string> layouts = {"dense", "hashed", "uuid", "cozo", "nebula"};
  std::vector<std::string> compressions = {"tilegraph",    "zstd",    "lz4",
                                           "tilegraph-4k", "zstd-4k", "lz4-4k"};
};

}  // namespace tilegraph::bench
