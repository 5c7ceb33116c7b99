#include "adapters/graph/graph_cache.h"

#include <algorithm>

#include <rocksdb/table.h>

namespace tilegraph {
namespace {

// Sets our keys apart from those that others make of Cache::NewId(). The low byte is for the Kind.
constexpr uint64_t kCacheIdSalt = 0x74696c6567726100;

// Small enough to spread a reservation over the cache's shards.
constexpr size_t kReservationChunkBytes = size_t{256} << 10;

class Placeholder final : public GraphCache::Value {
 public:
  explicit Placeholder(size_t bytes) : bytes_(bytes) {}
  size_t GetMemoryBytes() const override { return bytes_; }

 private:
  const size_t bytes_;
};

void DeleteValue(void* value) { delete static_cast<GraphCache::Value*>(value); }

}  // namespace

struct GraphCache::Usage {
  std::atomic<uint64_t> entry_bytes = 0;  // Including the next, and the placeholders.
  std::atomic<uint64_t> decoded_tile_bytes = 0;
  std::atomic<uint64_t> reserved_bytes = 0;
};

GraphCache::Value::~Value() {
  if (usage_ == nullptr) return;
  usage_->entry_bytes -= charge_;
  if (counts_as_decoded_) usage_->decoded_tile_bytes -= charge_;
}

GraphCache::Reservation::Reservation(std::shared_ptr<const GraphCache> cache, size_t bytes)
    : cache_(std::move(cache)), bytes_(bytes), owner_(cache_->NewOwner()) {
  cache_->usage_->reserved_bytes += bytes;
  rocksdb::Cache* const blocks = cache_->cache_.get();
  // Pinned entries must neither fail the host's reads under a strict limit, nor starve them.
  if (blocks == nullptr || blocks->HasStrictCapacityLimit()) return;
  const size_t max_pinned_bytes = blocks->GetCapacity() / 2;
  bytes = std::min(bytes, max_pinned_bytes - std::min(max_pinned_bytes, blocks->GetPinnedUsage()));
  while (bytes > 0) {
    auto chunk = std::make_unique<Placeholder>(std::min(bytes, kReservationChunkBytes));
    bytes -= chunk->GetMemoryBytes();
    chunks_.push_back(cache_->Insert({owner_, Kind::kOutTile, chunks_.size()}, &chunk));
  }
}

GraphCache::Reservation::~Reservation() {
  cache_->usage_->reserved_bytes -= bytes_;
  for (size_t i = 0; i < chunks_.size(); ++i) cache_->Erase({owner_, Kind::kOutTile, i});
}

GraphCache::GraphCache(const rocksdb::ColumnFamilyOptions& family)
    : usage_(std::make_shared<Usage>()) {
  using Table = rocksdb::BlockBasedTableOptions;
  const auto* const table = family.table_factory->GetOptions<Table>();
  if (table == nullptr || table->no_block_cache || table->block_cache == nullptr) return;
  cache_ = table->block_cache;
  replaces_blocks_ =
      !table->cache_index_and_filter_blocks && table->index_type != Table::kTwoLevelIndexSearch;
}

uint64_t GraphCache::NewOwner() const {
  return cache_ == nullptr ? 0 : (cache_->NewId() << 8 ^ kCacheIdSalt);
}

// A miss of a coded tile costs more than a decoded tile saves. So decoded tiles get the capacity
// that the coded base does not need, and otherwise an eighth, for the hottest.
bool GraphCache::CanAddDecodedTile(size_t bytes, uint64_t base_bytes) const {
  constexpr size_t kMinTilesInCache = 16;
  if (cache_ == nullptr) return false;
  const uint64_t capacity = cache_->GetCapacity();
  const uint64_t needed = base_bytes + usage_->reserved_bytes;
  const uint64_t budget = std::max(capacity / 8, capacity - std::min(capacity, needed));
  return bytes <= capacity / kMinTilesInCache && usage_->decoded_tile_bytes + bytes <= budget;
}

GraphCache::Handle GraphCache::InsertValue(const Key& key, Value* value) const {
  if (cache_ == nullptr) return {};
  value->usage_ = usage_;
  value->charge_ = value->GetMemoryBytes();
  value->counts_as_decoded_ = value->is_decoded_tile();
  usage_->entry_bytes += value->charge_;
  if (value->counts_as_decoded_) usage_->decoded_tile_bytes += value->charge_;
  // Only with a handle do all caches agree on who owns a value that they refuse.
  rocksdb::Cache::Handle* handle = nullptr;
#if TILEGRAPH_ROCKSDB_HAS_CACHE_HELPERS
  static const auto* const helper = new rocksdb::Cache::CacheItemHelper(
      rocksdb::CacheEntryRole::kMisc,
      [](void* evicted, rocksdb::MemoryAllocator*) { DeleteValue(evicted); });
  const rocksdb::Status status =
      cache_->Insert(key.slice(), value, helper, value->charge_, &handle);
#else
  const rocksdb::Status status = cache_->Insert(
      key.slice(), value, value->charge_,
      [](const rocksdb::Slice&, void* evicted) { DeleteValue(evicted); }, &handle);
#endif
  return status.ok() ? Handle(cache_.get(), handle) : Handle();
}

void GraphCache::Erase(const Key& key) const {
  if (cache_ != nullptr) cache_->Erase(key.slice());
}

void GraphCache::GetCounters(GraphCounters* counters) const {
  for (const LookupCounts& counts : lookup_counts_) {
    counters->cache_hits += counts.hits;
    counters->cache_misses += counts.misses;
  }
  counters->cache_bytes = usage_->entry_bytes;
  counters->numbering_bytes = usage_->reserved_bytes;
}

}  // namespace tilegraph
