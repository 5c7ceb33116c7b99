#include "tools/bench/stores/graph_store.h"

#include <charconv>

#include <fmt/core.h>

#include "tools/bench/split.h"
#include "tools/bench/stores/edge_key_store.h"
#include "tools/bench/stores/tile_store.h"
#include "tools/bench/stores/vertex_list_store.h"

namespace tilegraph::bench {
namespace {

// What follows a store's name, between colons.
using Variant = std::span<const std::string>;

// The factories below return null for a variant that they do not know.
std::unique_ptr<GraphStore> NewTileVariant(Variant variant, StoreSettings settings) {
  if (variant.size() > 2) return nullptr;
  if (!variant.empty()) {
    if (!CodecFromName(variant[0])) return nullptr;
    settings.policy +=
        (settings.policy.empty() ? "settled_codec=" : ";settled_codec=") + variant[0];
  }
  if (variant.size() == 2) {
    const char* const end = variant[1].data() + variant[1].size();
    const auto parsed = std::from_chars(variant[1].data(), end, settings.load.tile_arcs);
    if (parsed.ec != std::errc() || parsed.ptr != end) return nullptr;
  }
  return NewTileStore(settings);
}

template <typename Baseline>
std::unique_ptr<GraphStore> NewBaselineVariant(Variant variant, StoreSettings settings) {
  const std::string name = variant.empty() ? "lz4" : variant[0];
  const char* const compression = name == "none"     ? "kNoCompression"
                                  : name == "snappy" ? "kSnappyCompression"
                                  : name == "lz4"    ? "kLZ4Compression"
                                  : name == "zstd"   ? "kZSTD"
                                                     : nullptr;
  if (compression == nullptr || variant.size() > 1) return nullptr;
  settings.baseline_options =
      fmt::format("compression={};{}", compression, settings.baseline_options);
  return std::make_unique<Baseline>(settings);
}

struct StoreFactory {
  const char* name;
  const char* variants;
  std::unique_ptr<GraphStore> (*make)(Variant, StoreSettings);
};

constexpr StoreFactory kStoreFactories[] = {
    {"tilegraph", "[:CODEC[:TILE_ARCS]]", NewTileVariant},
    {"edge-key", "[:none|snappy|lz4|zstd]", NewBaselineVariant<EdgeKeyStore>},
    {"edge-key-pooled", "[:...]", NewBaselineVariant<PooledEdgeKeyStore>},
    {"vertex-list", "[:...]", NewBaselineVariant<VertexListStore>},
};

}  // namespace

Status NewStore(const std::string& name, const StoreSettings& settings,
                std::unique_ptr<GraphStore>* store) {
  const std::vector<std::string> parts = SplitAt(':', name);
  store->reset();
  for (const StoreFactory& factory : kStoreFactories) {
    if (parts[0] == factory.name) *store = factory.make(Variant(parts).subspan(1), settings);
  }
  if (*store) return Status::OK();
  return Status::InvalidArgument(
      fmt::format("there is no store {}; choose from {}", tools::Excerpt(name), StoreNames()));
}

std::string StoreNames() {
  std::string names;
  for (const StoreFactory& factory : kStoreFactories) {
    names += fmt::format("{}{}{}", names.empty() ? "" : ", ", factory.name, factory.variants);
  }
  return names;
}

}  // namespace tilegraph::bench
