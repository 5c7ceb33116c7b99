// A scan of one direction that goes on behind damage.

#pragma once

#include <functional>
#include <string>
#include <vector>

#include "adapters/base/graph_snapshot.h"
#include "adapters/graph/base_scanner.h"

namespace tilegraph {

struct Damage {
  bool HasLostRows() const { return !spans.empty() || !live_tiles.empty(); }

  std::vector<TileSpan> spans;  // Of the cells that could not be read, ascending.
  bool in_numbering = false;    // Then the arcs of some vertices are missing from all over.
  std::vector<std::string> messages;
  std::vector<LiveDamage> live_tiles = {};
};

using BandVisitor = std::function<rocksdb::Status(const Band& band)>;

// Gives `visit` each band that can be read, and adds the others to `damage`. Any other error ends
// the sweep.
rocksdb::Status SweepBands(const GraphSnapshot& graph, Direction direction,
                           const BandVisitor& visit, Damage* damage);

// The message of a status, without the name of its code.
std::string MessageOf(const rocksdb::Status& status);

}  // namespace tilegraph
