#include "plugin/memtable_iterator.h"

#include <algorithm>
#include <memory>

namespace tilegraph {
namespace {

using rocksdb::Slice;
using rocksdb::Status;
using RepIterator = rocksdb::MemTableRep::Iterator;

// Where the skip list's iterator is on a live tile, this one runs through a copy of that tile's
// entries. Those that are inserted later are newer than its reader's snapshot.
class ExpandingIterator : public RepIterator {
 public:
  ExpandingIterator(rocksdb::MemTableRep* skip_list, const LiveEntries& live_entries)
      : list_(skip_list->GetIterator()), live_entries_(live_entries) {}

  bool Valid() const override { return index_ < entries_.size(); }
  const char* key() const override { return entries_[index_]; }

  void Next() override {
    if (StepForward()) return;
    list_->Next();
    Expand();
  }
  void Prev() override {
    if (StepBackward()) return;
    list_->Prev();
    ExpandBackward();
  }
  void SeekToFirst() override {
    list_->SeekToFirst();
    Expand();
  }
  void SeekToLast() override {
    list_->SeekToLast();
    ExpandBackward();
  }

  void Seek(const Slice& internal_key, const char* memtable_key) override {
    const InternalKey target = ParseTarget(internal_key, &memtable_key);
    list_->Seek(internal_key, memtable_key);
    SkipNewerEntries(target);
  }

  void SeekForPrev(const Slice& internal_key, const char* memtable_key) override {
    const InternalKey target = ParseTarget(internal_key, &memtable_key);
    list_->SeekForPrev(internal_key, memtable_key);
    Expand();
    if (!Valid()) return;
    const auto is_up_to_target = [&](const char* entry) {
      const InternalKey name = GetEntryKey(entry);
      return name.sequence() >= target.sequence() || name.key != target.key;
    };
    SkipWhile(is_up_to_target);
    Prev();
  }

 protected:
  // If the target is in a live tile, `memtable_key` becomes that tile's entry in the skip list.
  InternalKey ParseTarget(const Slice& internal_key, const char** memtable_key) const {
    const InternalKey target = *memtable_key == nullptr
                                   ? InternalKey::Parse(internal_key.ToStringView())
                                   : GetEntryKey(*memtable_key);
    if (const LiveEntries::Tile* const tile = live_entries_.FindTile(target.key)) {
      *memtable_key = LiveEntries::GetFirstEntry(*tile);
    }
    return target;
  }

  // These two return false if the skip list's iterator has to move.
  bool StepForward() {
    // The entries of a tile lie far apart.
    constexpr size_t kPrefetchDistance = 12;
    if (++index_ + kPrefetchDistance < entries_.size()) {
      __builtin_prefetch(entries_[index_ + kPrefetchDistance]);
    }
    return Valid();
  }
  bool StepBackward() { return index_-- > 0; }

  void Expand() {
    index_ = 0;
    entries_.clear();
    if (!list_->Valid()) return;
    const LiveEntries::Tile* const tile = live_entries_.FindTile(GetEntryKey(list_->key()).key);
    tile == nullptr ? entries_.push_back(list_->key()) : live_entries_.ReadAll(*tile, &entries_);
  }
  void ExpandBackward() {
    Expand();
    index_ = entries_.size() - 1;
  }

  void SkipNewerEntries(const InternalKey& target) {
    const auto is_newer = [&](const char* entry) {
      const InternalKey name = GetEntryKey(entry);
      return name.sequence() > target.sequence() && name.key == target.key;
    };
    Expand();
    if (!Valid()) return;
    SkipWhile(is_newer);
    if (Valid()) return;
    list_->Next();
    Expand();
  }

  template <typename Predicate>
  void SkipWhile(Predicate predicate) {
    const auto end = std::partition_point(entries_.begin(), entries_.end(), predicate);
    index_ = static_cast<size_t>(end - entries_.begin());
  }

  const std::unique_ptr<RepIterator> list_;

 private:
  const LiveEntries& live_entries_;
  LiveEntries::Entries entries_;  // Newest first.
  size_t index_ = 0;
};

// For paranoid_memory_checks, in the releases of RocksDB that have it. They differ in the
// arguments.
template <typename Base, typename... Checks>
class ValidatingIterator : public Base {
 public:
  using Base::Base;

  Status NextAndValidate(bool allow_data_in_errors) override {
    if (this->StepForward()) return Status::OK();
    Status status = this->list_->NextAndValidate(allow_data_in_errors);
    this->Expand();
    return status;
  }
  Status PrevAndValidate(bool allow_data_in_errors) override {
    if (this->StepBackward()) return Status::OK();
    Status status = this->list_->PrevAndValidate(allow_data_in_errors);
    this->ExpandBackward();
    return status;
  }
  Status SeekAndValidate(const Slice& internal_key, const char* memtable_key,
                         Checks... checks) override {
    const InternalKey target = this->ParseTarget(internal_key, &memtable_key);
    Status status = this->list_->SeekAndValidate(internal_key, memtable_key, checks...);
    this->SkipNewerEntries(target);
    return status;
  }
};

template <typename Rep, typename... Checks>
ValidatingIterator<ExpandingIterator, Checks...> ChooseIterator(Status (Rep::*)(const Slice&,
                                                                                const char*,
                                                                                Checks...));
template <typename Rep>
auto ChooseIterator(Rep*) -> decltype(ChooseIterator(&Rep::SeekAndValidate));
[[maybe_unused]] ExpandingIterator* ChooseIterator(void*) { return nullptr; }

using TileIterator =
    std::remove_pointer_t<decltype(ChooseIterator(static_cast<RepIterator*>(nullptr)))>;

// RocksDB does not publish its class Arena, so an iterator that belongs there is on the heap, and
// its destructor frees it. As the first base class, this is destroyed last.
struct OwnStorage {
  explicit OwnStorage(void* memory) : storage(memory) {}
  OwnStorage(const OwnStorage&) = delete;
  OwnStorage& operator=(const OwnStorage&) = delete;
  ~OwnStorage() { ::operator delete(storage); }

  void* const storage;
};

struct ArenaIterator final : OwnStorage, TileIterator {
  ArenaIterator(void* memory, rocksdb::MemTableRep* skip_list, const LiveEntries& live_entries)
      : OwnStorage(memory), TileIterator(skip_list, live_entries) {}
};

}  // namespace

RepIterator* NewMemtableIterator(rocksdb::MemTableRep* skip_list, const LiveEntries& live_entries,
                                 bool is_in_arena) {
  if (!is_in_arena) return new TileIterator(skip_list, live_entries);
  void* const memory = ::operator new(sizeof(ArenaIterator));
  return new (memory) ArenaIterator(memory, skip_list, live_entries);
}

}  // namespace tilegraph
