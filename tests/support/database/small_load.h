// Bulk loads with tiles so small that a graph of a few thousand edges has many, and hubs.

#pragma once

#include <optional>
#include <span>

#include "codec/result.h"
#include "tilegraph/bulk_loader.h"

namespace tilegraph::test {

inline constexpr uint64_t kHubTileArcs = 512;

inline LoadOptions SmallTiles(std::optional<Codec> codec = std::nullopt) {
  LoadOptions options;
  options.memory_bytes = size_t{16} << 20;
  options.threads = 1;
  options.tile_arcs = 256;
  options.hub_tile_arcs = kHubTileArcs;
  options.codec = codec;
  return options;
}

inline rocksdb::Status LoadInSmallTiles(const Graph& graph, std::span<const Edge> edges,
                                        std::optional<Codec> codec = std::nullopt) {
  GraphOptions options;
  options.name = graph.name();
  std::unique_ptr<BulkLoader> loader;
  TILEGRAPH_RETURN_IF_ERROR(BulkLoader::Start(graph.store(), options, SmallTiles(codec), &loader));
  TILEGRAPH_RETURN_IF_ERROR(loader->Add(edges));
  return loader->Finish(nullptr);
}

}  // namespace tilegraph::test
