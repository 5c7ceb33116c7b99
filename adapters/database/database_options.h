// Works out the RocksDB options with which a Database opens its folder.

#pragma once

#include <string>
#include <vector>

#include <rocksdb/db.h>

#include "tilegraph/store.h"

namespace tilegraph {

struct OpenPlan {
  rocksdb::DBOptions db;
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  size_t graphs = 0;  // The place in `families` of the one that holds graphs.
};

rocksdb::Status PlanNewDatabase(const DatabaseOptions& options, OpenPlan* plan);

// Follows the database's OPTIONS file, so that a host's settings stay as they are.
rocksdb::Status PlanExistingDatabase(const DatabaseOptions& options, const std::string& path,
                                     OpenPlan* plan);

// For a job that ends at its first error. See error_recovery.h.
void TurnOffAutoResume(OpenPlan* plan);

}  // namespace tilegraph
