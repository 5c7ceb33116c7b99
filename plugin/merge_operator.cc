#include "plugin/merge_operator.h"

#include <cassert>

#include <rocksdb/env.h>

#include "plugin/keys.h"

namespace tilegraph {
namespace {

thread_local MergeBypass* current_bypass = nullptr;

template <typename Operands>
std::vector<std::string_view> ValuesOf(const rocksdb::Slice* base, const Operands& operands) {
  std::vector<std::string_view> values;
  values.reserve(operands.size() + 1);
  if (base != nullptr) values.emplace_back(base->data(), base->size());
  for (const rocksdb::Slice& operand : operands) {
    values.emplace_back(operand.data(), operand.size());
  }
  return values;
}

}  // namespace

MergeBypass::MergeBypass() : outer_(current_bypass) { current_bypass = this; }

MergeBypass::~MergeBypass() {
  assert(current_bypass == this);  // They nest, and stay on one thread.
  current_bypass = outer_;
}

void MergeBypass::Merge(std::span<const std::string_view> values, std::string* result) {
  codec::EncodeBundle(values, result);
}

TileMergeOperator::TileMergeOperator(std::shared_ptr<CompressionPolicy> policy)
    : merger_{std::move(policy)} {
  RegisterOptions(&merger_, TileMerger::OptionTypes());
  RegisterOptions(&table_folder_, TableFolderNote::OptionTypes());
}

bool TileMergeOperator::FullMergeV2(const MergeOperationInput& in, MergeOperationOutput* out) const
    try {
  const std::vector<std::string_view> values = ValuesOf(in.existing_value, in.operand_list);
  // RocksDB may pass the old value in the very string that takes the result.
  std::string merged;
  if (current_bypass != nullptr) {
    current_bypass->Merge(values, &merged);
  } else {
    TileKey key;
    if (!ParseTileKey(in.key.ToStringView(), &key)) key = {};
    TileMerger::Outcome outcome{};
    const codec::Result result =
        IsLiveSection(key.section)
            ? merger_.JoinLive(values, /*is_oldest=*/true, &merged)
            : merger_.Rewrite(key.graph, values, std::nullopt, &merged, &outcome);
    if (!result.ok()) {
      rocksdb::Warn(in.logger, "tilegraph keeps the tile at key %s unmerged: %s",
                    in.key.ToString(/*hex=*/true).c_str(), result.ToString().c_str());
      merged.clear();
      codec::EncodeBundle(values, &merged);
    }
  }
  out->new_value = std::move(merged);
  return true;
} catch (const std::bad_alloc&) {
  return false;
}

bool TileMergeOperator::PartialMergeMulti(const rocksdb::Slice& key,
                                          const std::deque<rocksdb::Slice>& operands,
                                          std::string* joined, rocksdb::Logger* /*logger*/) const
    try {
  joined->clear();
  const std::vector<std::string_view> values = ValuesOf(nullptr, operands);
  TileKey tile;
  const bool is_live = ParseTileKey(key.ToStringView(), &tile) && IsLiveSection(tile.section);
  // On false, RocksDB keeps the operands as they are.
  return is_live ? merger_.JoinLive(values, /*is_oldest=*/false, joined).ok()
                 : merger_.Join(values, joined).ok();
} catch (const std::bad_alloc&) {
  return false;
}

}  // namespace tilegraph
