#include <cstring>
#include <vector>

#include <rocksdb/convenience.h>
#include <rocksdb/utilities/optimistic_transaction_db.h>
#include <rocksdb/utilities/transaction_db.h>

#include "adapters/c_api/handles.h"
#include "adapters/c_api/option_string.h"
#include "tilegraph/plugin.h"

namespace tilegraph::c_api {
namespace {

tilegraph_store_t* AttachStore(rocksdb::DB* db, rocksdb_column_family_handle_t* family,
                               char** errptr) {
  return NewHandle<tilegraph_store_t>(errptr, [&](tilegraph_store_t* handle) {
    handle->store = {db, family == nullptr ? db->DefaultColumnFamily()
                                           : Unwrap<rocksdb::ColumnFamilyHandle*>(family)};
    std::vector<std::string> names;
    return ListGraphs(handle->store, &names);  // Fails if the column family is not set up.
  });
}

char** ToNameArray(const std::vector<std::string>& names) {
  size_t bytes = (names.size() + 1) * sizeof(char*);
  for (const std::string& name : names) bytes += name.size() + 1;
  char** const array = static_cast<char**>(Allocate(bytes));
  char* text = reinterpret_cast<char*>(array + names.size() + 1);
  for (size_t i = 0; i < names.size(); ++i) {
    array[i] = text;
    std::memcpy(text, names[i].c_str(), names[i].size() + 1);
    text += names[i].size() + 1;
  }
  array[names.size()] = nullptr;
  return array;
}

}  // namespace
}  // namespace tilegraph::c_api

using namespace tilegraph;
using namespace tilegraph::c_api;

tilegraph_store_t* tilegraph_store_open(const char* path, const char* options, char** errptr) {
  return NewHandle<tilegraph_store_t>(errptr, [&](tilegraph_store_t* handle) {
    DatabaseOptions chosen;
    OptionString given(options);
    given.Take("create_if_missing", &chosen.create_if_missing);
    given.Take("read_only", &chosen.read_only);
    given.Take("column_family", &chosen.column_family);
    given.Take("policy", &chosen.policy);
    given.Take("cache_bytes", &chosen.cache_bytes);
    given.Take("wal_dir", &chosen.wal_dir);
    given.Take("auto_resume", &chosen.auto_resume);
    TILEGRAPH_RETURN_IF_ERROR(given.Finish());
    std::unique_ptr<Database> database;
    TILEGRAPH_RETURN_IF_ERROR(Database::Open(chosen, path, &database));
    handle->store = database->store();
    handle->database = std::move(database);
    return Status::OK();
  });
}

void tilegraph_configure_options(rocksdb_options_t* options, const char* policy,
                                 rocksdb_cache_t* block_cache, char** errptr) {
  Guarded(errptr, [&] {
    PluginOptions plugin;
    if (policy != nullptr && *policy != '\0') {
      rocksdb::ConfigOptions config;
      config.ignore_unsupported_options = false;
      TILEGRAPH_RETURN_IF_ERROR(
          CompressionPolicy::CreateFromString(config, policy, &plugin.policy));
    }
    if (block_cache != nullptr) {
      plugin.block_cache = Unwrap<std::shared_ptr<rocksdb::Cache>>(block_cache);
    }
    ConfigureColumnFamily(plugin, &Unwrap<rocksdb::Options>(options));
    return Status::OK();
  });
}

void tilegraph_configure_database(rocksdb_options_t* options, char** errptr) {
  Guarded(errptr, [&] {
    ConfigureDatabase(&Unwrap<rocksdb::Options>(options));
    return Status::OK();
  });
}

tilegraph_store_t* tilegraph_store_attach(rocksdb_t* db, rocksdb_column_family_handle_t* family,
                                          char** errptr) {
  return AttachStore(Unwrap<rocksdb::DB*>(db), family, errptr);
}

tilegraph_store_t* tilegraph_store_attach_transactiondb(rocksdb_transactiondb_t* db,
                                                        rocksdb_column_family_handle_t* family,
                                                        char** errptr) {
  return AttachStore(Unwrap<rocksdb::TransactionDB*>(db), family, errptr);
}

tilegraph_store_t* tilegraph_store_attach_optimistictransactiondb(
    rocksdb_optimistictransactiondb_t* db, rocksdb_column_family_handle_t* family, char** errptr) {
  return AttachStore(Unwrap<rocksdb::OptimisticTransactionDB*>(db), family, errptr);
}

void tilegraph_store_close(tilegraph_store_t* store, char** errptr) {
  const std::unique_ptr<tilegraph_store_t> closing(store);
  if (store == nullptr || store->database.use_count() != 1) return;
  Guarded(errptr, [&] { return store->database->Close(); });
}

char** tilegraph_store_list_graphs(tilegraph_store_t* store, char** errptr) {
  char** array = nullptr;
  Guarded(errptr, [&] {
    std::vector<std::string> names;
    TILEGRAPH_RETURN_IF_ERROR(ListGraphs(store->store, &names));
    array = ToNameArray(names);
    return Status::OK();
  });
  return array;
}

void tilegraph_store_drop_graph(tilegraph_store_t* store, const char* name, char** errptr) {
  Guarded(errptr, [&] { return DropGraph(store->store, GraphName(name)); });
}

void tilegraph_store_compact(tilegraph_store_t* store, char** errptr) {
  Guarded(errptr, [&] { return Compact(store->store); });
}
