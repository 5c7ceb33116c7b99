#include "tests/support/database/host.h"

#include <stdexcept>

#include <rocksdb/convenience.h>
#include <rocksdb/utilities/optimistic_transaction_db.h>

#include "plugin/column_family.h"
#include "plugin/rocksdb_versions.h"

namespace tilegraph::test {

using rocksdb::Status;

Host::Host(std::string path) : path_(std::move(path)) {
  db_options.create_if_missing = true;
  db_options.create_missing_column_families = true;
  db_options.info_log_level = rocksdb::WARN_LEVEL;
  db_options.max_file_opening_threads = 1;
  db_options.allow_fallocate = false;
  db_options.stats_dump_period_sec = 0;
  db_options.stats_persist_period_sec = 0;
  transaction_options.transaction_lock_timeout = transaction_options.default_lock_timeout = 0;
  ConfigureColumnFamily({}, &graph_options);
  ConfigureDatabase(&db_options);
}

void Host::UsePolicy(const std::string& policy) {
  std::shared_ptr<CompressionPolicy> created;
  const Status status = CompressionPolicy::CreateFromString({}, policy, &created);
  if (!status.ok()) throw std::invalid_argument(status.ToString());
  UsePolicy(created);
}

void Host::UsePolicy(const std::shared_ptr<CompressionPolicy>& policy) {
  SetPolicy(policy, &graph_options);
}

Status Host::Open(HostMode mode) {
  Status status = Close();
  if (!status.ok()) return status;
  mode_ = mode;
  const std::vector<rocksdb::ColumnFamilyDescriptor> families{
      {rocksdb::kDefaultColumnFamilyName, property_options}, {kGraphFamily, graph_options}};
  if (mode == HostMode::kPessimistic) {
    rocksdb::TransactionDB* opened = nullptr;
    status = rocksdb::TransactionDB::Open(db_options, transaction_options, path_, families,
                                          &families_, &opened);
    db_.reset(opened);
  } else if (mode == HostMode::kOptimistic) {
    rocksdb::OptimisticTransactionDB* opened = nullptr;
    rocksdb::OptimisticTransactionDBOptions options;
    options.occ_lock_buckets = 16;  // The default of a million takes long to set up.
    status = rocksdb::OptimisticTransactionDB::Open(db_options, options, path_, families,
                                                    &families_, &opened);
    db_.reset(opened);
  } else if (mode == HostMode::kReadOnly) {
    status = rocksdb::DB::OpenForReadOnly(db_options, path_, families, &families_, OpenInto(&db_));
  } else if (mode == HostMode::kSecondary) {
    status = rocksdb::DB::OpenAsSecondary(db_options, path_, path_ + "-secondary", families,
                                          &families_, OpenInto(&db_));
  } else {
    status = rocksdb::DB::Open(db_options, path_, families, &families_, OpenInto(&db_));
  }
  return status;
}

Status Host::Close() {
  if (db_ == nullptr) return Status::OK();
  for (rocksdb::ColumnFamilyHandle* family : families_) {
    db_->DestroyColumnFamilyHandle(family).PermitUncheckedError();
  }
  families_.clear();
  Status status = db_->Close();
  if (status.IsAborted()) {
    // Under WRITE_PREPARED, each flush and compaction holds a snapshot until its thread is done.
    rocksdb::CancelAllBackgroundWork(db_.get(), /*wait=*/true);
    status = db_->Close();
  }
  db_.reset();
  return status;
}

std::unique_ptr<rocksdb::Transaction> Host::Begin(bool with_snapshot) const {
  std::unique_ptr<rocksdb::Transaction> transaction(
      mode_ == HostMode::kPessimistic
          ? static_cast<rocksdb::TransactionDB*>(db())->BeginTransaction({})
          : static_cast<rocksdb::OptimisticTransactionDB*>(db())->BeginTransaction({}));
  if (with_snapshot) transaction->SetSnapshot();
  return transaction;
}

Status Host::Flush() const { return db_->Flush({}, families_[1]); }

Status Host::CompactOnce() const {
  rocksdb::CompactRangeOptions options;
  options.bottommost_level_compaction = rocksdb::BottommostLevelCompaction::kForceOptimized;
  return db_->CompactRange(options, families_[1], nullptr, nullptr);
}

uint64_t Host::TableBytes() const {
  uint64_t bytes = 0;
  db_->GetIntProperty(families_[1], rocksdb::DB::Properties::kLiveSstFilesSize, &bytes);
  return bytes;
}

}  // namespace tilegraph::test
