// Tells what kind of database a host has given us. RocksDB has no call for that, and its release
// builds have no RTTI, so a root is known by the calls that it refuses, and a layer by its
// virtual table.

#pragma once

#include <rocksdb/utilities/optimistic_transaction_db.h>
#include <rocksdb/utilities/transaction_db.h>

#include "tilegraph/store.h"

namespace tilegraph {

struct HostKind {
  // Writes nothing and waits for no writer. It takes some microseconds, and milliseconds for the
  // first layer in a process.
  static HostKind Of(const Store& store);

  bool has_transactions() const { return pessimistic != nullptr || optimistic != nullptr; }
  bool HasPreparedTransactions() const;

  // At most one is set: the store's database, or the one below a host's own StackableDB.
  rocksdb::TransactionDB* pessimistic = nullptr;
  rocksdb::OptimisticTransactionDB* optimistic = nullptr;

  // The write policy is WRITE_PREPARED or WRITE_UNPREPARED, which look alike from outside. Such a
  // database must never be read or written through its root.
  bool writes_before_commit = false;

  bool read_only = false;  // Also set on a secondary.
  bool secondary = false;
};

}  // namespace tilegraph
