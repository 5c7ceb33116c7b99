#include "adapters/graph/write_throttle.h"

#include <algorithm>
#include <thread>

namespace tilegraph {
namespace {

using Seconds = std::chrono::duration<double>;

// During one fold, writers may add about the size of the base. For a small graph that would save
// little space, and cost many flushes.
constexpr uint64_t kMinBudgetBytes = uint64_t{3} << 20;

// These bound the effect of a fold that was slow for another reason.
constexpr double kMinBytesPerSecond = 4e6;
constexpr Seconds kMaxDelay{0.05};

}  // namespace

void WriteThrottle::BeginFold(uint64_t written_bytes, uint64_t base_bytes, Clock::time_point now) {
  start_bytes_ = written_bytes;
  start_time_ = now;
  if (last_duration_ <= Clock::duration::zero()) return;
  const uint64_t budget = std::max(kMinBudgetBytes, base_bytes);
  bytes_per_second_ =
      std::max(kMinBytesPerSecond, static_cast<double>(budget) / Seconds(last_duration_).count());
  max_undelayed_bytes_ = written_bytes + budget / 2;
}

void WriteThrottle::EndFold(bool succeeded, Clock::time_point now) {
  max_undelayed_bytes_ = UINT64_MAX;
  last_duration_ = succeeded ? now - start_time_.load() : Clock::duration::zero();
}

WriteThrottle::Clock::duration WriteThrottle::GetDelay(uint64_t written_bytes,
                                                       Clock::time_point now) const {
  if (!MayDelay(written_bytes)) return {};
  const Seconds due((static_cast<double>(written_bytes) - static_cast<double>(start_bytes_)) /
                    bytes_per_second_);
  const Seconds delay = std::clamp<Seconds>(due - (now - start_time_.load()), {}, kMaxDelay);
  return std::chrono::duration_cast<Clock::duration>(delay);
}

void WriteThrottle::Wait(uint64_t written_bytes) const {
  if (!MayDelay(written_bytes)) return;
  const Clock::duration delay = GetDelay(written_bytes, Clock::now());
  if (delay >= std::chrono::milliseconds(1)) std::this_thread::sleep_for(delay);
}

}  // namespace tilegraph
