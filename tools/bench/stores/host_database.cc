#include "tools/bench/stores/host_database.h"

#include <cassert>
#include <utility>

#include <rocksdb/cache.h>
#include <rocksdb/convenience.h>
#include <rocksdb/utilities/optimistic_transaction_db.h>
#include <rocksdb/utilities/transaction_db.h>
#include <rocksdb/version.h>

#include "tilegraph/plugin.h"

namespace tilegraph::bench {
namespace {

// The tiles are in the default column family.
class TileHost final : public Database {
 public:
  explicit TileHost(std::unique_ptr<rocksdb::DB> db) : db_(std::move(db)) {}

  Store store() const override { return {db_.get(), db_->DefaultColumnFamily()}; }

  rocksdb::ColumnFamilyHandle* FindColumnFamily(const std::string& name) const override {
    return name == rocksdb::kDefaultColumnFamilyName ? db_->DefaultColumnFamily() : nullptr;
  }

  Status Close() override {
    RETURN_IF_FAILED(db_->Flush({}));
    return std::exchange(db_, nullptr)->Close();
  }

 private:
  std::unique_ptr<rocksdb::DB> db_;
};

// Takes what an Open() has made, which is null after a failure.
template <typename Db, typename Open>
Status OpenAs(std::unique_ptr<rocksdb::DB>* db, Open open) {
  Db* opened = nullptr;
  Status status = open(&opened);
  db->reset(opened);
  return status;
}

}  // namespace

Status OpenHostDatabase(Transactions transactions, const rocksdb::DBOptions& options,
                        const std::string& path,
                        const std::vector<rocksdb::ColumnFamilyDescriptor>& families,
                        std::vector<rocksdb::ColumnFamilyHandle*>* handles,
                        std::unique_ptr<rocksdb::DB>* db) {
  if (transactions == Transactions::kPessimistic) {
    return OpenAs<rocksdb::TransactionDB>(db, [&](auto** opened) {
      return rocksdb::TransactionDB::Open(options, {}, path, families, handles, opened);
    });
  }
  if (transactions == Transactions::kOptimistic) {
    return OpenAs<rocksdb::OptimisticTransactionDB>(db, [&](auto** opened) {
      return rocksdb::OptimisticTransactionDB::Open(options, path, families, handles, opened);
    });
  }
#if ROCKSDB_MAJOR >= 11
  return rocksdb::DB::Open(options, path, families, handles, db);
#else
  return OpenAs<rocksdb::DB>(db, [&](auto** opened) {
    return rocksdb::DB::Open(options, path, families, handles, opened);
  });
#endif
}

Status OpenTileHost(Transactions transactions, const DatabaseOptions& options,
                    const std::string& path, std::unique_ptr<Database>* database) {
  PluginOptions plugin;
  plugin.block_cache = rocksdb::NewLRUCache(options.cache_bytes);
  if (!options.policy.empty()) {
    RETURN_IF_FAILED(CompressionPolicy::CreateFromString({}, options.policy, &plugin.policy));
  }
  rocksdb::ColumnFamilyDescriptor family;
  ConfigureColumnFamily(plugin, &family.options);
  rocksdb::DBOptions db_options;
  db_options.create_if_missing = true;
  std::vector<rocksdb::ColumnFamilyHandle*> handles;
  std::unique_ptr<rocksdb::DB> db;
  RETURN_IF_FAILED(OpenHostDatabase(transactions, db_options, path, {family}, &handles, &db));
  // The database has a handle of its own for this column family.
  RETURN_IF_FAILED(db->DestroyColumnFamilyHandle(handles[0]));
  *database = std::make_unique<TileHost>(std::move(db));
  return Status::OK();
}

std::unique_ptr<rocksdb::Transaction> BeginTransaction(Transactions transactions, rocksdb::DB* db) {
  assert(transactions != Transactions::kNone);
  return std::unique_ptr<rocksdb::Transaction>(
      transactions == Transactions::kPessimistic
          ? static_cast<rocksdb::TransactionDB*>(db)->BeginTransaction({})
          : static_cast<rocksdb::OptimisticTransactionDB*>(db)->BeginTransaction({}));
}

}  // namespace tilegraph::bench
