// Iterates over a memtable whose skip list has only the first entry of each live tile.

#pragma once

#include <rocksdb/memtablerep.h>

#include "plugin/live_entries.h"

namespace tilegraph {

// As MemTableRep::GetIterator(): the caller deletes the result, or with `is_in_arena` only calls
// its destructor.
rocksdb::MemTableRep::Iterator* NewMemtableIterator(rocksdb::MemTableRep* skip_list,
                                                    const LiveEntries& live_entries,
                                                    bool is_in_arena);

}  // namespace tilegraph
