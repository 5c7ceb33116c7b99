// A remove of one parallel edge is written blind, so only the base's keys tell whether it removes
// the arc. This finds that out for a scan.

#pragma once

#include <functional>

#include "adapters/graph/records/record_scans.h"

namespace tilegraph {

// `removes` has only kRemoveKey. `on_emptied` is given each arc of the base that has no other key.
// `on_damage` is given each arc whose keys cannot be read.
rocksdb::Status FindEmptiedArcs(const Base& base, Direction side, rocksdb::Iterator* iterator,
                                ChangeCursor* removes,
                                const std::function<rocksdb::Status(Edge)>& on_emptied,
                                const std::function<void(Edge, const rocksdb::Status&)>& on_damage);

}  // namespace tilegraph
