// Opens the database of any host, without the host's code.

#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "adapters/blocks/stand_ins.h"
#include "adapters/database/database_options.h"

namespace tilegraph {

// The options of a host, as far as this process can have them, with stand-ins for the comparators,
// merge operators and compaction filters that it cannot. It must outlive a database opened with it.
class HostOptions {
 public:
  // For reading, it makes do with options that it does not know, or with no OPTIONS file.
  // Otherwise it fails unless opening would write the same options again.
  rocksdb::Status Load(const std::string& path, const DatabaseOptions& access);

  OpenPlan* plan() { return &plan_; }

  // What the OPTIONS file says for a column family's option; empty for nothing or "nullptr".
  std::string Written(const std::string& family, const std::string& option) const;

  bool HasComparator(size_t family) const { return stand_ins_[family].comparator == nullptr; }
  const StandInMergeOperator* MergeStandIn(size_t family) const {
    return stand_ins_[family].merge_operator.get();
  }

 private:
  struct StandIns {
    std::unique_ptr<StandInComparator> comparator;
    std::shared_ptr<StandInMergeOperator> merge_operator;
    std::unique_ptr<StandInFilter> filter;
  };

  rocksdb::Status ReadOptionsFile(const std::string& file);
  rocksdb::Status CheckHostVersion() const;
  void AddStandIns(rocksdb::ColumnFamilyDescriptor* family);
  rocksdb::Status CheckNothingLost(const rocksdb::ColumnFamilyDescriptor& family) const;

  OpenPlan plan_;
  std::string rocksdb_version_;  // Of the process that wrote the OPTIONS file.
  std::vector<StandIns> stand_ins_;
  std::map<std::string, std::map<std::string, std::string>> written_;  // By column family.
};

// Keeps a read-only open from starting a LOG.
class SilentLogger final : public rocksdb::Logger {
 public:
  using Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
};

class HostDatabase {
 public:
  HostDatabase() = default;
  HostDatabase(const HostDatabase&) = delete;
  HostDatabase& operator=(const HostDatabase&) = delete;
  ~HostDatabase() { Close().PermitUncheckedError(); }

  rocksdb::Status Open(const OpenPlan& plan, const std::string& path, bool read_only);
  rocksdb::Status Close();

  rocksdb::DB* db() const { return db_.get(); }

  // In the order of the plan.
  const std::vector<rocksdb::ColumnFamilyHandle*>& families() const { return families_; }

 private:
  std::unique_ptr<rocksdb::DB> db_;
  std::vector<rocksdb::ColumnFamilyHandle*> families_;
};

}  // namespace tilegraph
