// Sorts arcs by their bits, passing over those that all arcs share.

#pragma once

#include <cstdint>
#include <span>

#include <rocksdb/status.h>

#include "tilegraph/types.h"

namespace tilegraph {

// An arc whose ids both fit in 32 bits, with the source in the upper half.
using NarrowArc = uint64_t;

struct SortOptions {
  unsigned threads = 0;         // As for WorkQueue.
  bool targets_ascend = false;  // As they do in sorted arcs that were turned round.
};

// `spare` has room for as many arcs, and is overwritten.
rocksdb::Status RadixSort(std::span<NarrowArc> arcs, NarrowArc* spare, const SortOptions& options);
rocksdb::Status RadixSort(std::span<Edge> arcs, Edge* spare, const SortOptions& options);

}  // namespace tilegraph
