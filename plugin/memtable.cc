#include "plugin/memtable.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <functional>
#include <utility>
#include <vector>

#include "codec/tile/live_tile.h"
#include "plugin/forwarding_memtable.h"
#include "plugin/keys.h"
#include "plugin/memtable_iterator.h"

namespace tilegraph {
namespace {

using rocksdb::MemTableRep;
using rocksdb::Slice;

thread_local const RowFocus* current_focus = nullptr;
thread_local uint64_t flushed_sequence = 0;

// RocksDB does not publish the class LookupKey, but the default Get() seeks its internal key.
class LookupReader final : private MemTableRep, private MemTableRep::Iterator {
 public:
  explicit LookupReader(const rocksdb::LookupKey& lookup) : MemTableRep(nullptr) {
    Get(lookup, /*callback_args=*/nullptr, /*callback_func=*/nullptr);
  }

  // Its key is empty if RocksDB has sought none.
  const InternalKey& sought() const { return sought_; }

 private:
  MemTableRep::Iterator* GetIterator(rocksdb::Arena* /*arena*/) override { return this; }
  void Seek(const Slice& key, const char* /*entry*/) override {
    sought_ = InternalKey::Parse(key.ToStringView());
  }
  bool Valid() const override { return false; }

  void Insert(rocksdb::KeyHandle /*entry*/) override {}
  bool Contains(const char* /*key*/) const override { return false; }
  size_t ApproximateMemoryUsage() override { return 0; }
  const char* key() const override { return nullptr; }
  void Next() override {}
  void Prev() override {}
  void SeekForPrev(const Slice& /*key*/, const char* /*entry*/) override {}
  void SeekToFirst() override {}
  void SeekToLast() override {}

  InternalKey sought_{};
};

// LiveEntries has the entries of live tiles. The skip list has all others, and the first of each
// live tile, which gives the order of the tiles.
class TileMemtable final : public ForwardingMemtable {
 public:
  using NewSkipList = std::function<MemTableRep*()>;

  TileMemtable(rocksdb::Allocator* allocator, const NewSkipList& new_skip_list,
               std::shared_ptr<WriteTracker> tracker)
      : ForwardingMemtable(allocator, new_skip_list()),
        empty_list_(new_skip_list()),
        tracker_(std::move(tracker)) {}

  Iterator* GetIterator(rocksdb::Arena* arena) override {
    return IsFiltered() ? empty_list_->GetIterator(arena)
                        : NewMemtableIterator(target_.get(), live_entries_, arena != nullptr);
  }

  bool Contains(const char* key) const override {
    const InternalKey name = GetEntryKey(key);
    const LiveEntries::Tile* const tile = live_entries_.FindTile(name.key);
    if (tile == nullptr) return target_->Contains(key);
    LiveEntries::Entries entries;
    live_entries_.ReadAll(*tile, &entries);
    return std::ranges::any_of(entries, [&](const char* entry) {
      return GetEntryKey(entry).sequence() == name.sequence();
    });
  }

  // Scales the skip list's estimate by the entries for each of its first few nodes in the range.
  uint64_t ApproximateNumEntries(const Slice& first, const Slice& end) override {
    constexpr uint64_t kMaxSampledNodes = 64;
    const std::string_view end_key = InternalKey::Parse(end.ToStringView()).key;
    const std::unique_ptr<Iterator> node(target_->GetIterator());
    uint64_t node_count = 0;
    uint64_t entry_count = 0;
    LiveEntries::Entries entries;
    for (node->Seek(first, nullptr); node->Valid(); node->Next()) {
      const std::string_view key = GetEntryKey(node->key()).key;
      if (key >= end_key) break;
      if (node_count++ == kMaxSampledNodes) {
        const uint64_t estimate = std::max(target_->ApproximateNumEntries(first, end), node_count);
        return estimate * entry_count / kMaxSampledNodes;
      }
      const LiveEntries::Tile* const tile = live_entries_.FindTile(key);
      if (tile != nullptr) live_entries_.ReadAll(*tile, &entries);
      entry_count += tile == nullptr ? 1 : entries.size();
    }
    return entry_count;
  }

