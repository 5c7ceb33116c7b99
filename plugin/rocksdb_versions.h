// How the releases of RocksDB from 7.8 on differ. Other files ask for a feature by its name here,
// and never look at a version number.

#pragma once

#include <memory>

#include <rocksdb/db.h>
#include <rocksdb/version.h>

#define TILEGRAPH_ROCKSDB_SINCE(major, minor) \
  (ROCKSDB_MAJOR > (major) || (ROCKSDB_MAJOR == (major) && ROCKSDB_MINOR >= (minor)))

// Earlier releases have the interface in other forms.
#define TILEGRAPH_ROCKSDB_HAS_COMPRESSION_MANAGER TILEGRAPH_ROCKSDB_SINCE(10, 9)
#define TILEGRAPH_ROCKSDB_HAS_DICTIONARY_GUIDANCE TILEGRAPH_ROCKSDB_SINCE(11, 0)

#define TILEGRAPH_ROCKSDB_HAS_CHECKPOINTS_UNDER_LOCK_WAL TILEGRAPH_ROCKSDB_SINCE(9, 7)

// Under atomic_flush, DB::Flush() takes an empty list as all column families.
#define TILEGRAPH_ROCKSDB_CAN_START_FLUSH_OF_ALL TILEGRAPH_ROCKSDB_SINCE(9, 0)

// A compaction filter is told the largest sequence number of each input file.
#define TILEGRAPH_ROCKSDB_DESCRIBES_COMPACTION_INPUTS TILEGRAPH_ROCKSDB_SINCE(9, 7)

// A WriteBatchWithIndex, such as a transaction's, can become a memtable as it is.
#define TILEGRAPH_ROCKSDB_CAN_BYPASS_MEMTABLE TILEGRAPH_ROCKSDB_SINCE(9, 9)

// The one virtual overload of DB::Get() has a parameter for a timestamp.
#define TILEGRAPH_ROCKSDB_GETS_WITH_TIMESTAMP TILEGRAPH_ROCKSDB_SINCE(9, 1)

#define TILEGRAPH_ROCKSDB_SECONDARY_KEEPS_FLUSHED_MEMTABLE (!TILEGRAPH_ROCKSDB_SINCE(11, 11))

// The class Cache has moved out of cache.h, and takes a CacheItemHelper in place of a deleter.
#define TILEGRAPH_ROCKSDB_HAS_CACHE_HELPERS TILEGRAPH_ROCKSDB_SINCE(8, 0)
#if TILEGRAPH_ROCKSDB_HAS_CACHE_HELPERS
#include <rocksdb/advanced_cache.h>
#else
#include <rocksdb/cache.h>
#endif

// Whether a field of some options is set. It is not in a release that lacks it.
#define TILEGRAPH_IS_SET(options, field)                                        \
  [](const auto& all) {                                                         \
    if constexpr (requires { all.field; }) return static_cast<bool>(all.field); \
    return false;                                                               \
  }(options)

namespace tilegraph {

// Makes iterators give each value at once, in the releases where a host may put that off.
void WantValuesAtOnce(auto* read_options) {
  if constexpr (requires { read_options->allow_unprepared_value; }) {
    read_options->allow_unprepared_value = false;
  }
}

// All entries of a table file, with their trailers.
std::unique_ptr<rocksdb::Iterator> NewTableIterator(auto* sst_file_reader) {
  if constexpr (requires { sst_file_reader->NewTableIterator(); }) {
    return sst_file_reader->NewTableIterator();
  }
  return std::unique_ptr<rocksdb::Iterator>(
      rocksdb::NewErrorIterator(rocksdb::Status::NotSupported()));
}

// The result argument of DB::Open() and its kin, as in DB::Open(options, path, OpenInto(&db)).
// `db` is set at the end of the statement.
class OpenInto {
 public:
  explicit OpenInto(std::unique_ptr<rocksdb::DB>* db) : db_(db) {}
  OpenInto(const OpenInto&) = delete;
  OpenInto& operator=(const OpenInto&) = delete;

#if TILEGRAPH_ROCKSDB_SINCE(10, 0)
  operator std::unique_ptr<rocksdb::DB>*() { return db_; }
#else
  ~OpenInto() { db_->reset(opened_); }
  operator rocksdb::DB**() { return &opened_; }
#endif

 private:
  std::unique_ptr<rocksdb::DB>* const db_;
  [[maybe_unused]] rocksdb::DB* opened_ = nullptr;
};

}  // namespace tilegraph
