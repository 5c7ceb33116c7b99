#include "tests/reference/raw_family.h"

#include <rocksdb/comparator.h>
#include <rocksdb/db.h>
#include <rocksdb/merge_operator.h>

#include "plugin/rocksdb_versions.h"
#include "tests/support/database/graph_checks.h"
#include "tests/support/database/host.h"

namespace tilegraph::test {
namespace {

// The bytewise order, under the name that RocksDB has stored.
class NamesakeComparator final : public rocksdb::Comparator {
 public:
  const char* Name() const override { return "tilegraph.Comparator"; }
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    return a.compare(b);
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}
};

// Notes what RocksDB asks it to merge, and merges nothing.
class OperandCollector final : public rocksdb::MergeOperator {
 public:
  explicit OperandCollector(reference::ColumnFamily* family) : family_(family) {}

  const char* Name() const override { return "OperandCollector"; }

  bool FullMergeV2(const MergeOperationInput& input,
                   MergeOperationOutput* /*output*/) const override {
    reference::Values values;
    if (input.existing_value != nullptr) values.push_back(input.existing_value->ToString());
    for (const rocksdb::Slice& operand : input.operand_list) values.push_back(operand.ToString());
    (*family_)[input.key.ToString()] = values;
    return true;
  }

 private:
  reference::ColumnFamily* const family_;
};

}  // namespace

reference::ColumnFamily ReadRawFamily(const std::string& path) {
  reference::ColumnFamily family;
  const NamesakeComparator comparator;
  rocksdb::ColumnFamilyOptions options;
  options.comparator = &comparator;
  options.merge_operator = std::make_shared<OperandCollector>(&family);

  std::unique_ptr<rocksdb::DB> db;
  std::vector<rocksdb::ColumnFamilyHandle*> handles;
  Require(rocksdb::DB::OpenForReadOnly(
      rocksdb::DBOptions(), path,
      {{rocksdb::kDefaultColumnFamilyName, {}}, {Host::kGraphFamily, options}}, &handles,
      OpenInto(&db)));
  const std::unique_ptr<rocksdb::ColumnFamilyHandle> properties(handles[0]);
  const std::unique_ptr<rocksdb::ColumnFamilyHandle> graphs(handles[1]);
  const std::unique_ptr<rocksdb::Iterator> entry(db->NewIterator({}, graphs.get()));
  for (entry->SeekToFirst(); entry->Valid(); entry->Next()) {
    // A key that has operands is there already.
    family.try_emplace(entry->key().ToString(), reference::Values{entry->value().ToString()});
  }
  Require(entry->status());
  return family;
}

}  // namespace tilegraph::test
