// A layer over a host's plain database, through which a test comes between the calls of a graph.

#pragma once

#include <functional>
#include <thread>

#include <rocksdb/utilities/stackable_db.h>

#include "plugin/rocksdb_versions.h"
#include "tilegraph/store.h"

namespace tilegraph::test {

// Set the hooks while no other thread uses it. Their own calls should go to the database below.
class WatchedDb final : public rocksdb::StackableDB {
 public:
  explicit WatchedDb(const Store& below)
      : StackableDB(std::shared_ptr<rocksdb::DB>(below.db, [](rocksdb::DB*) {})),
        family_(below.column_family) {}

  Store store() { return {this, family_}; }

  // The database below stays its owner's.
  rocksdb::Status Close() override { return rocksdb::Status::OK(); }

  rocksdb::Status Write(const rocksdb::WriteOptions& options, rocksdb::WriteBatch* batch) override {
    const rocksdb::Status status = before_write ? before_write() : rocksdb::Status::OK();
    return status.ok() ? db_->Write(options, batch) : status;
  }

  using StackableDB::Get;
#if TILEGRAPH_ROCKSDB_GETS_WITH_TIMESTAMP
  rocksdb::Status Get(const rocksdb::ReadOptions& options, rocksdb::ColumnFamilyHandle* family,
                      const rocksdb::Slice& key, rocksdb::PinnableSlice* value,
                      std::string* /*timestamp*/) override {
#else
  rocksdb::Status Get(const rocksdb::ReadOptions& options, rocksdb::ColumnFamilyHandle* family,
                      const rocksdb::Slice& key, rocksdb::PinnableSlice* value) override {
#endif
    // On another thread, so that the hook's own reads do not share the query's thread-local state.
    if (before_get) std::thread(std::ref(before_get)).join();
    return db_->Get(options, family, key, value);
  }

  // An error takes the place of the write.
  std::function<rocksdb::Status()> before_write;

  std::function<void()> before_get;

 private:
  rocksdb::ColumnFamilyHandle* const family_;
};

}  // namespace tilegraph::test
