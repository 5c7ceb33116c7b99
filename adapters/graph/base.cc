#include "adapters/graph/base.h"

#include <fmt/core.h>

#include "adapters/graph/records/schema.h"
#include "codec/checksum.h"
#include "plugin/status.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

TileMap MapOfBaseTiles(std::string_view graph, const Descriptor& descriptor, Direction side) {
  return {TilePrefix(graph, Section::kBase, descriptor.epoch, side),
          TileBounds(descriptor.format1_grid.value_or(0)), /*complete=*/!descriptor.format1_grid};
}

}  // namespace

Base::Base(std::shared_ptr<const GraphCache> cache, std::string graph, const Descriptor& descriptor)
    : graph_(std::move(graph)),
      descriptor_(descriptor),
      key_index_(FindEdgeKey(descriptor.schema)),
      tiles_{MapOfBaseTiles(graph_, descriptor, Direction::kOut),
             MapOfBaseTiles(graph_, descriptor, Direction::kIn)},
      cache_(std::move(cache)),
      cache_owner_(cache_->NewOwner()) {
  for (const Direction side : StoredDirections(descriptor.kind)) {
    std::vector<LiveLayout>& layouts = live_layouts_[static_cast<size_t>(side)];
    layouts.emplace_back(graph_, format2::GetTileMap(graph_, descriptor, side), side);
    layouts.emplace_back(graph_, descriptor, side);
  }
}

Base::~Base() {
  EraseCachedTiles();
  for (const auto& directory : record_directories_) delete directory.load();
}

Status Base::Open(std::shared_ptr<const GraphCache> cache, std::string graph,
                  const Descriptor& descriptor, const KeySource& keys,
                  std::shared_ptr<const Base>* base, const Base* same_arcs) {
  const auto opened = std::make_shared<Base>(std::move(cache), std::move(graph), descriptor);
  const std::string context = DescribeGraph(opened->graph_);
  opened->has_tiles_ = descriptor.bounds_checksum || descriptor.format1_grid;
  std::string bytes;
  const auto read = [&](BasePart part, std::string_view what) {
    const Status status = keys.Get(BaseKey(opened->graph_, descriptor.epoch, part), &bytes);
    return status.IsNotFound() ? Status::NotFound(context, what) : WithContext(status, context);
  };
  if (descriptor.bounds_checksum) {
    TILEGRAPH_RETURN_IF_ERROR(read(BasePart::kBounds, "the tile bounds are missing"));
    TILEGRAPH_RETURN_IF_ERROR(ToStatus(opened->DecodeBounds(bytes), context));
  }
  if (same_arcs != nullptr) {
    opened->numbering_ = same_arcs->numbering_;
    opened->numbering_charge_ = same_arcs->numbering_charge_;
  } else if (descriptor.base.numbered) {
    std::unique_ptr<codec::Numbering> numbering;
    TILEGRAPH_RETURN_IF_ERROR(read(BasePart::kNumbering, "the numbering is missing"));
    TILEGRAPH_RETURN_IF_ERROR(ToStatus(codec::Numbering::Open(bytes, &numbering), context));
    opened->numbering_charge_ =
        std::make_shared<GraphCache::Reservation>(opened->cache_, numbering->MemoryBytes());
    opened->numbering_ = std::move(numbering);
  }
  *base = opened;
  return Status::OK();
}

codec::Result Base::DecodeBounds(std::string_view bytes) {
  if (codec::Checksum(bytes) != descriptor_.bounds_checksum) {
    return codec::Result::Corrupt("checksum mismatch in the tile bounds");
  }
  bool intact =
      tiles_[0].bounds.DecodeFrom(&bytes) && tiles_[1].bounds.DecodeFrom(&bytes) && bytes.empty();
  for (const Direction side : StoredDirections(descriptor_.kind)) {
    intact = intact && !(tiles(side).complete && tiles(side).bounds.has_grid());
  }
  return intact ? codec::Result() : codec::Result::Corrupt("malformed tile bounds");
}

