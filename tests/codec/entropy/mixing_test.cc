#include <cmath>
#include <random>
#include <vector>

#include <gtest/gtest.h>

#include "codec/entropy/context_net.h"
#include "codec/entropy/integer_math.h"

namespace tilegraph::codec {
namespace {

TEST(IntegerMath, FollowsTheRealFunctions) {
  for (uint64_t value = 1; value < UINT64_MAX / 2; value += value / 7 + 1) {
    EXPECT_NEAR(FixedLog(value), kLogUnit * std::log2(static_cast<double>(value)) - 1.25, 1.26);
  }
  for (int log_odds = -5000; log_odds <= 5000; ++log_odds) {
    const uint32_t probability = ProbabilityOfLogOdds(log_odds);
    ASSERT_NEAR(probability, 65536 / (1 + std::exp2(-log_odds / 256.0)), 1.01);
    ASSERT_TRUE(probability > 0 && probability < 65536);
  }
}

// The bits of each outcome beyond its entropy, when `log_odds` of two contexts is the truth.
template <typename LogOdds>
double ExcessBits(LogOdds log_odds) {
  constexpr size_t kOutcomes = 200000;
  std::mt19937_64 random(4);
  std::vector<std::pair<ContextNet<2>::Contexts, bool>> outcomes(kOutcomes);
  std::string bytes;
  RangeEncoder encoder(&bytes);
  ContextNet<2> encoding;
  double ideal = 0;
  for (auto& [contexts, bit] : outcomes) {
    contexts = {static_cast<uint8_t>(random() % 8), static_cast<uint8_t>(random() % 8)};
    const double one = 1 / (1 + std::exp2(-log_odds(contexts[0], contexts[1])));
    bit = static_cast<double>(random() >> 11) < std::ldexp(one, 53);
    ideal -= std::log2(bit ? one : 1 - one);
    encoding.Code(BitChannel(&encoder), bit, contexts);
  }
  encoder.Finish();

  RangeDecoder decoder(bytes);
  ContextNet<2> decoding;
  size_t wrong = 0;
  for (const auto& [contexts, bit] : outcomes) {
    wrong += decoding.Code(BitChannel(&decoder), false, contexts) != bit ? 1U : 0U;
  }
  EXPECT_EQ(wrong, 0U);
  return (8 * static_cast<double>(bytes.size()) - ideal) / kOutcomes;
}

TEST(ContextNet, LearnsEvidenceThatAddsUp) {
  EXPECT_LT(ExcessBits([](int a, int b) { return a - 1.5 * b; }), 0.01);
}

// Either context alone says nothing, which would leave an excess of 0.68 bits.
TEST(ContextNet, LearnsWhatContextsSayOnlyTogether) {
  EXPECT_LT(ExcessBits([](int a, int b) { return (a + b) % 2 == 0 ? 4.0 : -4.0; }), 0.05);
}

}  // namespace
}  // namespace tilegraph::codec