  KeyHandle Allocate(size_t size, char** entry) override {
    const KeyHandle handle = ForwardingMemtable::Allocate(size, entry);
    assert(handle == *entry);  // So an insert can read its entry.
    return handle;
  }

  bool InsertKey(KeyHandle handle) override {
    return InsertEntry(handle, [&] { return target_->InsertKey(handle); });
  }
  bool InsertKeyWithHint(KeyHandle handle, void** hint) override {
    return InsertEntry(handle, [&] { return target_->InsertKeyWithHint(handle, hint); });
  }
  bool InsertKeyConcurrently(KeyHandle handle) override {
    return InsertEntry(handle, [&] { return target_->InsertKeyConcurrently(handle); });
  }
  bool InsertKeyWithHintConcurrently(KeyHandle handle, void** hint) override {
    return InsertEntry(handle,
                       [&] { return target_->InsertKeyWithHintConcurrently(handle, hint); });
  }
  void Insert(KeyHandle handle) override { InsertKey(handle); }
  void InsertConcurrently(KeyHandle handle) override { InsertKeyConcurrently(handle); }

 private:
  bool TryGet(const rocksdb::LookupKey& lookup, void* state, Visit visit) override {
    if (IsFiltered()) return true;
    const InternalKey sought = LookupReader(lookup).sought();
    TileKey key;
    if (!ParseTileKey(sought.key, &key) || key.section != Section::kLive) return false;
    const LiveEntries::Tile* const tile = live_entries_.FindTile(sought.key);
    if (tile == nullptr) return true;
    LiveEntries::Entries entries;
    const RowFocus* const focus = current_focus;
    if (focus != nullptr && focus->key == sought.key) {
      const uint64_t row_hash =
          tracker_->GetGraphWrites(key.graph).HashRow(key.direction, focus->row);
      live_entries_.ReadRow(*tile, row_hash, 0, sought.sequence(), &entries);
    } else {
      live_entries_.ReadAll(*tile, &entries);
    }
    for (const char* const entry : entries) {
      if (GetEntryKey(entry).sequence() <= sought.sequence() && !visit(state, entry)) break;
    }
    return true;
  }

  bool IsFiltered() const {
    return first_sequence_.load(std::memory_order_relaxed) <= flushed_sequence;
  }

  // This and `insert_in_list` return false for a duplicate.
  template <typename InsertInList>
  bool InsertEntry(KeyHandle handle, InsertInList insert_in_list) {
    const MemtableEntry entry(static_cast<const char*>(handle));
    if (first_sequence_.load(std::memory_order_relaxed) == UINT64_MAX) {
      first_sequence_.store(entry.name.sequence(), std::memory_order_relaxed);
    }
    TileKey tile;
    if (!ParseTileKey(entry.name.key, &tile) || !IsLiveSection(tile.section)) {
      RecordIfDescriptor(entry.name);
      return insert_in_list();
    }
    GraphWrites& writes = tracker_->GetGraphWrites(tile.graph);
    static thread_local std::vector<uint64_t> buffer;
    std::vector<uint64_t>& row_hashes = buffer;  // Each use of a thread_local costs a call.
    bool has_mark = false;
    const bool has_known_rows = entry.name.is_merge() && tile.section == Section::kLive &&
                                ReadRows(entry.value, &row_hashes, &has_mark);
    if (!has_known_rows) row_hashes.clear();
    // The insert hides the tracker's misses in the processor's cache.
    for (uint64_t& row : row_hashes) {
      row = writes.HashRow(tile.direction, row);
      writes.PrefetchRow(row);
    }
    const std::span<const uint64_t> listed_rows(row_hashes.data(),
                                                has_mark ? 0 : row_hashes.size());
    if (!(tile.section == Section::kLive
              ? live_entries_.Insert(entry, listed_rows, std::ref(insert_in_list))
              : insert_in_list())) {
      return false;
    }
    if (entry.name.is_merge()) {
      writes.RecordLayout(tile.section == Section::kLive
                              ? static_cast<uint32_t>(std::bit_floor(tile.start.source))
                              : kFormat2LayoutBit);
    }
    if (entry.name.is_merge() && !has_mark) writes.RecordOperand(entry.value.size());
    if (!has_known_rows || (has_mark && !row_hashes.empty()))
      writes.RecordOpaqueWrite(entry.name.sequence());
    for (const uint64_t row : row_hashes) writes.RecordRow(row, entry.name.sequence());
    if (!listed_rows.empty()) recent_operands_.RecordOperand(entry.name.sequence());
    return true;
  }

