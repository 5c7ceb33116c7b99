// Finds the latest operands of a row in the memtables of one column family, without a Get(), which
// would read all older ones too.

#pragma once

#include <atomic>
#include <shared_mutex>
#include <string>
#include <vector>

#include "plugin/live_entries.h"

namespace tilegraph {

// Thread-safe.
class RecentOperands {
 public:
  // A memtable's part. It is listed while it lives.
  class Memtable {
   public:
    Memtable(RecentOperands* owner, const LiveEntries* entries);
    Memtable(const Memtable&) = delete;
    Memtable& operator=(const Memtable&) = delete;
    ~Memtable();

    void RecordOperand(uint64_t sequence) {
      for (uint64_t old = last_sequence_.load(std::memory_order_relaxed);
           old < sequence && !last_sequence_.compare_exchange_weak(old, sequence);) {
      }
    }

   private:
    friend class RecentOperands;

    RecentOperands& owner_;
    const LiveEntries& entries_;
    std::atomic<uint64_t> last_sequence_ = 0;
  };

  // Replaces `operands` with those of the live tile at `key` that may change the row, and whose
  // sequence numbers are above `after` and at most `last`, oldest first. Each of the two is that of
  // the row's last write at a moment when that was published. False if some may have been flushed.
  bool Read(std::string_view key, uint64_t row_hash, uint64_t after, uint64_t last,
            std::vector<std::string>* operands) const;

 private:
  mutable std::shared_mutex mutex_;
  std::vector<const Memtable*> memtables_;
  uint64_t last_freed_sequence_ = 0;
};

}  // namespace tilegraph
