// A stand-in for a graph store: a RocksDB database of its own, with properties in the default
// column family and graphs in another.

#pragma once

#include <memory>
#include <string>
#include <vector>

#include <rocksdb/db.h>
#include <rocksdb/utilities/transaction_db.h>

#include "tilegraph/policy.h"
#include "tilegraph/store.h"

namespace tilegraph::test {

enum class HostMode { kPlain, kPessimistic, kOptimistic, kReadOnly, kSecondary };

class Host {
 public:
  static constexpr const char* kGraphFamily = "graphs";

  explicit Host(std::string path);
  Host(const Host&) = delete;
  Host& operator=(const Host&) = delete;
  ~Host() { Close().PermitUncheckedError(); }

  // Takes effect at the next Open(). Throws if `policy` is no valid option string.
  void UsePolicy(const std::string& policy);
  void UsePolicy(const std::shared_ptr<CompressionPolicy>& policy);

  // Closes first, if it is open. Closing does not flush.
  rocksdb::Status Open(HostMode mode = HostMode::kPlain);
  rocksdb::Status Close();

  const std::string& path() const { return path_; }
  rocksdb::DB* db() const { return db_.get(); }
  Store store() const { return {db_.get(), families_[1]}; }

  // Needs kPessimistic or kOptimistic. It does not wait for locks.
  std::unique_ptr<rocksdb::Transaction> Begin(bool with_snapshot = false) const;

  // These act on the graphs. CompactOnce() is one pass through all levels.
  rocksdb::Status Flush() const;
  rocksdb::Status CompactOnce() const;
  uint64_t TableBytes() const;

  rocksdb::DBOptions db_options;
  rocksdb::ColumnFamilyOptions property_options;
  rocksdb::ColumnFamilyOptions graph_options;
  rocksdb::TransactionDBOptions transaction_options;  // For kPessimistic.

 private:
  const std::string path_;
  HostMode mode_ = HostMode::kPlain;
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;
};

}  // namespace tilegraph::test
