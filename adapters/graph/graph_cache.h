// One graph's entries in the host's block cache, which bounds the memory of all that a graph keeps.

#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <vector>

#include "plugin/rocksdb_versions.h"
#include "tilegraph/counters.h"

namespace tilegraph {

// A small number that is constant for the calling thread, to spread threads over cache lines.
inline constexpr size_t kThreadSlotCount = 16;
inline size_t GetThreadSlot() {
  static std::atomic<size_t> thread_count = 0;
  static thread_local size_t slot = SIZE_MAX;
  if (slot == SIZE_MAX) [[unlikely]]
    slot = thread_count++ % kThreadSlotCount;
  return slot;
}

// Thread-safe. With no block cache among the options, it stores nothing.
class GraphCache {
 private:
  struct Usage;

 public:
  enum class Kind : uint8_t {
    kOutTile,
    kInTile,
    kOutChanges,
    kInChanges,
    kNamePage,
    kNameIndex,
    kRecordPage,
    kRecordGroup,
    kFirstRecords,
    kLastRecords,
    kLiveHead
  };

  struct Key {
    Key(uint64_t owner, Kind kind, uint64_t key_number)
        : id(owner + static_cast<uint64_t>(kind)), number(key_number) {}

    rocksdb::Slice slice() const { return {reinterpret_cast<const char*>(this), sizeof *this}; }

    uint64_t id;  // Some caches take only keys of 16 bytes.
    uint64_t number;
  };

  // The base class of all entries. The Kind of the key determines the derived class.
  class Value {
   public:
    Value() = default;
    Value(const Value&) = delete;
    Value& operator=(const Value&) = delete;
    virtual ~Value();

    virtual size_t GetMemoryBytes() const = 0;
    virtual bool is_decoded_tile() const { return false; }

   private:
    friend class GraphCache;

    std::shared_ptr<Usage> usage_;
    size_t charge_ = 0;
    bool counts_as_decoded_ = false;
  };

  // Pins one entry while it lives.
  class Handle {
   public:
    Handle() = default;
    Handle(Handle&& other) noexcept { *this = std::move(other); }
    Handle& operator=(Handle&& other) noexcept {
      std::swap(cache_, other.cache_);
      std::swap(handle_, other.handle_);
      std::swap(value_, other.value_);
      return *this;
    }
    ~Handle() {
      if (handle_ != nullptr) cache_->Release(handle_);
    }

    // Null for a miss.
    template <typename Derived>
    const Derived* get() const {
      return static_cast<const Derived*>(value_);
    }

   private:
    friend class GraphCache;

    Handle(rocksdb::Cache* cache, rocksdb::Cache::Handle* handle)
        : cache_(cache), handle_(handle), value_(static_cast<Value*>(cache->Value(handle))) {}

    rocksdb::Cache* cache_ = nullptr;
    rocksdb::Cache::Handle* handle_ = nullptr;
    const Value* value_ = nullptr;
  };

  // Charges memory outside the cache to it, while it lives.
  class Reservation {
   public:
    Reservation(std::shared_ptr<const GraphCache> cache, size_t bytes);
    Reservation(const Reservation&) = delete;
    Reservation& operator=(const Reservation&) = delete;
    ~Reservation();

   private:
    const std::shared_ptr<const GraphCache> cache_;
    const size_t bytes_;
    const uint64_t owner_;
    std::vector<Handle> chunks_;
  };

  explicit GraphCache(const rocksdb::ColumnFamilyOptions& family);

  // A value for Key::Key() that nothing else in the cache has.
  uint64_t NewOwner() const;

  // Whether the read of a value that goes here should leave the block cache alone. Otherwise the
  // value is there twice, since the index that leads to it has to be kept.
  bool replaces_blocks() const { return replaces_blocks_; }

  size_t GetCapacity() const { return cache_ == nullptr ? 0 : cache_->GetCapacity(); }

  // Whether a decoded tile of that size leaves enough capacity for a base of `base_bytes`.
  bool CanAddDecodedTile(size_t bytes, uint64_t base_bytes) const;

  Handle Lookup(const Key& key) const {
    rocksdb::Cache::Handle* const handle = cache_ ? cache_->Lookup(key.slice()) : nullptr;
    return handle == nullptr ? Handle() : Handle(cache_.get(), handle);
  }

  // Leaves `value` with the caller, and returns a miss, if the cache refuses it.
  template <typename Derived>
  Handle Insert(const Key& key, std::unique_ptr<Derived>* value) const {
    Handle handle = InsertValue(key, value->get());
    if (handle.value_ != nullptr) value->release();  // NOLINT(bugprone-unused-return-value)
    return handle;
  }

  void Erase(const Key& key) const;

  void CountLookup(bool is_hit) const {
    LookupCounts& counts = lookup_counts_[GetThreadSlot()];
    (is_hit ? counts.hits : counts.misses).fetch_add(1, std::memory_order_relaxed);
  }

  // Fills the fields that describe the cache and the numbering.
  void GetCounters(GraphCounters* counters) const;

 private:
  struct alignas(64) LookupCounts {
    std::atomic<uint64_t> hits = 0;
    std::atomic<uint64_t> misses = 0;
  };

  Handle InsertValue(const Key& key, Value* value) const;

  std::shared_ptr<rocksdb::Cache> cache_;
  bool replaces_blocks_ = false;
  const std::shared_ptr<Usage> usage_;  // Entries may outlive this object.
  mutable std::array<LookupCounts, kThreadSlotCount> lookup_counts_;
};

// An entry that holds plain bytes.
struct CachedBytes final : GraphCache::Value {
  explicit CachedBytes(std::string value) : bytes(std::move(value)) {}
  size_t GetMemoryBytes() const override { return sizeof *this + bytes.capacity(); }

  const std::string bytes;
};

}  // namespace tilegraph
