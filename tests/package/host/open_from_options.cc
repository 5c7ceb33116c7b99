// Opens and compacts a database by its OPTIONS file. It names nothing of tilegraph, so it works
// only if linking the static library is enough to register the plugin.

#include <iostream>
#include <memory>
#include <vector>

#include <rocksdb/convenience.h>
#include <rocksdb/utilities/options_util.h>
#include <rocksdb/utilities/transaction_db.h>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  rocksdb::ConfigOptions config;
  config.ignore_unsupported_options = false;
  rocksdb::DBOptions options;
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  rocksdb::Status status = rocksdb::LoadLatestOptions(config, argv[1], &options, &families);
  rocksdb::TransactionDB* opened = nullptr;
  if (status.ok()) {
    status = rocksdb::TransactionDB::Open({options, families.at(0).options}, {}, argv[1], &opened);
  }
  const std::unique_ptr<rocksdb::DB> db(opened);
  if (status.ok()) status = db->CompactRange({}, nullptr, nullptr);
  if (!status.ok()) std::cerr << status.ToString() << '\n';
  return status.ok() ? 0 : 1;
}
