#include "adapters/graph/stored_layouts.h"

#include <bit>

#include "plugin/merge_operator.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

constexpr uint32_t kAllHashedLayoutBits = (2U << kMaxBucketBits) - (1U << kMinBucketBits);

// The seek may read a block of other keys, whose damage is reported by the reads of those.
Status HasKeyInRange(const ViewReader& reader, const KeyRange& keys, bool* found) {
  const rocksdb::Slice end(keys.end);
  const std::unique_ptr<rocksdb::Iterator> iterator = reader.NewIterator(&end);
  SeekAfresh(iterator.get(), keys.begin);
  *found = iterator->Valid();
  return iterator->status().IsCorruption() ? Status::OK() : iterator->status();
}

}  // namespace

StoredLayouts::StoredLayouts(std::string_view graph, const Descriptor& descriptor)
    : graph_(graph),
      descriptor_(descriptor),
      mask_(descriptor.format2_shift ? kFormat2LayoutBit : 0) {}

Status StoredLayouts::Update(const Store& store, rocksdb::ReadTier read_tier,
                             const GraphWrites* writes, SecondaryReader* secondary) {
  const uint32_t written_mask =
      writes == nullptr ? kFormat2LayoutBit | kAllHashedLayoutBits : writes->layout_mask();
  if ((written_mask & ~mask_) != 0) mask_ |= written_mask;
  // The tracker lacks the keys from before the open, and those in a secondary's new table files.
  const uint64_t version = secondary == nullptr ? 0 : SecondaryReader::GetVersion(store);
  if (writes == nullptr || searched_version_ == version) return Status::OK();
  rocksdb::ReadOptions options = UncachedRead();
  if (read_tier == rocksdb::kBlockCacheTier) options.read_tier = read_tier;
  TILEGRAPH_RETURN_IF_ERROR(
      WithContext(SearchKeys(ViewReader(store, options, secondary)), DescribeGraph(graph_)));
  searched_version_ = version;
  return Status::OK();
}

Status StoredLayouts::SearchKeys(const ViewReader& reader) {
  const auto search = [&](const KeyRange& keys, uint32_t layout_bits) {
    bool found = false;
    Status status = HasKeyInRange(reader, keys, &found);
    if (found) mask_ |= layout_bits;
    return status;
  };
  TILEGRAPH_RETURN_IF_ERROR(
      search(PrefixRange(EpochPrefix(graph_, Section::kFormat2Live, descriptor_.creation_epoch)),
             kFormat2LayoutBit));
  for (const Direction side : StoredDirections(descriptor_.kind)) {
    const LiveLayout layout(graph_, descriptor_, side);
    const KeyRange all = PrefixRange(layout.tiles().prefix);
    KeyRange own;
    layout.GetTileKey(layout.bucket_count(), &own.begin);
    layout.GetTileKey(2 * layout.bucket_count(), &own.end);
    TILEGRAPH_RETURN_IF_ERROR(search({all.begin, own.begin}, kAllHashedLayoutBits));
    TILEGRAPH_RETURN_IF_ERROR(search({own.end, all.end}, kAllHashedLayoutBits));
  }
  return Status::OK();
}

Status StoredLayouts::CheckRow(const ViewReader& reader, Direction side, VertexId row) const {
  uint32_t others = mask_ & kAllHashedLayoutBits & ~(1U << descriptor_.bucket_bits);
  if (others == 0) return Status::OK();
  const std::string prefix = TilePrefix(graph_, Section::kLive, descriptor_.creation_epoch, side);
  for (std::string key; others != 0; others &= others - 1) {
    const uint64_t number =
        GetHashedTileNumber(row, static_cast<unsigned>(std::countr_zero(others)));
    PutOrdered(number, &key.assign(prefix));
    const MergeBypass bundle;
    rocksdb::PinnableSlice value;
    const Status status = reader.GetCommitted(*reader.view().options, key, &value);
    if (status.IsNotFound()) continue;
    const std::string context = DescribeGraph(graph_) + ", vertex " + std::to_string(row);
    return status.ok()
               ? ToStatus(LiveLayout(graph_, descriptor_, side).CheckTileNumber(number), context)
               : WithContext(status, context);
  }
  return Status::OK();
}

}  // namespace tilegraph
