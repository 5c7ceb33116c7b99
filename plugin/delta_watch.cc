#include "plugin/delta_watch.h"

#include <algorithm>

#include "codec/tile/live_tile.h"
#include "plugin/flushed_sequence.h"
#include "plugin/keys.h"

namespace tilegraph {
namespace {

bool IsInTileSection(std::string_view key) {
  std::string_view graph;
  if (!GetGraphName(&key, &graph) || key.empty()) return false;
  const auto section = static_cast<Section>(key.front());
  return section == Section::kBase || IsLiveSection(section);
}

class DeltaWatch final : public rocksdb::TablePropertiesCollector {
 public:
  const char* Name() const override { return DeltaWatchFactory::kClassName(); }

  rocksdb::Status AddUserKey(const rocksdb::Slice& key, const rocksdb::Slice& value,
                             rocksdb::EntryType type, rocksdb::SequenceNumber sequence,
                             uint64_t /*file_size*/) override {
    max_sequence_ = std::max(max_sequence_, sequence);
    frees_space_ = frees_space_ ||
                   (type == rocksdb::kEntryMerge && codec::HasCut(value.ToStringView())) ||
                   (type == rocksdb::kEntryDelete && IsInTileSection(key.ToStringView()));
    return rocksdb::Status::OK();
  }

  bool NeedCompact() const override { return frees_space_; }

  rocksdb::Status Finish(rocksdb::UserCollectedProperties* properties) override {
    AddFlushedSequence(max_sequence_, properties);
    return rocksdb::Status::OK();
  }

  rocksdb::UserCollectedProperties GetReadableProperties() const override { return {}; }

 private:
  uint64_t max_sequence_ = 0;
  bool frees_space_ = false;
};

}  // namespace

void DeltaWatchFactory::Install(rocksdb::ColumnFamilyOptions* options) {
  auto& factories = options->table_properties_collector_factories;
  const auto is_ours = [](const auto& factory) { return factory->IsInstanceOf(kClassName()); };
  if (std::ranges::none_of(factories, is_ours)) {
    factories.push_back(std::make_shared<DeltaWatchFactory>());
  }
}

rocksdb::TablePropertiesCollector* DeltaWatchFactory::CreateTablePropertiesCollector(
    Context /*context*/) {
  return new DeltaWatch;
}

}  // namespace tilegraph
