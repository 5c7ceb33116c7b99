#include "adapters/graph/write_throttle.h"

#include <gtest/gtest.h>

namespace tilegraph::test {
namespace {

using namespace std::chrono_literals;

class WriteThrottleTest : public testing::Test {
 protected:
  static constexpr uint64_t kBaseBytes = 100'000'000;

  // Runs one fold of that duration, and begins the next.
  void BeginSecondFold(WriteThrottle::Clock::duration duration, bool succeeded = true) {
    throttle_.BeginFold(/*written_bytes=*/0, kBaseBytes, now_);
    EXPECT_FALSE(throttle_.MayDelay(100 * kBaseBytes)) << "no duration is known yet";
    throttle_.EndFold(succeeded, now_ += duration);
    throttle_.BeginFold(/*written_bytes=*/0, kBaseBytes, now_);
  }

  double GetDelayMillis(uint64_t written_bytes, WriteThrottle::Clock::duration elapsed) const {
    const auto delay = throttle_.GetDelay(written_bytes, now_ + elapsed);
    return std::chrono::duration<double, std::milli>(delay).count();
  }

  WriteThrottle throttle_;
  WriteThrottle::Clock::time_point now_;
};

TEST_F(WriteThrottleTest, AllowsTheSizeOfTheBaseDuringOneFold) {
  BeginSecondFold(1s);
  EXPECT_EQ(GetDelayMillis(kBaseBytes / 2, 0s), 0);
  EXPECT_NEAR(GetDelayMillis(kBaseBytes, 990ms), 10, 0.01);
  EXPECT_EQ(GetDelayMillis(2 * kBaseBytes, 3s), 0);
  EXPECT_NEAR(GetDelayMillis(10 * kBaseBytes, 0s), 50, 0.01);
  throttle_.EndFold(/*succeeded=*/true, now_ + 1s);
  EXPECT_EQ(GetDelayMillis(10 * kBaseBytes, 0s), 0);
}

TEST_F(WriteThrottleTest, KeepsAMinimumRateAfterASlowFold) {
  BeginSecondFold(1h);
  EXPECT_NEAR(GetDelayMillis(kBaseBytes, 24'990ms), 10, 0.01);
}

TEST_F(WriteThrottleTest, DelaysNothingAfterAFailedFold) {
  BeginSecondFold(1s, /*succeeded=*/false);
  EXPECT_FALSE(throttle_.MayDelay(100 * kBaseBytes));
}

}  // namespace
}  // namespace tilegraph::test
