// Seeded random graphs of any size, in little memory and the same on every platform.

#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include <rocksdb/status.h>

#include "tilegraph/types.h"

namespace tilegraph::tools {

enum class GraphModel {
  kBlocks,  // A stochastic block model, whose communities are equal ranges of ids.
  kRmat,    // Chakrabarti, Zhan and Faloutsos, with Graph500's shares 0.57, 0.19, 0.19 and 0.05.
};

struct GeneratorOptions {
  GraphModel model = GraphModel::kBlocks;
  uint64_t vertices = 0;  // Ids are below this.
  uint64_t edges = 0;
  uint64_t seed = 1;
  bool undirected = false;  // Every edge has source < target.

  // For kBlocks. The share gives way where the edges would not fit otherwise.
  uint64_t blocks = 0;  // 0 means one for 1000 vertices, and at least 4.
  double inside = 0.9;  // The share of edges that stay in their community.
};

rocksdb::Status CheckGeneratorOptions(const GeneratorOptions& options);

// Gives exactly `edges` distinct edges, none a self-loop, unsorted, some thousands at a time.
// Stops at the first error from `take`.
rocksdb::Status GenerateEdges(const GeneratorOptions& options,
                              const std::function<rocksdb::Status(std::span<const Edge>)>& take);

}  // namespace tilegraph::tools
