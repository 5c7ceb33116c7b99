// Gives a base the order of a bisection: a fresh one, or the one of the base before it.

#pragma once

#include "adapters/base/numbering_choice.h"
#include "adapters/graph/base.h"

namespace tilegraph {

// Replaces `choice`, which may be null, if a bisection fits the memory and makes the graph smaller.
rocksdb::Status TryBisection(const VertexStatistics& statistics, GraphKind kind,
                             const LoadOptions& options, const TileEncoder& encoder,
                             ArcSource* source, std::unique_ptr<Renumbering>* choice);

// Keeps the leaves of a base that was bisected, and puts the vertices that it lacks into a last
// one.
rocksdb::Status KeepBisection(const VertexStatistics& statistics, const Base& old,
                              const KeySource& keys, std::unique_ptr<Renumbering>* choice);

}  // namespace tilegraph