Status Base::ReadNameDirectory(const KeySource& keys,
                               const codec::NameDirectory** directory) const {
  *directory = &name_directory_;
  if (has_name_directory_.load(std::memory_order_acquire)) return Status::OK();
  std::string bytes;
  const std::string context = DescribeGraph(graph_) + ", dictionary";
  TILEGRAPH_RETURN_IF_ERROR(WithContext(
      ReadBaseValue(keys, BaseKey(graph_, epoch(), BasePart::kNameDirectory), &bytes), context));
  const MutexLock lock(&names_mutex_);
  if (has_name_directory_) return Status::OK();
  TILEGRAPH_RETURN_IF_ERROR(ToStatus(name_directory_.DecodeFrom(std::move(bytes)), context));
  has_name_directory_.store(true, std::memory_order_release);
  return Status::OK();
}

Status Base::ReadRecordDirectory(const KeySource& keys, Direction side,
                                 const codec::RecordDirectory** directory) const {
  std::atomic<const LoadedDirectory*>& slot = record_directories_[static_cast<size_t>(side)];
  const LoadedDirectory* loaded = slot.load(std::memory_order_acquire);
  if (loaded == nullptr) {
    const std::string context =
        DescribeGraph(graph_) +
        (side == Direction::kIn ? ", directory of the in-records" : ", directory of the records");
    std::string bytes;
    TILEGRAPH_RETURN_IF_ERROR(WithContext(
        ReadBaseValue(keys, GetRecordDirectoryKey(graph_, epoch(), side), &bytes), context));
    auto read = std::make_unique<LoadedDirectory>();
    TILEGRAPH_RETURN_IF_ERROR(ToStatus(read->directory.DecodeFrom(bytes), context));
    const size_t count = read->directory.property_count();
    if (count > schema().properties.size() || count <= key_index_.value_or(0)) {
      return Status::Corruption(context, fmt::format("it has {} properties, but the schema has {}",
                                                     count, schema().properties.size()));
    }
    read->charge.emplace(cache_, read->directory.GetMemoryBytes());
    if (slot.compare_exchange_strong(loaded, read.get())) loaded = read.release();
  }
  *directory = &loaded->directory;
  return Status::OK();
}

void Base::EraseCachedRecords() const {
  for (const Direction side : StoredDirections(descriptor_.kind)) {
    const LoadedDirectory* const loaded = record_directories_[static_cast<size_t>(side)];
    for (size_t i = 0; loaded != nullptr && i < loaded->directory.groups.size(); ++i) {
      const codec::RecordGroup& group = loaded->directory.groups[i];
      for (size_t column = 0; column <= schema().properties.size(); ++column) {
        cache_->Erase(GetRecordCacheKey(GraphCache::Kind::kRecordGroup, side, column, i));
        if (group.index_in_page != 0) continue;
        cache_->Erase(GetRecordCacheKey(GraphCache::Kind::kRecordPage, side, column, group.page));
      }
    }
  }
}

// More misses than tiles prove that the cache evicts them. From then on only a sample is admitted,
// which soon has the tiles that are read most.
bool Base::AdmitTile() const {
  constexpr uint64_t kMissesPerAdmission = 31;  // A prime keeps out of step with a host's pattern.
  const bool admits_all = AdmitsAllTiles();
  const uint64_t misses = tile_miss_count_.fetch_add(1, std::memory_order_relaxed);
  return admits_all || misses % kMissesPerAdmission == 0;
}

void Base::EraseCachedTiles() const {
  if (has_cached_records_) EraseCachedRecords();
  if (tile_miss_count_ == 0) return;
  for (const Direction side : StoredDirections(descriptor_.kind)) {
    for (size_t tile = 0; tile < tiles(side).bounds.ranges(); ++tile) {
      cache_->Erase(GetCacheKey(static_cast<GraphCache::Kind>(side), tile));
    }
  }
}

std::string EncodeBounds(const TileBounds& out, const TileBounds& in) {
  std::string bytes;
  out.EncodeTo(&bytes);
  in.EncodeTo(&bytes);
  return bytes;
}

std::string GetRecordDirectoryKey(std::string_view graph, uint64_t epoch, Direction side) {
  return BaseKey(graph, epoch, BasePart::kRecordDirectory) + static_cast<char>(side);
}

Status ReadBaseValue(const KeySource& keys, const std::string& key, std::string* value) {
  const Status status = keys.Get(key, value);
  return status.IsNotFound() ? Status::Corruption("a value is missing") : status;
}

}  // namespace tilegraph
