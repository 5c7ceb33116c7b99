// Tries the numberings on samples of a graph, and picks the smallest, its own cost included.

#pragma once

#include <memory>

#include "adapters/base/renumbering.h"
#include "adapters/base/tile_encoder.h"

namespace tilegraph {

// Among those that keep the order of the rows. Leaves `choice` null for the host's own ids.
rocksdb::Status ChooseNumbering(const VertexStatistics& statistics, GraphKind kind,
                                const TileEncoder& encoder, unsigned threads,
                                std::unique_ptr<Renumbering>* choice);

// Adds the size of the tile that `arcs` make under `numbering`, which may be null, to `bytes`.
rocksdb::Status MeasureTile(std::vector<Edge> arcs, const Renumbering* numbering,
                            const TileEncoder& encoder, uint64_t* bytes);

}  // namespace tilegraph
