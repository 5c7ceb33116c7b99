// Stores one graph in every way that we know, and measures each.

#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "tilegraph/types.h"
#include "tools/cli/errors.h"

namespace tilegraph::tools {

struct StoredSize {
  uint64_t bytes = 0;
  double write_seconds = 0;
  double read_seconds = 0;  // For all edges.
};

// One way to store the graph. It reads the graph back, and fails with Corruption if that differs.
// InvalidArgument means that it does not take such a graph.
struct Storage {
  std::string family;
  std::string name;
  std::function<Status(StoredSize*)> measure;
};

// `edges` are ascending and distinct, and `arcs` are the same with an undirected edge both ways.
// Neither is empty, and both outlive the result.
std::vector<Storage> AllStorages(bool undirected, std::span<const Edge> edges,
                                 std::span<const Edge> arcs);

}  // namespace tilegraph::tools
