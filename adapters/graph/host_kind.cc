#include "adapters/graph/host_kind.h"

#include <cstdint>
#include <memory>
#include <vector>

#include <rocksdb/env.h>
#include <rocksdb/snapshot.h>

#include "codec/bytes.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// A database that takes writes answers these with InvalidArgument before it does anything else.
rocksdb::WriteOptions ImpossibleWrite() {
  rocksdb::WriteOptions options;
  options.sync = options.disableWAL = true;
  options.rate_limiter_priority = rocksdb::Env::IO_LOW;
  return options;
}

bool RefusesLogTailing(rocksdb::DB* root) {
  // Any other database finds at once that no such write has happened yet.
  std::unique_ptr<rocksdb::TransactionLogIterator> updates;
  return root->GetUpdatesSince(UINT64_MAX, &updates).IsNotSupported();
}

bool RefusesWrites(rocksdb::DB* root) {
  rocksdb::WriteBatch nothing;
  return root->Write(ImpossibleWrite(), &nothing).IsNotSupported();
}

bool RefusesSnapshots(rocksdb::DB* root, rocksdb::ColumnFamilyHandle* family) {
  rocksdb::ManagedSnapshot snapshot(root);
  rocksdb::ReadOptions options;
  options.snapshot = snapshot.snapshot();
  const std::unique_ptr<rocksdb::Iterator> probe(root->NewIterator(options, family));
  return probe->status().IsNotSupported();
}

// Identifies the dynamic type without RTTI: the C++ ABI puts the virtual table's address first.
const void* GetVirtualTable(const rocksdb::DB* db) {
  return codec::LoadFixed<const void*>(static_cast<const void*>(db));
}

// The virtual table of the layer that `open` creates, or null. Only an instance can tell it, since
// RocksDB does not export the classes.
template <typename Layer, typename Open>
const void* FindVirtualTable(Open open) {
  const std::unique_ptr<rocksdb::Env> memory(rocksdb::NewMemEnv(rocksdb::Env::Default()));
  rocksdb::Options options;
  options.env = memory.get();
  options.create_if_missing = true;
  options.info_log_level = rocksdb::HEADER_LEVEL;
  options.max_file_opening_threads = 1;
  options.stats_dump_period_sec = options.stats_persist_period_sec = 0;
  Layer* opened = nullptr;
  open(options, "/tilegraph-probe", &opened).PermitUncheckedError();
  const std::unique_ptr<Layer> db(opened);
  return db == nullptr ? nullptr : GetVirtualTable(db.get());
}

template <rocksdb::TxnDBWritePolicy kPolicy>
bool IsPessimisticLayer(const rocksdb::DB* db) {
  static const void* const expected =
      FindVirtualTable<rocksdb::TransactionDB>([](auto& options, auto path, auto opened) {
        rocksdb::TransactionDBOptions transactions;
        transactions.write_policy = kPolicy;
        return rocksdb::TransactionDB::Open(options, transactions, path, opened);
      });
  return GetVirtualTable(db) == expected;
}

bool IsOptimisticLayer(const rocksdb::DB* db) {
  static const void* const expected = FindVirtualTable<rocksdb::OptimisticTransactionDB>(
      [](const rocksdb::Options& options, auto path, auto opened) {
        rocksdb::OptimisticTransactionDBOptions transactions;
        transactions.validate_policy = rocksdb::OccValidationPolicy::kValidateSerial;  // No locks.
        std::vector<rocksdb::ColumnFamilyHandle*> handles;
        Status status = rocksdb::OptimisticTransactionDB::Open(
            options, transactions, path, {{rocksdb::kDefaultColumnFamilyName, options}}, &handles,
            opened);
        for (rocksdb::ColumnFamilyHandle* handle : handles) delete handle;
        return status;
      });
  return GetVirtualTable(db) == expected;
}

void FindTransactionLayer(rocksdb::DB* db, HostKind* kind) {
  // By RocksDB's contract, only a StackableDB has another root than itself.
  for (; db != db->GetRootDB(); db = static_cast<rocksdb::StackableDB*>(db)->GetBaseDB()) {
    if (kind->writes_before_commit ? IsPessimisticLayer<rocksdb::WRITE_PREPARED>(db) ||
                                         IsPessimisticLayer<rocksdb::WRITE_UNPREPARED>(db)
                                   : IsPessimisticLayer<rocksdb::WRITE_COMMITTED>(db)) {
      kind->pessimistic = static_cast<rocksdb::TransactionDB*>(db);
    } else if (!kind->writes_before_commit && IsOptimisticLayer(db)) {
      kind->optimistic = static_cast<rocksdb::OptimisticTransactionDB*>(db);
    }
  }
}

}  // namespace

HostKind HostKind::Of(const Store& store) {
  rocksdb::DB* const root = store.db->GetRootDB();
  HostKind kind;
  kind.writes_before_commit = RefusesLogTailing(root);
  kind.read_only = !kind.writes_before_commit && RefusesWrites(root);
  if (kind.read_only) {
    kind.secondary = RefusesSnapshots(root, store.column_family);
  } else {
    FindTransactionLayer(store.db, &kind);
  }
  return kind;
}

bool HostKind::HasPreparedTransactions() const {
  std::vector<rocksdb::Transaction*> prepared;
  if (pessimistic != nullptr) pessimistic->GetAllPreparedTransactions(&prepared);
  return !prepared.empty();
}

}  // namespace tilegraph
