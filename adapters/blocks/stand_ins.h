// Objects that bear the name of one of the host's, which this process does not have. RocksDB checks
// such names, and writes them to the OPTIONS file again.

#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <utility>

#include <rocksdb/compaction_filter.h>
#include <rocksdb/comparator.h>
#include <rocksdb/merge_operator.h>

namespace tilegraph {

template <typename Base>
class Named : public Base {
 public:
  explicit Named(std::string name) : name_(std::move(name)) {}
  const char* Name() const override { return name_.c_str(); }

 private:
  const std::string name_;
};

// Its order is not the host's, so it is for looking only.
class StandInComparator final : public Named<rocksdb::Comparator> {
 public:
  using Named::Named;
  int Compare(const rocksdb::Slice& a, const rocksdb::Slice& b) const override {
    return a.compare(b);
  }
  void FindShortestSeparator(std::string* /*start*/,
                             const rocksdb::Slice& /*limit*/) const override {}
  void FindShortSuccessor(std::string* /*key*/) const override {}
};

// Fails each merge, which loses nothing.
class StandInMergeOperator final : public Named<rocksdb::MergeOperator> {
 public:
  using Named::Named;
  bool FullMergeV2(const MergeOperationInput& /*in*/,
                   MergeOperationOutput* /*out*/) const override {
    was_needed_ = true;
    return false;
  }
  bool was_needed() const { return was_needed_; }

 private:
  mutable std::atomic<bool> was_needed_ = false;
};

// These two keep all data.
using StandInFilter = Named<rocksdb::CompactionFilter>;

class StandInFilterFactory final : public Named<rocksdb::CompactionFilterFactory> {
 public:
  using Named::Named;
  std::unique_ptr<rocksdb::CompactionFilter> CreateCompactionFilter(
      const rocksdb::CompactionFilter::Context& /*context*/) override {
    return nullptr;
  }
};

}  // namespace tilegraph
