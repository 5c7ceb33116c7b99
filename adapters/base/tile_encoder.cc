#include "adapters/base/tile_encoder.h"

#include <fmt/core.h>

#include "codec/tile/value.h"
#include "plugin/column_family.h"

namespace tilegraph {

using rocksdb::Status;

Status CheckLoadOptions(const LoadOptions& options) {
  constexpr uint64_t kMaxArcsOption = uint64_t{1} << 24;
  constexpr size_t kMinMemoryBytes = size_t{64} << 10;
  for (const uint64_t arcs : {options.tile_arcs, options.hub_tile_arcs}) {
    if (arcs == 0 || arcs > kMaxArcsOption) {
      return Status::InvalidArgument(
          fmt::format("a tile holds 1 to {} arcs, not {}", kMaxArcsOption, arcs));
    }
  }
  if (options.memory_bytes < kMinMemoryBytes) {
    return Status::InvalidArgument("the memory budget must be at least 64 KiB");
  }
  if (options.codec && codec::FindBodyCodec(*options.codec) == nullptr) {
    return Status::InvalidArgument("unknown codec");
  }
  return Status::OK();
}

TileEncoder::TileEncoder(const Store& store, std::string graph, const LoadOptions& options)
    : graph_(std::move(graph)),
      codec_(options.codec),
      policy_(GetPolicy(store.db->GetOptions(store.column_family))) {}

Status TileEncoder::Encode(std::span<const Edge> arcs, std::string* value) const {
  const TileState tile{graph_, arcs.size(), std::nullopt, TileState::kBottomLevel};
  const Codec codec = codec_ ? *codec_ : policy_->BodyCodec(tile);
  if (codec::FindBodyCodec(codec) == nullptr) {
    return Status::InvalidArgument("the policy chose an unknown codec");
  }
  codec::EncodeTile(arcs, codec, value);
  return Status::OK();
}

}  // namespace tilegraph
