// Writes the pages and the directories of a base's records.

#pragma once

#include "adapters/base/name_packer.h"
#include "adapters/graph/records/record_scans.h"

namespace tilegraph {

// Gives the row number of each of the ascending sources of one direction.
using RowNumbering = std::function<rocksdb::Status(VertexId source, uint64_t* row)>;

// Adds the records and their bytes to the metadata of `descriptor`, whose schema they have.
rocksdb::Status WriteRecordPages(std::string_view graph, RecordSource* source,
                                 const RowNumbering& get_row, const LoadOptions& options,
                                 const EntryVisitor& put, Descriptor* descriptor);

}  // namespace tilegraph
