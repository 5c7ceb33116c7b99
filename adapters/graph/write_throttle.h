// Slows down writes that outrun a background fold, as RocksDB does for writes that outrun its
// compactions. Otherwise the live tiles would grow to the write rate times the duration of a fold.

#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace tilegraph {

// Thread-safe, but only one fold runs at a time. Byte counts are FoldTrigger::written_bytes().
class WriteThrottle {
 public:
  using Clock = std::chrono::steady_clock;

  void BeginFold(uint64_t written_bytes, uint64_t base_bytes, Clock::time_point now);

  // The duration of a fold that `succeeded` is the estimate for the next.
  void EndFold(bool succeeded, Clock::time_point now);

  // A cheap test for a write's fast path.
  bool MayDelay(uint64_t written_bytes) const { return written_bytes > max_undelayed_bytes_; }

  Clock::duration GetDelay(uint64_t written_bytes, Clock::time_point now) const;

  // Sleeps for that delay.
  void Wait(uint64_t written_bytes) const;

 private:
  std::atomic<uint64_t> max_undelayed_bytes_ = UINT64_MAX;
  std::atomic<uint64_t> start_bytes_ = 0;
  std::atomic<Clock::time_point> start_time_;
  std::atomic<double> bytes_per_second_ = 1;
  Clock::duration last_duration_{};
};

}  // namespace tilegraph
