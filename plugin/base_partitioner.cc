#include "plugin/base_partitioner.h"

#include <utility>

#include "plugin/keys.h"

namespace tilegraph {
namespace {

// So many tiles take megabytes. Smaller bases share files, or thousands of graphs would have
// thousands of them. Keys are counted, not bytes, because the deletes of a base must end a file
// too.
constexpr size_t kMinKeysOfLargeBase = 256;

// The prefix that all keys of the base share, or nothing for another key.
std::string_view GetBasePrefix(std::string_view key) {
  std::string_view rest = key;
  std::string_view graph;
  uint64_t epoch = 0;
  if (!GetGraphName(&rest, &graph) || !rest.starts_with(static_cast<char>(Section::kBase))) {
    return {};
  }
  rest.remove_prefix(1);
  return GetOrdered(&rest, &epoch) ? key.substr(0, key.size() - rest.size()) : std::string_view();
}

class BasePartitioner final : public rocksdb::SstPartitioner {
 public:
  const char* Name() const override { return BasePartitionerFactory::kClassName(); }

  rocksdb::PartitionerResult ShouldPartition(const rocksdb::PartitionerRequest& request) override {
    const std::string_view prefix = GetBasePrefix(request.prev_user_key->ToStringView());
    if (prefix.empty()) return rocksdb::kNotRequired;
    ++key_count_;
    if (request.current_user_key->starts_with(prefix)) return rocksdb::kNotRequired;
    return std::exchange(key_count_, 0) >= kMinKeysOfLargeBase ? rocksdb::kRequired
                                                               : rocksdb::kNotRequired;
  }

  bool CanDoTrivialMove(const rocksdb::Slice& /*smallest_user_key*/,
                        const rocksdb::Slice& /*largest_user_key*/) override {
    return true;
  }

 private:
  size_t key_count_ = 0;  // Of the current base.
};

}  // namespace

std::unique_ptr<rocksdb::SstPartitioner> BasePartitionerFactory::CreatePartitioner(
    const rocksdb::SstPartitioner::Context& /*context*/) const {
  return std::make_unique<BasePartitioner>();
}

}  // namespace tilegraph