  static bool ReadRows(std::string_view operand, std::vector<VertexId>* rows, bool* has_mark) {
    try {
      return codec::GetChangedRows(operand, rows, has_mark).ok();
    } catch (const std::bad_alloc&) {
      return false;
    }
  }

  void RecordIfDescriptor(const InternalKey& name) {
    std::string_view rest = name.key;
    std::string_view graph;
    if (GetGraphName(&rest, &graph) && rest.size() == 1 &&
        static_cast<Section>(rest[0]) == Section::kDescriptor) {
      tracker_->GetGraphWrites(graph).RecordDescriptor(name.sequence());
    }
  }

  const std::unique_ptr<MemTableRep> empty_list_;
  const std::shared_ptr<WriteTracker> tracker_;
  std::atomic<uint64_t> first_sequence_ = UINT64_MAX;
  LiveEntries live_entries_{this};
  RecentOperands::Memtable recent_operands_{&tracker_->recent_operands(), &live_entries_};
};

}  // namespace

MemTableRep* TileMemtableFactory::CreateMemTableRep(const MemTableRep::KeyComparator& comparator,
                                                    rocksdb::Allocator* allocator,
                                                    const rocksdb::SliceTransform* prefixes,
                                                    rocksdb::Logger* logger,
                                                    uint32_t column_family_id) {
  const MutexLock lock(&mutex_);
  auto owner = trackers_[{logger, column_family_id}].lock();
  if (owner == nullptr) {
    std::erase_if(trackers_, [](const auto& entry) { return entry.second.expired(); });
    owner = std::make_shared<std::shared_ptr<WriteTracker>>(std::make_shared<WriteTracker>());
    trackers_[{logger, column_family_id}] = owner;
  }
  (*owner)->RecordNewMemtable();
  const auto new_skip_list = [&] {
    return rocksdb::SkipListFactory().CreateMemTableRep(comparator, allocator, prefixes, logger);
  };
  return new TileMemtable(allocator, new_skip_list, {owner, owner->get()});
}

std::shared_ptr<WriteTracker> TileMemtableFactory::FindTracker(const rocksdb::Logger* info_log,
                                                               uint32_t column_family_id) const {
  const MutexLock lock(&mutex_);
  const auto entry = trackers_.find({info_log, column_family_id});
  const auto owner = entry == trackers_.end() ? nullptr : entry->second.lock();
  return owner == nullptr ? nullptr : *owner;
}

FlushedMemtableFilter::FlushedMemtableFilter(uint64_t sequence)
    : outer_sequence_(std::exchange(flushed_sequence, sequence)) {}

FlushedMemtableFilter::~FlushedMemtableFilter() { flushed_sequence = outer_sequence_; }

RowFocus::RowFocus(std::string_view tile_key, VertexId wanted_row)
    : key(tile_key), row(wanted_row), outer(std::exchange(current_focus, this)) {}

RowFocus::~RowFocus() { current_focus = outer; }

}  // namespace tilegraph
