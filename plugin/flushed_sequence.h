// The newest sequence number that a column family's table files include. A compaction into the last
// level zeroes sequence numbers, so its output carries that of its input as a table property.

#pragma once

#include <cstdint>

#include <rocksdb/compaction_filter.h>
#include <rocksdb/listener.h>
#include <rocksdb/table_properties.h>

#include "tilegraph/store.h"

namespace tilegraph {

// Call these on the thread that builds a compaction's output files. Newer releases of RocksDB
// describe the inputs to the compaction filter, and older ones only to a listener.
void RecordCompactionInputs(const rocksdb::CompactionFilter::Context& context);
void RecordCompactionInputs(rocksdb::DB* db, const rocksdb::CompactionJobInfo& job);
void ClearCompactionInputs();

// Adds the property to a file whose own entries end at `max_sequence`, if the inputs had newer
// ones.
void AddFlushedSequence(uint64_t max_sequence, rocksdb::UserCollectedProperties* properties);

rocksdb::Status GetFlushedSequence(const Store& store, uint64_t* sequence);

}  // namespace tilegraph
