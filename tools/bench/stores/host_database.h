// Opens RocksDB as a host does: plain, or for one of the two kinds of transaction.

#pragma once

#include <memory>
#include <string>
#include <vector>

#include <rocksdb/utilities/transaction.h>

#include "tilegraph/store.h"
#include "tools/bench/stores/graph_store.h"

namespace tilegraph::bench {

// All that concerns transactions is left at RocksDB's defaults.
Status OpenHostDatabase(Transactions transactions, const rocksdb::DBOptions& options,
                        const std::string& path,
                        const std::vector<rocksdb::ColumnFamilyDescriptor>& families,
                        std::vector<rocksdb::ColumnFamilyHandle*>* handles,
                        std::unique_ptr<rocksdb::DB>* db);

// Database::Open() for a host with transactions, which that function does not offer. Of `options`
// it takes the policy and the cache size.
Status OpenTileHost(Transactions transactions, const DatabaseOptions& options,
                    const std::string& path, std::unique_ptr<Database>* database);

// `db` was opened for these `transactions`.
std::unique_ptr<rocksdb::Transaction> BeginTransaction(Transactions transactions, rocksdb::DB* db);

}  // namespace tilegraph::bench
