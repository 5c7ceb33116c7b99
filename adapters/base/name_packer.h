// Packs all names of a graph into the dictionary of a base, within a memory budget.

#pragma once

#include <functional>

#include "adapters/graph/descriptor.h"
#include "adapters/sort/name_runs.h"

namespace tilegraph {

// Visits names with their ids in bytewise order, until the visitor fails.
using NameWalk = std::function<rocksdb::Status(const NameVisitor& visit)>;

using EntryVisitor = std::function<rocksdb::Status(std::string_view key, std::string_view value)>;

// Gives `put` the values in the order of their keys, and adds what it has to say to `descriptor`.
// An id below `id_count` without a name is recorded as erased. Corruption unless the names are
// distinct, and so are their ids, all below `id_count`.
rocksdb::Status PackNames(std::string_view graph, const NameWalk& names, uint64_t id_count,
                          const LoadOptions& options, ScratchDirectory* scratch,
                          const EntryVisitor& put, Descriptor* descriptor);

}  // namespace tilegraph
