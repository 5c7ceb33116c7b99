// Records the last write to each row and descriptor in one column family. The memtable feeds it,
// and so it knows of a write before RocksDB publishes that, whoever has filled the batch.

#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string_view>

#include "codec/hash.h"
#include "plugin/recent_operands.h"
#include "tilegraph/types.h"

namespace tilegraph {

class WriteTracker;

// In a mask of layouts, bit n stands for 2^n hashed live tiles, and this one for those of format 2.
inline constexpr uint32_t kFormat2LayoutBit = 1;

// The writes to the graphs of one name. Each sequence number here is an upper bound of the last
// such write since the database was opened, or 0. Thread-safe.
class GraphWrites {
 public:
  GraphWrites(WriteTracker* tracker, uint64_t name_hash);

  uint64_t HashRow(Direction side, VertexId row) const {
    return codec::MixBits(row + name_hash_ * (2 + static_cast<uint64_t>(side)));
  }

  void RecordDescriptor(uint64_t sequence) { RaiseTo(sequence, descriptor_sequence_); }
  void RecordRow(uint64_t row_hash, uint64_t sequence) {
    RaiseTo(sequence, GetRowSlot(row_hash));
    RaiseTo(sequence, any_row_sequence_);
  }
  // A write to a live tile that may have changed any row.
  void RecordOpaqueWrite(uint64_t sequence) { RaiseTo(sequence, opaque_sequence_); }
  void RecordOperand(size_t bytes) { operand_bytes_.fetch_add(bytes, std::memory_order_relaxed); }

  void RecordLayout(uint32_t layout_bit) {
    if ((layout_mask_ & layout_bit) == 0) layout_mask_ |= layout_bit;
  }

  // The layouts of the live tiles that have been merged into.
  uint32_t layout_mask() const { return layout_mask_; }

  uint64_t descriptor_sequence() const { return Load(descriptor_sequence_); }
  uint64_t opaque_sequence() const { return Load(opaque_sequence_); }
  uint64_t any_row_sequence() const { return Load(any_row_sequence_); }
  uint64_t GetRowSequence(uint64_t row_hash) const { return Load(GetRowSlot(row_hash)); }
  void PrefetchRow(uint64_t row_hash) const { __builtin_prefetch(&GetRowSlot(row_hash)); }

  // The size of all merge operands of live tiles so far.
  uint64_t operand_bytes() const { return operand_bytes_.load(std::memory_order_relaxed); }

  // Operands before the first call came from the WAL at recovery.
  void RecordOpen();
  void RecordLocalWrite();

  bool has_local_writes() const { return has_local_writes_; }

  // True on a replica: the graph has changed since it was opened, but not through this process.
  bool HasOnlyForeignWrites() const {
    return !has_local_writes_ && operand_bytes() > operand_bytes_at_open_;
  }

  // Rows of all graphs share 4 MiB of slots. A collision costs a query one needless Get().
  static constexpr size_t kRowSlotCount = size_t{1} << 19;

 private:
  static uint64_t Load(uint64_t& slot) { return std::atomic_ref(slot).load(); }
  static void RaiseTo(uint64_t sequence, uint64_t& slot) {
    for (uint64_t old = Load(slot);
         old < sequence && !std::atomic_ref(slot).compare_exchange_weak(old, sequence);) {
    }
  }
  uint64_t& GetRowSlot(uint64_t row_hash) const { return row_slots_[row_hash % kRowSlotCount]; }

  WriteTracker* const tracker_;
  uint64_t* const row_slots_;
  const uint64_t name_hash_;
  mutable uint64_t descriptor_sequence_ = 0;
  mutable uint64_t opaque_sequence_ = 0;
  std::atomic<uint32_t> layout_mask_ = 0;
  std::atomic<uint64_t> operand_bytes_at_open_ = UINT64_MAX;
  std::atomic<bool> has_local_writes_ = false;

  // Every write changes these, so they have a cache line of their own.
  alignas(64) mutable uint64_t any_row_sequence_ = 0;
  std::atomic<uint64_t> operand_bytes_ = 0;
};

// Thread-safe, and lock-free for writes.
class WriteTracker {
 public:
  WriteTracker();
  WriteTracker(const WriteTracker&) = delete;
  WriteTracker& operator=(const WriteTracker&) = delete;
  ~WriteTracker();

  // The result is valid for the lifetime of the tracker.
  GraphWrites& GetGraphWrites(std::string_view graph);

  RecentOperands& recent_operands() { return recent_operands_; }
  const RecentOperands& recent_operands() const { return recent_operands_; }

  // Whether this process has written to any graph.
  bool has_local_writes() const { return has_local_writes_; }

  // How many memtables the column family has had.
  uint64_t memtable_count() const { return memtable_count_; }
  void RecordNewMemtable() { ++memtable_count_; }

 private:
  friend class GraphWrites;
  struct GraphNode;

  // From calloc(), so a page costs memory only once it is written.
  const std::unique_ptr<uint64_t[], decltype(&std::free)> row_slots_;
  std::atomic<bool> has_local_writes_ = false;
  std::atomic<uint64_t> memtable_count_ = 0;
  std::array<std::atomic<GraphNode*>, 1024> graph_lists_{};
  RecentOperands recent_operands_;
};

}  // namespace tilegraph
