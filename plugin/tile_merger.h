// Joins and recodes the values under a tile's key as a policy directs. The merge operator and the
// compaction filter both work through it. Only a base of format 1 has deltas.

#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>

#include <rocksdb/utilities/options_type.h>

#include "codec/tile/format1/tile_reader.h"
#include "tilegraph/policy.h"

namespace tilegraph {

// Safe to use from many threads. An exception from the policy comes back as an error.
struct TileMerger {
  // For Configurable::RegisterOptions() and GetOptions(), which put the policy in the OPTIONS file.
  static const char* kName() { return "TileMerger"; }
  static const std::unordered_map<std::string, rocksdb::OptionTypeInfo>* OptionTypes();

  enum class Outcome { kUnchanged, kRewritten, kEmpty };

  // Appends one value with the effect of a live tile's `values`, as codec::LiveTile::Join() does.
  codec::Result JoinLive(std::span<const std::string_view> values, bool is_oldest,
                         std::string* joined) const;

  // Appends one delta with the effect of `deltas`, which are oldest first.
  codec::Result Join(std::span<const std::string_view> deltas, std::string* delta) const;

  // Makes one tile of `values`, which are as for TileReader::Open(). With a level, which only the
  // compaction filter knows, a tile that needs no work is left alone and nothing is appended.
  codec::Result Rewrite(std::string_view graph, std::span<const std::string_view> values,
                        std::optional<int> level, std::string* tile, Outcome* outcome) const;

  std::shared_ptr<CompressionPolicy> policy;
};

}  // namespace tilegraph
