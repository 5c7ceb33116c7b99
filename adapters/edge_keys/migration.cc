#include "adapters/edge_keys/migration.h"

#include <fmt/core.h>

#include "adapters/graph/graph_impl.h"
#include "adapters/graph/host_settings.h"
#include "plugin/column_family.h"

namespace tilegraph::edge_keys {

using rocksdb::Status;

Status HasIncompleteExport(const EdgeKeyFamily& family, bool* found) {
  std::string value;
  const Status status = family.db->Get({}, family.column_family, kIncompleteExportKey, &value);
  *found = status.ok();
  return status.IsNotFound() ? Status::OK() : status;
}

Status CheckPlainFamily(const EdgeKeyFamily& family) {
  if (family.db == nullptr || family.column_family == nullptr) {
    return Status::InvalidArgument("the edge keys lack their database or column family");
  }
  if (!HasTileComparator(family.db->GetOptions(family.column_family))) return Status::OK();
  return Status::InvalidArgument(fmt::format("column family \"{}\" holds graphs, not edge keys",
                                             family.column_family->GetName()));
}

std::unique_ptr<rocksdb::Iterator> ScanOnce(const EdgeKeyFamily& family) {
  rocksdb::ReadOptions options;
  options.total_order_seek = true;
  options.fill_cache = false;
  return std::unique_ptr<rocksdb::Iterator>(family.db->NewIterator(options, family.column_family));
}

}  // namespace tilegraph::edge_keys
