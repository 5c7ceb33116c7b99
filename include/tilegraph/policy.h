// The compression policy decides how tiles are coded and when they are recoded. RocksDB's own
// flushes and compactions consult it. See docs/policy.md.

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <rocksdb/convenience.h>
#include <rocksdb/customizable.h>
#include <rocksdb/status.h>

#include "tilegraph/export.h"
#include "tilegraph/types.h"

namespace tilegraph {

// What a policy knows about the tile that it is asked about.
struct TileState {
  // Stands for a load or fold, which writes data as if it had sunk all the way.
  static constexpr int kBottomLevel = 1 << 20;

  std::string_view graph;
  uint64_t arcs = 0;           // For a tile of format 1, plus one for each pending change.
  std::optional<Codec> codec;  // The body's; unset if there is no body yet.
  std::optional<int> level;    // Being compacted; unset in a merge, which RocksDB does not tell.
};

// Implementations must be safe to call from many threads. To survive the OPTIONS file, register a
// factory for Name() in rocksdb::ObjectLibrary::Default().
class TILEGRAPH_API CompressionPolicy : public rocksdb::Customizable {
 public:
  static const char* Type() { return "TilegraphCompressionPolicy"; }

  // Takes the fields of PolicyOptions ("settled_codec=kt-seq;settled_level=2"), or "id=NAME;..."
  // for a registered policy.
  static rocksdb::Status CreateFromString(const rocksdb::ConfigOptions& config,
                                          const std::string& value,
                                          std::shared_ptr<CompressionPolicy>* policy);

  // The codec for `changes` inserts and deletes that wait for a fold.
  virtual Codec DeltaCodec(uint64_t changes) const = 0;

  // The codec that the body should have. Compaction recodes a body that has another.
  virtual Codec BodyCodec(const TileState& tile) const = 0;
};

struct PolicyOptions {
  // For small deltas and tiles, and for tiles that have not reached `settled_level`.
  Codec young_codec = Codec::kRaw;
  Codec settled_codec = Codec::kKt;

  // Tiles compacted out of this level or a deeper one are settled, and so are newly folded ones.
  int settled_level = 0;

  // A tile with fewer arcs stays young, since its model would cost more than it saves.
  uint64_t min_settled_arcs = 64;

  // So does a delta with fewer changes, since every query of its tile has to read it.
  uint64_t min_settled_changes = 16384;
};

TILEGRAPH_API rocksdb::Status NewCompressionPolicy(const PolicyOptions& options,
                                                   std::shared_ptr<CompressionPolicy>* policy);

}  // namespace tilegraph
