#include "plugin/compaction_filter.h"

#include "codec/tile/live_tile.h"
#include "plugin/flushed_sequence.h"
#include "plugin/keys.h"

namespace tilegraph {
namespace {

// No decision changes a tile's arcs, so snapshots, which RocksDB's filters ignore, are safe.
class TileFilter final : public rocksdb::CompactionFilter {
 public:
  TileFilter(const Context& context, TileMerger merger, bool recodes)
      : merger_(std::move(merger)), recodes_(recodes) {
    RecordCompactionInputs(context);
  }
  ~TileFilter() override { ClearCompactionInputs(); }

  const char* Name() const override { return "tilegraph.CompactionFilter"; }

  Decision FilterV2(int level, const rocksdb::Slice& key, ValueType type,
                    const rocksdb::Slice& value, std::string* new_value,
                    std::string* /*skip_until*/) const override {
    TileKey tile;
    if (type != ValueType::kValue || !ParseTileKey(key.ToStringView(), &tile)) {
      return Decision::kKeep;
    }
    const std::string_view bytes = value.ToStringView();
    if (IsLiveSection(tile.section)) {
      return codec::IsEmptyLiveTile(bytes) ? Decision::kRemove : Decision::kKeep;
    }
    if (!recodes_) return Decision::kKeep;
    TileMerger::Outcome outcome{};
    new_value->clear();
    if (!merger_.Rewrite(tile.graph, {&bytes, 1}, level, new_value, &outcome).ok() ||
        outcome == TileMerger::Outcome::kUnchanged) {
      return Decision::kKeep;
    }
    return outcome == TileMerger::Outcome::kEmpty ? Decision::kRemove : Decision::kChangeValue;
  }

 private:
  const TileMerger merger_;
  const bool recodes_;
};

}  // namespace

TileFilterFactory::TileFilterFactory(std::shared_ptr<CompressionPolicy> policy)
    : merger_{std::move(policy)} {
  RegisterOptions(&merger_, TileMerger::OptionTypes());
}

std::unique_ptr<rocksdb::CompactionFilter> TileFilterFactory::CreateCompactionFilter(
    const rocksdb::CompactionFilter::Context& context) {
  return std::make_unique<TileFilter>(context, merger_, /*recodes=*/pauses_ == 0);
}

FilterPause::FilterPause(const rocksdb::ColumnFamilyOptions& options) {
  const auto& factory = options.compaction_filter_factory;
  if (factory == nullptr || !factory->IsInstanceOf(TileFilterFactory::kClassName())) return;
  factory_ = std::static_pointer_cast<TileFilterFactory>(factory);
  ++factory_->pauses_;
}

FilterPause::~FilterPause() {
  if (factory_ != nullptr) --factory_->pauses_;
}

}  // namespace tilegraph
