#include "adapters/upkeep/tile_sweep.h"

#include <algorithm>
#include <cassert>
#include <set>

#include "adapters/graph/graph_scanner.h"

namespace tilegraph {

using rocksdb::Status;

Status SweepBands(const GraphSnapshot& graph, Direction direction, const BandVisitor& visit,
                  Damage* damage) {
  // One tile of a reordered base spoils many bands, and one piece of a numbering both directions.
  std::set<std::string> known(damage->messages.begin(), damage->messages.end());
  GraphScanner scanner(graph.graph(), graph.view(), direction);
  while (true) {
    Band band;
    bool found = false;
    Status status = scanner.Next(&band, &found);
    if (status.IsCorruption()) {
      if (band.span) damage->spans.push_back(*band.span);
      if (band.live_damage != nullptr) damage->live_tiles.push_back(*band.live_damage);
      damage->in_numbering = damage->in_numbering || (!band.span && band.live_damage == nullptr);
      if (known.insert(MessageOf(status)).second) damage->messages.push_back(MessageOf(status));
    } else if (found) {
      assert(std::ranges::is_sorted(band.arcs));
      TILEGRAPH_RETURN_IF_ERROR(visit(band));
    } else {
      return status;
    }
  }
}

std::string MessageOf(const Status& status) {
  return status.getState() != nullptr ? status.getState() : status.ToString();
}

}  // namespace tilegraph
