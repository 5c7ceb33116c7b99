// Decides when a fold pays, from the size of a graph's live tiles and their cost to queries. Each
// threshold is proportional to the base, so all folds together do linear work.

#pragma once

#include <atomic>
#include <cstdint>

#include "adapters/graph/descriptor.h"

namespace tilegraph {

enum class FoldPriority {
  kNone,
  kWhenIdle,     // Fold once writes have paused.
  kBeforeFlush,  // Also fold once the changes are in table files, or about to be flushed.
  kNow,
};

// The work of one query that a graph without live tiles would not have needed.
struct LiveReadCost {
  uint64_t operands = 0;      // Of the live tiles that it read.
  uint64_t base_lookups = 0;  // Changes that it had to look up in the base.
};

// Thread-safe. Its sums are estimates, and only timing depends on them.
class FoldTrigger {
 public:
  void SetBase(const BaseMetadata& base);

  // `bytes` is the size that the changes or names take in table files.
  void AddWrite(uint64_t bytes) { written_bytes_.fetch_add(bytes, std::memory_order_relaxed); }

  // Returns true when queries have spent as long on the memtable's operands as a flush takes.
  bool AddRead(const LiveReadCost& cost);

  // The sum of all writes. It never decreases.
  uint64_t written_bytes() const { return written_bytes_.load(std::memory_order_relaxed); }
  uint64_t GetPendingBytes() const;

  // A fold has included all writes up to that value of written_bytes().
  void MarkFolded(uint64_t written_bytes);

  FoldPriority GetPriority() const;

 private:
  std::atomic<uint64_t> base_bytes_ = 0;
  std::atomic<uint64_t> fold_nanos_ = 0;
  std::atomic<uint64_t> folded_bytes_ = 0;

  alignas(64) std::atomic<uint64_t> written_bytes_ = 0;
  alignas(64) std::atomic<uint64_t> live_read_nanos_ = 0;
  std::atomic<uint64_t> memtable_read_nanos_ = 0;
};

}  // namespace tilegraph
