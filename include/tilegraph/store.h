// A Store is the column family that holds graphs. A host makes one from its own database; a
// program without a database opens a Database.

#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <rocksdb/db.h>

#include "tilegraph/export.h"
#include "tilegraph/version.h"

namespace tilegraph {

// Owns nothing. The column family was opened with ConfigureColumnFamily(), and it and the database
// outlive every call on an object made from the store. A host with transactions gives its
// TransactionDB or OptimisticTransactionDB, not the base, so that a drop respects them.
struct Store {
  rocksdb::DB* db = nullptr;
  rocksdb::ColumnFamilyHandle* column_family = nullptr;
};

// The names of the store's graphs.
TILEGRAPH_API rocksdb::Status ListGraphs(const Store& store, std::vector<std::string>* names);

// Removes a graph with its edges and names in one atomic step. Its open handles then fail with
// NotFound. It cancels a fold in the background, and is Busy during a load or repack.
TILEGRAPH_API rocksdb::Status DropGraph(const Store& store, const std::string& name);

// Folds each graph that can be folded now, then runs RocksDB's compaction until every tile is coded
// as the policy wants it. If a name was erased, it also flushes all column families to release the
// WAL, and returns Incomplete if that name's graph could not be folded.
TILEGRAPH_API rocksdb::Status Compact(const Store& store);

struct DatabaseOptions {
  // Makes a new database if the path is missing or an empty folder.
  bool create_if_missing = false;

  // Writes nothing and takes no lock, so it works beside a running writer.
  bool read_only = false;

  // Empty means the only column family that holds graphs. In a host's database, naming one that is
  // missing creates it if `create_if_missing` is set.
  std::string column_family;

  // The column family, "default" if none is named, holds a host's own keys and not graphs, so
  // store() is good only for the migrations of edge_keys.h.
  bool plain_keys = false;

  // Changes to the stored policy, such as "settled_codec=kt-seq". They are kept.
  std::string policy;

  size_t cache_bytes = size_t{256} << 20;

  // Null means rocksdb::Env::Default().
  rocksdb::Env* env = nullptr;

  // The folder of an existing database's WAL. A wal_dir in the OPTIONS file that lies outside the
  // database is written to only if it is named here, since a copy's file names the original's.
  std::string wal_dir;

  // If true, the database accepts writes again within about a second after a full disk has free
  // space. If false, they fail until DB::Resume() is called.
  bool auto_resume = true;
};

// An open RocksDB database: a new one, or any host's, with the options in its OPTIONS file. A host
// database that needs code which is not loaded (a merge operator, say) is refused for writing.
// Safe to use from many threads, Close() apart.
class TILEGRAPH_API Database {
 public:
  static rocksdb::Status Open(const DatabaseOptions& options, const std::string& path,
                              std::unique_ptr<Database>* database);

  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  // Closes the database if Close() has not.
  virtual ~Database() = default;

  virtual Store store() const = 0;

  // Any column family of the database, or null if it is not open.
  virtual rocksdb::ColumnFamilyHandle* FindColumnFamily(const std::string& name) const = 0;

  // Cancels background folds, flushes and closes. Destroy cursors and loaders first. Afterwards, a
  // Graph of this database can only be destroyed.
  virtual rocksdb::Status Close() = 0;

 protected:
  Database() = default;
};

}  // namespace tilegraph
