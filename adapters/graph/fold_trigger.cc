#include "adapters/graph/fold_trigger.h"

#include <algorithm>

namespace tilegraph {
namespace {

constexpr auto kRelaxed = std::memory_order_relaxed;

// Space. An idle graph should stay within 1.25 times its loaded size, and below one disk block
// there is nothing to gain.
constexpr uint64_t kBaseBytesPerIdleByte = 4;
constexpr uint64_t kMinIdleBytes = 4 << 10;

// Under writes, the live tiles may grow as large as the base, so they average half of it. The marks
// and cuts of a fold take up to 80 KiB, which the minimum keeps below a third of the changes.
constexpr uint64_t kMinBusyBytes = 256 << 10;

// Time. A fold codes an arc, a name or a record in about 150 ns, and its flush and compaction take
// about 40 ms. It competes with queries for the processor, so it starts when they have lost four
// times that to live tiles.
constexpr uint64_t kFoldCostFactor = 4;
constexpr uint64_t kFoldNanosPerItem = kFoldCostFactor * 150;
constexpr uint64_t kFixedFoldNanos = kFoldCostFactor * 40'000'000;

// A Get() takes one operand from each level, at the cost of a block lookup. All others are in the
// memtable, at the cost of a cache miss, and a flush of 50 ms joins them into one.
constexpr uint64_t kMaxFileOperands = 4;
constexpr uint64_t kFileOperandNanos = 300;
constexpr uint64_t kMemtableOperandNanos = 60;
constexpr uint64_t kBaseLookupNanos = 100;
constexpr uint64_t kFlushNanos = 50'000'000;

}  // namespace

void FoldTrigger::SetBase(const BaseMetadata& base) {
  base_bytes_.store(base.bytes, kRelaxed);
  fold_nanos_.store(kFoldNanosPerItem * (base.arcs + base.names + base.records), kRelaxed);
}

bool FoldTrigger::AddRead(const LiveReadCost& cost) {
  const uint64_t file_operands = std::min(cost.operands, kMaxFileOperands);
  live_read_nanos_.fetch_add(
      file_operands * kFileOperandNanos + cost.base_lookups * kBaseLookupNanos, kRelaxed);
  const uint64_t nanos = (cost.operands - file_operands) * kMemtableOperandNanos;
  // Only the one caller that crosses the threshold gets true.
  return nanos > 0 && memtable_read_nanos_.fetch_add(nanos, kRelaxed) + nanos > kFlushNanos &&
         memtable_read_nanos_.exchange(0, kRelaxed) > kFlushNanos;
}

uint64_t FoldTrigger::GetPendingBytes() const {
  const uint64_t folded = folded_bytes_.load(kRelaxed);
  return std::max(written_bytes(), folded) - folded;
}

void FoldTrigger::MarkFolded(uint64_t written_bytes) {
  folded_bytes_.store(written_bytes, kRelaxed);
  live_read_nanos_.store(0, kRelaxed);
  memtable_read_nanos_.store(0, kRelaxed);
}

FoldPriority FoldTrigger::GetPriority() const {
  if (live_read_nanos_.load(kRelaxed) > kFixedFoldNanos + fold_nanos_.load(kRelaxed)) {
    return FoldPriority::kNow;
  }
  const uint64_t pending_bytes = GetPendingBytes();
  const uint64_t base_bytes = base_bytes_.load(kRelaxed);
  if (pending_bytes > std::max(kMinBusyBytes, base_bytes)) return FoldPriority::kBeforeFlush;
  return pending_bytes > std::max(kMinIdleBytes, base_bytes / kBaseBytesPerIdleByte)
             ? FoldPriority::kWhenIdle
             : FoldPriority::kNone;
}

}  // namespace tilegraph
