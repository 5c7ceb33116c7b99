#pragma once

#include "adapters/graph/graph_cache.h"

namespace tilegraph {

// What queries have derived from one row's live changes, as an entry of the cache. It is valid
// until the write tracker reports a later write to the row.
struct RowEntry : GraphCache::Value {
  uint64_t epoch = 0;           // Of the base that the changes lie over.
  uint64_t sequence = 0;        // It includes all writes up to this one.
  uint64_t clean_sequence = 0;  // That of the base's CleanRows when the changes were read.
  bool has_records = false;     // It is for a graph with properties.
};

}  // namespace tilegraph
