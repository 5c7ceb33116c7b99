#include "plugin/tile_merger.h"

#include <cstddef>
#include <exception>

#include "codec/tile/changes.h"
#include "codec/tile/live_tile.h"

namespace tilegraph {
namespace {

using codec::Result;

// A host's policy may return any number; raw is always right.
Codec KnownOrRaw(Codec codec) { return codec::FindBodyCodec(codec) ? codec : Codec::kRaw; }

// Whether to code the pending changes of a format-1 tile into its body. Every read of the tile runs
// the merge, so a merge recodes only once the tail is large. A compaction filter always does, since
// it sees a tile only after a whole compaction has left it unchanged.
bool ShouldSealTile(uint64_t arc_count, uint64_t change_count, bool in_compaction_filter) {
  constexpr uint64_t kMaxTailChanges = 1024;
  constexpr uint64_t kMinArcsPerTailChange = 16;
  if (change_count == 0) return false;
  return in_compaction_filter || change_count > kMaxTailChanges ||
         change_count > arc_count / kMinArcsPerTailChange;
}

}  // namespace

const std::unordered_map<std::string, rocksdb::OptionTypeInfo>* TileMerger::OptionTypes() {
  static const auto* const types = new std::unordered_map<std::string, rocksdb::OptionTypeInfo>{
      {"policy", rocksdb::OptionTypeInfo::AsCustomSharedPtr<CompressionPolicy>(
                     offsetof(TileMerger, policy), rocksdb::OptionVerificationType::kByName,
                     rocksdb::OptionTypeFlags::kCompareNever)}};
  return types;
}

Result TileMerger::JoinLive(std::span<const std::string_view> values, bool is_oldest,
                            std::string* joined) const try {
  codec::LiveTile tile;
  TILEGRAPH_RETURN_IF_ERROR(tile.Open(values, /*verify_checksums=*/true));
  return tile.Join(
      is_oldest, [this](uint64_t changes) { return KnownOrRaw(policy->DeltaCodec(changes)); },
      joined);
} catch (...) {
  return Result::InvalidArgument("an exception stopped the merge");
}

Result TileMerger::Join(std::span<const std::string_view> deltas, std::string* delta) const try {
  for (const std::string_view value : deltas) {
    TILEGRAPH_RETURN_IF_ERROR(codec::VerifyChecksum(value));
  }
  std::vector<EdgeChange> changes;
  TILEGRAPH_RETURN_IF_ERROR(codec::JoinDeltas(deltas, &changes));
  codec::EncodeDelta(changes, KnownOrRaw(policy->DeltaCodec(changes.size())), delta);
  return {};
} catch (...) {
  return Result::InvalidArgument("an exception stopped the merge");
}

Result TileMerger::Rewrite(std::string_view graph, std::span<const std::string_view> values,
                           std::optional<int> level, std::string* tile, Outcome* outcome) const
    try {
  codec::TileReader reader;
  TILEGRAPH_RETURN_IF_ERROR(reader.Open(values, /*verify_checksums=*/true));
  const codec::Body& body = reader.tile().body;
  std::vector<EdgeChange> changes;
  TILEGRAPH_RETURN_IF_ERROR(reader.NetChanges(&changes));

  const TileState state{graph, body.arcs() + changes.size(), body.codec(), level};
  const Codec codec = KnownOrRaw(policy->BodyCodec(state));
  const bool seal = ShouldSealTile(body.arcs(), changes.size(), level.has_value());
  // A delta that becomes a tile may have reached the last level, and no filter may ever see it.
  const bool recode =
      (level || reader.tile_is_stand_in()) && !body.empty() && codec != body.codec();
  // Only decoding shows whether a tile is empty.
  const bool may_be_empty = reader.tile().removes.arcs() >= body.arcs() && level &&
                            reader.tile().adds.empty() && reader.deltas().empty();
  *outcome = Outcome::kRewritten;
  if (seal || recode || may_be_empty) {
    std::vector<Edge> arcs;
    TILEGRAPH_RETURN_IF_ERROR(body.Decode(&arcs));
    codec::ApplyChanges(changes, &arcs);
    codec::EncodeTile(arcs, codec, tile);
    if (arcs.empty()) *outcome = Outcome::kEmpty;
  } else if (level && reader.deltas().empty()) {
    *outcome = Outcome::kUnchanged;
  } else {
    const Codec tail_codec = KnownOrRaw(policy->DeltaCodec(changes.size()));
    TILEGRAPH_RETURN_IF_ERROR(codec::EncodeTileWithTail(reader.tile(), changes, tail_codec, tile));
  }
  return {};
} catch (...) {
  return Result::InvalidArgument("an exception stopped the merge");
}

}  // namespace tilegraph
